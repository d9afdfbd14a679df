//! One table of counts, as pandas, pyarrow, h5py and anndata write it.

use maxvar_io::{Options, Sheet, Table, read};

use crate::{fixture, parse, rows, strings, try_parse};

const COUNTS: [[f64; 4]; 3] = [[0.0, 2.0, 0.0, 7.0], [1.0, 0.0, 0.0, 3.0], [0.0, 5.0, 4.0, 0.0]];
const CELLS: [&str; 3] = ["AAC-1", "CGT-1", "Zoë"];
const GENES: [&str; 4] = ["Gata1", "MT-CO1", "CD3", "CD4"];

fn tables(source: &str, options: &Options) -> Vec<Table> {
    read(&fixture("formats").join(source), options).unwrap_or_else(|error| panic!("{error}"))
}

#[track_caller]
fn assert_counts(table: &Table, genes: std::ops::Range<usize>) {
    assert_eq!(
        rows(&table.matrix),
        COUNTS.map(|row| row[genes.clone()].to_vec()),
        "{}",
        table.name
    );
    assert_eq!(
        (&table.row_names, &table.column_names),
        (&Some(strings(&CELLS)), &Some(strings(&GENES[genes])))
    );
    assert_eq!(table.doubts, [""; 0], "{}", table.name);
}

#[test]
fn each_format_gives_the_counts_with_their_names() {
    let dense = "snappy.parquet zstd.parquet gzip.parquet lz4.parquet pages.parquet lz4.feather stream.arrows \
        brotli.parquet zstd.feather book.xlsx:counts cells.h5ad:dense";
    let sparse = "cells.h5ad cells.h5ad:raw cells.h5ad:layers/by_columns json.biom hdf5.biom";
    for (sources, is_sparse) in [(dense, false), (sparse, true)] {
        for table in
            sources.split_whitespace().flat_map(|source| tables(source, &Options::default()))
        {
            assert_counts(&table, 0..4);
            assert_eq!(table.matrix.as_sparse().is_some(), is_sparse, "{}", table.name);
        }
    }
    assert_counts(
        &tables("book.xlsx:by gene", &Options { transpose: true, ..Options::default() })[0],
        0..4,
    );
    assert_eq!(
        rows(&tables("cells.h5ad:seen", &Options::default())[0].matrix)[0],
        [0.0, 1.0, 0.0, 1.0]
    );
    for source in
        ["cells.h5ad:X_pca", "v73.mat:full", "v73.mat:thin", "v73.mat:both", "v73.mat:both{2}"]
    {
        assert!(
            tables(source, &Options::default()).iter().all(|table| rows(&table.matrix) == COUNTS),
            "{source}"
        );
    }
}

#[test]
fn modalities_and_types_of_features_are_views() {
    for (source, second) in
        [("10x", "Antibody Capture"), ("10x.h5", "Antibody Capture"), ("cells.h5mu", "prot")]
    {
        // 10x has a row per feature, so saying so changes nothing.
        let options = Options { transpose: source == "10x", ..Options::default() };
        let both = tables(source, &options);
        assert_eq!(both.len(), 2);
        assert_counts(&both[0], 0..2);
        assert_counts(&both[1], 2..4);
        assert_eq!(tables(&format!("{source}:{second}"), &options), both[1..]);
        assert!(both.iter().all(|table| table.matrix.as_sparse().is_some()));
    }
}

#[test]
fn gct_and_cbioportal_lose_their_annotations() {
    let body = "Gata1\t11\t0\t1\t0\nMT-CO1\t\t2\t0\t5\nCD3\t13\t0\t0\t4\nCD4\t14\t7\t3\t0\n";
    let samples = CELLS.join("\t");
    assert_counts(&parse(format!("#1.2\n4\t3\nName\tDescription\t{samples}\n{body}")), 0..4);
    assert_counts(
        &parse(format!("#1.3\r\n4\t3\t1\t1\r\nid\tpr_id\t{samples}\ndose\tna\t1\t2\t3\n{body}")),
        0..4,
    );
    let options = Options { transpose: true, ..Options::default() };
    let portal = format!("Hugo_Symbol\tEntrez_Gene_Id\t{samples}\n{body}");
    assert_counts(&try_parse(&portal, &options).unwrap(), 0..4);
    let worded = portal
        .replace("Entrez_Gene_Id", "band")
        .replace("\t11", "\tXp11")
        .replace("\t13", "\t11q")
        .replace("\t14", "\t12p");
    assert_counts(&try_parse(worded, &options).unwrap(), 0..4);
}

