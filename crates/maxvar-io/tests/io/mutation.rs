//! Damaged files give a sound table or an error, and never a panic.
//!
//! `MAXVAR_MUTATIONS` sets the number of damaged copies of each file, for a longer run.

use maxvar_io::{Options, read};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{fixture, strings};

const TABLES: [&str; 9] = [
    "1 qid:3 1:0.5 3:2 # first\n0 2:1.5\n-1\n",
    "#1.3\n2\t2\t1\t1\nid\tsymbol\ts1\ts2\ndose\tna\t1\t2\ng1\tA\t1.5\t2\ng2\tB\tNA\t4\n",
    "x,note,y,who\n1,a b c,007,Ada\n2,,008,Bob\n3,a,9,Cy\n",
    "gene,Entrez_Gene_Id,kind,s1,s2\na,11,x,1,2\nb,,y,3,4\n",
    "Title\nwho,x,\"é y\"\nAda,1.5,-2\n# note\nBob,\"1,234.25\",NA\nCy,3e-3,7\n",
    "sep=;\n;0;1\n0;1,5;2\n1;3;4\n;;\n",
    "\"a\" \"b\"\n\"1\" 1.5 2\n\"2\" 3 4\n",
    "1\t1\t0.5\n2\t3\t1\n2\t2\t1\n",
    "# a,b\n1,2\n3,4\n",
];

const PIECES: [&[u8]; 16] = [
    b"\"",
    b",",
    b";",
    b"\t",
    b" ",
    b"\n",
    b"#",
    b"-",
    b"0",
    b"NA",
    b"1e999",
    b"99999999999",
    b"\0",
    b"\xff\xff\xff\x7f",
    b"\xc2\xa0",
    b"\xe2\x88\x92",
];

fn damage(bytes: &mut Vec<u8>, rng: &mut ChaCha8Rng) {
    let at = rng.random_range(0..=bytes.len());
    let end = (at + rng.random_range(1..9)).min(bytes.len());
    let piece = PIECES.choose(rng).unwrap();
    match rng.random_range(0..8) {
        0 => bytes.truncate(at),
        1 => drop(bytes.drain(at..end)),
        2 | 3 => drop(bytes.splice(at..at, piece.iter().copied())),
        4 | 5 => bytes[at..].iter_mut().zip(*piece).for_each(|(old, new)| *old = *new),
        _ => bytes[at..].iter_mut().take(1).for_each(|byte| *byte = rng.random()),
    }
}

fn any_options(rng: &mut ChaCha8Rng) -> Options {
    let mut sometimes = || rng.random_bool(0.15);
    Options {
        header: sometimes().then(&mut sometimes).map(|no| !no),
        row_names: sometimes().then(&mut sometimes).map(|no| !no),
        skip: sometimes().into(),
        triplets: sometimes(),
        transpose: sometimes(),
        allow_missing: !sometimes(),
        drop_columns: strings(if sometimes() { &["1", "last"] } else { &[] }),
        ..Options::default()
    }
}

#[test]
fn no_damage_causes_a_panic() {
    let copies = std::env::var("MAXVAR_MUTATIONS").map_or(300, |count| count.parse().unwrap());
    let mut files: Vec<_> =
        std::fs::read_dir(fixture("")).unwrap().map(|file| file.unwrap().path()).collect();
    files.retain(|path| path.is_file());
    files.sort();
    let originals = files.iter().map(|path| std::fs::read(path).unwrap());
    let folder = tempfile::tempdir().unwrap();
    let (mut rng, mut accepted) = (ChaCha8Rng::seed_from_u64(0), 0);
    for original in originals.chain(TABLES.repeat(4).into_iter().map(Vec::from)) {
        for _ in 0..copies {
            let mut bytes = original.clone();
            (0..rng.random_range(1..5)).for_each(|_| damage(&mut bytes, &mut rng));
            let options = any_options(&mut rng);
            let tables = if original.starts_with(b"MATLAB") {
                std::fs::write(folder.path().join("x.mat"), bytes).unwrap();
                let source = *["x.mat:real", "x.mat:cells", "x.mat:list"].choose(&mut rng).unwrap();
                read(&folder.path().join(source), &options)
            } else {
                maxvar_io::parse("file", bytes, &options)
            };
            for table in tables.into_iter().flatten() {
                let (rows, columns) = (table.matrix.rows(), table.matrix.columns());
                assert_eq!(table.row_names.map_or(rows, |names| names.len()), rows);
                assert_eq!(table.column_names.map_or(columns, |names| names.len()), columns);
                let is_allowed =
                    |value: &f64| value.is_finite() || (value.is_nan() && options.allow_missing);
                assert!(rows * columns > 0 && table.matrix.values().iter().all(is_allowed));
                accepted += 1;
            }
        }
    }
    assert!(accepted > copies, "too few copies got past the first checks");
}

/// Other crates parse these, and their panics must become errors.
#[test]
fn damaged_containers_give_errors() {
    let copies = std::env::var("MAXVAR_MUTATIONS").map_or(100, |count| count.parse().unwrap());
    let (folder, mut rng) = (tempfile::tempdir().unwrap(), ChaCha8Rng::seed_from_u64(1));
    for source in [
        "cells.h5ad",
        "cells.h5mu",
        "10x.h5",
        "v73.mat:both",
        "book.xlsx:counts",
        "zstd.parquet",
        "lz4.feather",
    ] {
        let file = source.split(':').next().unwrap();
        let (original, mut refused) = (std::fs::read(fixture("formats").join(file)).unwrap(), 0);
        for _ in 0..copies {
            let mut bytes = original.clone();
            damage(&mut bytes, &mut rng);
            std::fs::write(folder.path().join(file), bytes).unwrap();
            let mut reader = maxvar_io::Reader::default();
            reader.budget = maxvar_io::Budget::new(1e8);
            refused += usize::from(reader.read(&folder.path().join(source)).is_err());
        }
        assert!(refused > 0, "{source}");
    }
}
