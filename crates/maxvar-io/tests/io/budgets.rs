//! A small file that unpacks to much is refused by its size, and the limit.

use std::io::{Cursor, Write};

use flate2::Compression;
use flate2::write::{GzEncoder, ZlibEncoder};
use maxvar_io::{Budget, Reader, Table};

fn read_within(bytes: &[u8], budget: &Budget) -> Result<Vec<Table>, String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    let mut reader = Reader::default();
    reader.budget = budget.clone();
    reader.read(file.path()).map_err(|error| error.to_string())
}

/// Each only claims its size, so an error about anything else would show that it was unpacked first.
#[test]
fn claims_are_held_against_the_budget_before_anything_is_unpacked() {
    let mut npz = zip::ZipWriter::new(Cursor::new(Vec::new()));
    npz.start_file("x.npy", zip::write::SimpleFileOptions::default()).unwrap();
    let header = "{'descr': '|u1', 'fortran_order': False, 'shape': (30000, 20000), }";
    npz.write_all(&[b"\x93NUMPY\x01\0", &[header.len() as u8, 0][..], header.as_bytes()].concat())
        .unwrap();

    let mat = |rows: u32| {
        let words = [14, 1 << 30, 6, 8, 9, 0, 5, 8, rows, 20_000, 0x0001_0001, u32::from(b'x')];
        let mut packed = ZlibEncoder::new(Vec::new(), Compression::fast());
        packed.write_all(&words.map(u32::to_le_bytes).concat()).unwrap();
        let packed = packed.finish().unwrap();
        [
            &[b' '; 124][..],
            b"\0\x01IM",
            &15_u32.to_le_bytes(),
            &(packed.len() as u32).to_le_bytes(),
            &packed,
        ]
        .concat()
    };
    let mut hdf5 = hdf5_pure::FileBuilder::new();
    hdf5.create_dataset("x")
        .with_f64_data(&vec![0.0; 500_000])
        .with_shape(&[1000, 500])
        .with_chunks(&[100, 500])
        .with_deflate(1);
    for (bytes, cause) in [
        (
            npz.finish().unwrap().into_inner(),
            "its 30000 × 20000 matrix needs over 4.80 GB, and 0.00 GB may be used",
        ),
        (mat(30_000), "its 30000 × 20000 matrix needs"),
        (mat(2_000_000_000), "the limits are 1,000,000,000 rows"),
        (hdf5.finish().unwrap(), "its 1000 × 500 matrix needs"),
        (b"1 9000000:1\n".to_vec(), "its 1 × 9000000 matrix needs"),
        (b"#1.2\n30000 20000\n".to_vec(), "its 20000 × 30000 matrix needs"),
    ] {
        let message = read_within(&bytes, &Budget::new(2e6)).unwrap_err();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn gzipped_text_is_refused_before_its_end() {
    let mut packed = GzEncoder::new(Vec::new(), Compression::fast());
    packed.write_all("0,".repeat(1_000_000).as_bytes()).unwrap();
    let cut_short = packed.finish().unwrap();
    let message = read_within(&cut_short[..cut_short.len() - 9], &Budget::new(1e7)).unwrap_err();
    assert!(message.contains("0.01 GB may be used"), "{message}");
}

#[test]
fn tables_that_were_read_count_against_the_next() {
    let (text, budget) =
        (b"%%MatrixMarket matrix coordinate real general\n5000 5000 1\n1 1 1\n", Budget::new(1e6));
    assert!(read_within(b"x,y\n1,oops\n2,3\n4,5\n", &budget).is_err());
    assert!(read_within(text, &budget).is_ok());
    assert!(read_within(text, &budget).unwrap_err().contains("may be used"));
}
