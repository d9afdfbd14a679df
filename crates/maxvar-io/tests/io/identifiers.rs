//! The column that names the rows, wherever it is and whatever it is called.

use maxvar_io::{Keys, Options, Table};

use crate::{parse, try_parse};

/// Two tables of 12 rows, the second in reverse, with `line(row)` under `header`.
fn identified(headers: [&str; 2], line: impl Fn(usize, usize) -> String) -> [Table; 2] {
    let mut tables = [0, 1].map(|view| {
        let lines = (0..12).map(|at| line(view, if view == 0 { at } else { 11 - at }) + "\n");
        parse(format!("{}\n{}", headers[view], lines.collect::<String>()))
    });
    let keys = tables.each_ref().map(Keys::of);
    (0..2).for_each(|at| keys[at].identify(&mut tables[at], &[&keys[1 - at]]));
    tables
}

#[test]
fn recurring_distinct_values_name_the_rows() {
    type Line = fn(usize, usize) -> String;
    let cases: [([&str; 2], Line, &str); 10] = [
        (["SEQN,x,y", "eid,u,v"], |_, row| format!("{},0.5,{row}.5", 9000 + 37 * row), "9000"),
        (["x,y,PTID", "u,v,PTID"], |_, row| format!("0.5,{row}.5,{}", 101 + row), "101"),
        (["", ""], |_, row| format!("0.5,{},{row}.5", 70 + 13 * row), "70"),
        (["x,barcode,y"; 2], |_, row| format!("0.5,AC{row}-1,{row}.5"), "AC0-1"),
        (
            ["x,y,who"; 2],
            |_, row| format!("0.5,{row}.5,1234567890123456789{row:02}"),
            "123456789012345678900",
        ),
        (
            ["id,x,y", "case,u,v"],
            |view, row| format!("{:01$},0.5,{row}.5", 7 + 11 * row, 3 - 2 * view),
            "007",
        ),
        (
            [",case,x,y"; 2],
            |view, row| format!("{},{},0.5,{row}.5", [row, 11 - row][view], 50 + 9 * row),
            "50",
        ),
        (
            [",case,x,y"; 2],
            |view, row| format!("{},p{row},0.5,{row}.5", [row, 11 - row][view]),
            "p0",
        ),
        (
            [",case,x,y"; 2],
            |view, row| format!("{},{},0.5,{row}.5", (5 + view) * row % 13, 50 + 9 * row),
            "50",
        ),
        (
            [",case,x,y"; 2],
            |view, row| format!("{},p{row},0.5,{row}.5", (5 + view) * row % 13),
            "p0",
        ),
    ];
    for (headers, line, first) in cases {
        let [one, other] = identified(headers, line);
        assert_eq!([&one.row_labels()[0], &other.row_labels()[11]], [first; 2], "{headers:?}");
        assert_eq!(
            (one.matrix.columns(), other.matrix.values()[1], &other.doubts[..]),
            (2, 11.5, &[][..]),
            "{headers:?}"
        );
    }
}

#[test]
fn counts_stay_features_and_ranks_are_doubted() {
    let counts = identified(["a,b", "c,d"], |view, row| {
        format!("{},{}", 500 + row * (17 + 6 * view) + view, row % 3)
    });
    assert!(counts.iter().all(|table| table.row_names.is_none() && table.doubts.is_empty()));
    let ranks =
        identified(["a,b", "c,d"], |_, row| format!("{},{}", 1 + row * 5 % 12, 1 + row * 7 % 12));
    assert!(
        ranks
            .iter()
            .all(|table| table.row_names.is_none() && table.doubts[0].contains("--id-column"))
    );
}

#[test]
fn a_column_of_remarks_is_named_with_the_option_that_drops_it() {
    let text = "x,note,y,who\n1,seen twice that day,5,Ada\n2,lost,4,Bob\n3,ill,9,Cy\n";
    assert!(try_parse(text, &Options::default()).unwrap_err().contains("`--drop-columns note`"));
    let table =
        try_parse(text, &Options { drop_columns: vec!["note".into()], ..Options::default() })
            .unwrap();
    assert_eq!(
        (table.row_labels().join(" "), table.matrix.values()),
        ("Ada Bob Cy".into(), &[1.0, 5.0, 2.0, 4.0, 3.0, 9.0][..])
    );
}

#[test]
fn a_name_can_be_joined_from_two_columns() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "subject,visit,x\na,1,0.5\na,2,1.5\nb,1,2.5\n").unwrap();
    let mut reader = maxvar_io::Reader::default();
    reader.id_column = Some("subject,visit".into());
    let table = reader.read(file.path()).unwrap().remove(0);
    assert_eq!(
        (table.row_labels().join(" "), table.matrix.values()),
        ("a_1 a_2 b_1".into(), &[0.5, 1.5, 2.5][..])
    );

    let mut again = maxvar_io::Reader::default();
    again.conventions = table.conventions.clone();
    assert_eq!(again.read(file.path()).unwrap()[0].row_names, table.row_names);
}

#[test]
fn subjects_numbers_in_a_long_table_are_names_and_not_positions() {
    let list =
        |text: &str| try_parse(text, &Options { triplets: true, ..Options::default() }).unwrap();
    let long = list("subject,variable,value\n2041,a,1\n1007,a,2\n2041,b,3\n1007,b,4\n");
    assert_eq!(
        (long.row_labels().join(" "), crate::rows(&long.matrix)),
        ("2041 1007".into(), vec![vec![1.0, 3.0], vec![2.0, 4.0]])
    );
    assert!(list("2041,1,1\n1007,2,2\n").doubts[0].contains("`--row-names yes`"));
}

#[test]
fn a_note_below_the_table_is_no_row() {
    assert_eq!(
        parse("who,x,y\nAda,1,2\nBob,3,4\n* values are in mg/L,,\n").row_labels(),
        ["Ada", "Bob"]
    );
}

#[test]
fn a_comma_in_a_heading_does_not_make_it_two_columns() {
    for text in ["x,\"Case, no\"\n0.5,71\n1.5,35\n", "\"Case, no\",x\n71,0.5\n35,1.5\n"] {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, text).unwrap();
        let [mut told, mut again] = [(); 2].map(|()| maxvar_io::Reader::default());
        told.id_column = Some("Case, no".into());
        again.conventions = told.read(file.path()).unwrap().remove(0).conventions;
        for reader in [told, again] {
            let table = reader.read(file.path()).unwrap().remove(0);
            assert_eq!(table.row_labels(), ["71", "35"], "{text}");
            assert_eq!(table.matrix.values(), [0.5, 1.5], "{text}");
        }
    }
}