#[test]
fn labels_come_from_each_format_that_has_words() {
    for source in ["cells.h5ad:kind", "kinds.parquet:kind", "book.xlsx:kinds:kind"] {
        let sheet = Sheet::read(&fixture("formats").join(source)).unwrap();
        let firsts: Vec<_> = sheet.rows[1..].iter().map(|row| row[..2].join(" ")).collect();
        assert_eq!(
            (firsts, sheet.wanted),
            (strings(&["AAC-1 T", "CGT-1 ", "Zoë B"]), strings(&["kind"]))
        );
    }
}

#[test]
fn cells_of_every_type_keep_their_values_and_categories_are_known() {
    let expected = [
        "00000000-0000-0000-0000-000000000001 s1 09:00:00 PT1S 2020-01-01 7 1.5 10 01",
        "00000000-0000-0000-0000-0000000000ff 00ff 09:30:00 PT2S 2020-01-01T12:00:00 9007199254740993 20 20 02",
    ];
    for source in ["types.feather", "types.parquet"] {
        let sheet = Sheet::read(&fixture("formats").join(source)).unwrap();
        assert_eq!([sheet.rows[1].join(" "), sheet.rows[2].join(" ")], expected, "{source}");
        let is_category = |name: &str| sheet.categorical.contains(&name.into());
        assert_eq!(["long", "price", "batch", "code"].map(is_category), [false, false, true, true]);
    }
}

#[test]
fn any_column_of_a_transposed_table_may_name_the_features() {
    let options = Options { transpose: true, ..Options::default() };
    let lines = ["AAC-1,CGT-1,Zoë,gene", "0,1,0,Gata1", "2,0,5,MT-CO1", "0,0,4,CD3", "7,3,0,CD4"];
    assert_counts(&try_parse(lines.join("\n"), &options).unwrap(), 0..4);
    let indexed =
        ["", "0", "1", "2", "3"].iter().zip(lines).map(|(at, line)| format!("{at},{line}\n"));
    assert_counts(&try_parse(indexed.collect::<String>(), &options).unwrap(), 0..4);
}

#[test]
fn what_is_not_there_is_named_with_what_is() {
    for (source, cause) in [
        ("book.xlsx", "\"counts\", \"by gene\""),
        ("book.xlsx:kinds", "`--drop-columns kind`"),
        ("kinds.parquet", "`--drop-columns kind`"),
        ("cells.h5ad:counts", "\"by_columns\", \"dense\""),
        ("cells.h5mu:atac", "\"rna\", \"prot\""),
        ("10x:Peaks", "\"Gene Expression\""),
        ("v73.mat", "\"both\", \"full\", \"thin\""),
        ("..", "not one of 10x"),
    ] {
        let message =
            read(&fixture("formats").join(source), &Options::default()).unwrap_err().to_string();
        assert!(message.contains(cause), "{source}: {message}");
    }
}

#[test]
fn new_cells_come_from_the_layer_of_the_earlier_ones() {
    let earlier = tables("cells.h5ad:seen", &Options::default()).remove(0);
    let mut reader = maxvar_io::Reader::default();
    reader.conventions = earlier.conventions.clone();
    assert_eq!(reader.read(&fixture("formats/cells.h5ad")).unwrap()[0].matrix, earlier.matrix);
    assert_ne!(tables("cells.h5ad", &Options::default())[0].matrix, earlier.matrix);
}
