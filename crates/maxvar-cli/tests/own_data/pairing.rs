//! Files whose rows or types are easy to mistake, each with its right result.

use crate::{Scratch, assert_close};

/// The correlation, and the warnings.
fn fit(scratch: &Scratch, arguments: &str) -> (f64, String) {
    scratch.run(&format!("fit {arguments} -k 1 --force --out m"), 0);
    let summary = scratch.json("m/fit.json");
    (summary["agreement"]["fitted"][0].as_f64().unwrap(), summary["warnings"].to_string())
}

/// A table of two features, with a row for each of `numbers` under this `heading`.
fn numbered(heading: &str, numbers: impl IntoIterator<Item = usize>) -> String {
    let row = |number| format!("{number},{},{}\n", (number as f64).sin(), (number as f64).cos());
    format!("{heading},u,v\n{}", numbers.into_iter().map(row).collect::<String>())
}

#[test]
fn keys_and_types_are_those_that_the_files_declare() {
    let scratch = Scratch::with_fixtures("rows");
    for (arguments, expected, warning) in [
        ("ids_a.parquet ids_b.parquet --covariates ids_about.parquet:age", 0.38, "its index would"),
        ("uuid_a.parquet uuid_b.parquet", 0.97, ""),
        ("batch_a.h5ad batch_b.h5ad --covariates batch_a.h5ad:batch", 0.21, ""),
        ("cells.h5ad:counts y.csv", 0.97, "read from layers/counts, and obsm/counts"),
        ("from0.parquet from1.csv --by-position", 0.97, ""),
        ("hidden.xlsx y.csv", 0.97, ""),
        ("cells.h5ad cells.h5ad:protein", 0.97, ""),
        ("cells.h5mu --labels cells.h5mu:rna:ct", 0.97, ""),
    ] {
        let (found, warnings) = fit(&scratch, arguments);
        assert!((found - expected).abs() < 0.006, "{arguments}: {found}");
        assert!(warnings.contains(warning), "{arguments}: {warnings}");
    }
}

#[test]
fn no_rows_are_paired_by_a_key_that_is_stale_empty_or_a_default() {
    let scratch = Scratch::with_fixtures("rows");
    scratch.write("count.csv", &numbered("", 0..30));
    scratch.write("fewer.csv", &numbered("", 0..29));
    scratch.write("subjects.csv", &numbered("id", (1..=30).rev()));
    scratch.write("blank.csv", &numbered("id", 0..30).replace("\n7,", "\n,"));
    for (arguments, cause) in [
        ("range_a.parquet range_b.parquet", "has 59 rows"),
        ("from0.parquet from1.csv", "only count its rows from 0"),
        ("count.csv fewer.csv", "only count its rows from 0"),
        ("subjects.csv count.csv", "only count its rows from 0"),
        ("subjects.csv blank.csv --row-names yes", "row 8 has no name"),
        ("fewer.csv fewer.csv --covariates count.csv:u", "only counts its rows"),
        ("short.svm y.npy", "short.svm has 50"),
        ("latest.h5 y.npy", "without libver='latest'"),
    ] {
        let (_, error) = scratch.run(&format!("fit {arguments} -k 1 --out m"), 2);
        assert!(error.contains(cause), "{arguments}: {error}");
    }
    fit(&scratch, "count.csv count.csv");
    let (_, error) = scratch.run("transform m count.csv fewer.csv --out z", 0);
    assert!(!error.contains("only count"), "{error}");
}

#[test]
fn a_default_index_yields_to_a_headed_column_and_meets_its_own_rows() {
    let scratch = Scratch::with_fixtures("rows");
    scratch.write("count.csv", &numbered("", 0..30));
    scratch.write("picked.csv", &numbered("", (0..30).rev().step_by(2)));
    scratch.write("subjects.csv", &numbered("id", 1..=30));
    let lines = numbered("id", (1..=30).rev());
    let index = std::iter::once(String::new()).chain((0..).map(|row: usize| row.to_string()));
    let indexed = index.zip(lines.lines()).map(|(index, line)| format!("{index},{line}\n"));
    scratch.write("indexed.csv", &indexed.collect::<String>());
    // Rightly paired, the two views are equal.
    for arguments in ["count.csv picked.csv", "subjects.csv indexed.csv"] {
        let (found, _) = fit(&scratch, arguments);
        assert!(found > 0.99, "{arguments}: {found}");
    }
}

#[test]
fn long_whole_numbers_stay_apart() {
    let sheet =
        maxvar_io::Sheet::read(&Scratch::with_fixtures("rows").0.path().join("cells.h5ad:big"))
            .unwrap();
    let values: std::collections::BTreeSet<u64> =
        sheet.rows[1..].iter().map(|row| row[1].parse().unwrap()).collect();
    assert_eq!((values.len(), values.first()), (20, Some(&1_152_921_504_606_846_976)));
}

#[test]
fn text_in_a_worksheet_has_the_decimal_mark_of_a_text_table() {
    let scratch = Scratch::with_fixtures("rows");
    let table = maxvar_io::read(&scratch.0.path().join("commas.xlsx"), &Default::default());
    assert_eq!(table.unwrap()[0].matrix.values()[0], 1.36);
    assert!(fit(&scratch, "commas.xlsx y.csv").1.contains("is read as 1.36, and could be 1360"));
    assert_eq!(scratch.json("m/model.json")["format_version"], 4);
}

#[test]
fn each_view_is_found_in_its_own_modality() {
    let (scratch, views) =
        (Scratch::with_fixtures("rows"), "cells.h5mu:prot cells.h5mu:rna/layers/counts");
    fit(&scratch, views);
    scratch.run(&format!("transform m {views} --out named"), 0);
    scratch.run("transform m cells.h5mu --out whole", 0);
    for file in ["z1.csv", "z2.csv"] {
        let [whole, named] =
            ["whole", "named"].map(|out| scratch.numbers(&format!("{out}/{file}")));
        assert_close(&whole, &named);
    }
    scratch.run("predict m cells.h5mu --view 1 --out predicted", 0);
}
