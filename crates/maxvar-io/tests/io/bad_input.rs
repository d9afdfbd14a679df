//! Each refusal names the place, the cause and the fix.

use maxvar_io::Options;

use crate::try_parse;

fn refused(bytes: impl AsRef<[u8]>, cause: &str) {
    let message = try_parse(bytes, &Options::default()).unwrap_err();
    assert!(message.starts_with("file: ") && message.contains(cause), "{message}\nlacks {cause}");
}

#[test]
fn tables() {
    for (text, cause) in [
        ("", "empty"),
        ("a,b\n", "no table of numbers"),
        ("a,b\n1,2\n\n3,x\n4,5\n", r#"line 4, column 2 ("b"): "x" is not a number"#),
        ("a,b\nfoo,bar\n1,2\n3,4\n", "line 2, column 1"),
        ("1,x,3\n4,5,6\n7,8,9\n", "line 1, column 2"),
        ("x,2,3\n4,5,6\n7,8,9\n", "line 1, column 1"),
        ("\"a\nb\",c\n1,\n2,3\n", r#"line 3, column 2 ("c"): the cell is empty"#),
        ("a,b\n1,NA\n2,3\n", "--missing mean"),
        ("NA,NA\n1,2\n2,3\n", "line 1, column 1"),
        ("a,b\n1,2\n3,1e999\n", "not finite"),
        ("a,b\n1,2\n3\n4,5\n", "line 3: it has 1 cells where the table has 2"),
        ("a,b\n1,2\n3,4,5\n4,5\n", "line 3: it has 3 cells"),
        ("5,2\n3,4,5\n4,5,6\n", "line 1: it has 2 cells"),
        ("a,5\nb,4,5,6\nc,5,6,7\n", "line 1"),
        ("a,b,c\n1,2\n3,4\n", "the header has 3 cells and the rows have 2"),
        ("a,b\n1.5,2,3\n3.5,4,5\n", "the header has 2 cells and the rows have 3"),
        ("a;b\n1,5;2\n3.5;4\n", "line 3, column 1 (\"a\"): \"3.5\" has another decimal mark"),
        ("a,b\n1,2\n3,\"4\n5,6\n", "line 3, column 2"),
        ("#DIV/0!,4,1\n5,6,1\n7,8,1\n", "line 1, column 1"),
        ("a,b\n1,2\n#DIV/0!,4\n5,6\n", "line 3, column 1"),
    ] {
        refused(text, cause);
    }
}

#[test]
fn matrix_market() {
    for (kind, rest, cause) in [
        ("coordinate complex general", "1 1 1\n1 1 2 3", "line 1"),
        ("coordinate real general", "2 2 2\n1 1 5", "announces 2 entries, and 1"),
        (
            "coordinate real general",
            "2 2 1\n1 0 5",
            "line 3, column 2: the index \"0\" must be 1 to 2",
        ),
        ("coordinate real general", "2 2 1\n1 2 x", "line 3, column 3"),
        ("coordinate real general", "2 2 1\n1 2 nan", "row 1, column 2: the value is NaN"),
        ("coordinate real symmetric", "2 2 2\n1 2 5\n2 1 5", "one triangle"),
        ("array real symmetric", "2 3\n1", "square"),
        ("coordinate real general", "9999999999999 2 1\n1 1 1", "the limits are"),
        ("coordinate real general", "900000000 2 1\n1 1 1", "100 for each entry"),
        ("coordinate real general", "9 9 9000000000\n1 1 1", "announces 9000000000"),
        ("array real general", "90000 90000\n1", "announces 8100000000"),
    ] {
        refused(format!("%%MatrixMarket matrix {kind}\n{rest}\n"), cause);
    }
}

#[test]
fn binary_files() {
    let npy = |shape: &str| {
        let header = format!("{{'descr': '<f8', 'fortran_order': False, 'shape': {shape}}}");
        [b"\x93NUMPY\x01\0", &[header.len() as u8, 0][..], header.as_bytes(), &[0; 8]].concat()
    };
    refused(npy("(99999999999, 99999999999)"), "the limits are");
    refused(npy("(90000, 90000)"), "claims 64800000000 bytes of numbers and holds 8");
    refused(npy("(1, 1, 1)"), "3 dimensions");
    refused(b"MATLAB 7.3 MAT-file, Platform: GLNXA64", "cut short");
    refused(b"RDX3\nX\n\0\0\0\x03", "R's own format");
    refused(b"\0\0\x03\xe8\0\0\0\x01\0\0\0\x01\0\0\0\0\0\0\0\x02x\0", "MATLAB v4");
    refused(b"\x80\x04\x95\x10\0", "pickle");
    refused([&b"PK\x05\x06"[..], &[0; 18]].concat(), "save the sheet as .xlsx or CSV");
}
