//! Sheets of labels and covariates, as people save them.

use maxvar_io::Sheet;
use maxvar_model::{Missing, Result, Views};

use crate::parse;

const NAMED: &str = "id,x\nm1,1\nm2,2\nm3,4\nm4,3\n";
const UNNAMED: &str = "x,y\n1,0.5\n2,1.5\n4,0.1\n3,0.7\n";

fn with_sheet<T>(
    view: &str,
    text: &str,
    part: &str,
    work: impl Fn(&mut Views, &Sheet) -> Result<T>,
) -> Result<T> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("sheet.csv"), text).unwrap();
    let sheet = Sheet::read(&folder.path().join(format!("sheet.csv{part}")))?;
    work(&mut Views::align(vec![parse(view), parse(view)], Missing::Error)?, &sheet)
}

#[test]
fn labels_are_found_by_name_or_by_order() {
    for (view, text, part) in [
        (UNNAMED, "T cell\nB cell\nT cell\nnone\n", ""),
        (UNNAMED, "\u{feff}cell type\r\nT cell\r\nB cell\r\nT cell\r\nnone\r\n\r\n", ""),
        (UNNAMED, "age;type\n1,5;T cell\n2;B cell\n3;T cell\n4;none\n", ":type"),
        (UNNAMED, "1\tT cell\n2\tB cell\n3\tT cell\n4\tnone\n", ":last"),
        (NAMED, "m4,none\nm2,B cell\nm9,other\nm1,T cell\nm3,T cell\n", ""),
        (
            NAMED,
            "Mice,,\n\ntype,age,mouse\nnone,1,m4\nB cell,2,m2\nT cell,3,m1\nT cell,4,m3\n",
            ":type",
        ),
        (
            NAMED,
            "\"type\"\n\"m1\" \"T cell\"\n\"m2\" \"B cell\"\n\"m3\" \"T cell\"\n\"m4\" \"none\"\n",
            ":type",
        ),
    ] {
        let labels = with_sheet(view, text, part, Views::labels)
            .unwrap_or_else(|error| panic!("{text}: {error}"));
        assert_eq!(
            labels.cells,
            ["T cell", "B cell", "T cell", "none"].map(|cell| Some(cell.into())),
            "{text}"
        );
    }
}

#[test]
fn a_sheet_that_does_not_suit_is_refused_with_its_cause() {
    for (view, text, part, cause) in [
        (UNNAMED, "a\nb\na\n", "", "it has 3 rows, counting its first line, and the views have 4"),
        (UNNAMED, "group\n1\n2\n1\n", "", "it has 3 rows, and the views have 4"),
        (NAMED, "id,g\nm1,a\nm2,a\nm3,b\n", "", "no value for \"m4\""),
        (NAMED, "id,g\nm1,a\nm2,a\nm3,b\nm4,b\nm4,c\n", "", "two rows are named \"m4\""),
        (NAMED, "id,g,h\nm1,a,a\nm2,a,a\nm3,b,a\nm4,b,a\n", "", "sheet.csv:COLUMN"),
        (NAMED, "id,g,h\nm1,a,a\nm2,a,a\nm3,b,a\nm4,b,a\n", ":h", "all rows are in one group"),
        (NAMED, "id,g\nm1,a\nm2,a\nm3,b\nm4,b\n", ":G", "no column \"G\""),
        (NAMED, "", "", "empty"),
        (NAMED, "id,g\nM1,a\nM2,a\nM3,b\nM4,b\nM5,b\n", "", "spell them alike"),
    ] {
        let message = with_sheet(view, text, part, Views::group_by).unwrap_err().to_string();
        assert!(message.contains(cause), "{text}: {message}");
    }
}

#[test]
fn doubtful_covariates_are_pointed_out() {
    let warnings = |views: &mut Views, sheet: &Sheet| {
        views.adjust_for(sheet, &[]).map(|()| views.warnings().join("; "))
    };
    let found = with_sheet(NAMED, "batch\n1\n2\n3\n1\n", "", warnings).unwrap();
    assert!(
        found.contains("matched by their order") && found.contains("--categorical batch"),
        "{found}"
    );
    let error = with_sheet(UNNAMED, "who\na\nb\nc\nd\n", "", warnings).unwrap_err().to_string();
    assert!(error.contains("nothing would be left"), "{error}");
}

#[test]
fn numbers_match_in_any_spelling_and_words_that_nearly_do_are_pointed_out() {
    let labels = |views: &mut Views, sheet: &Sheet| {
        Ok((views.labels(sheet)?.codes(), views.warnings().join("; ")))
    };
    let (view, text) = (
        "id,x\n007,1\n12,2\n30,4\n41,3\n",
        "id,site\n41.0,North\n7.0,south\n30.0,north\n12.0,south\n",
    );
    let (codes, warnings) = with_sheet(view, text, "", labels).unwrap();
    assert!(
        codes == [0, 0, 1, 2]
            && warnings.contains("\"north\" and \"North\"")
            && !warnings.contains("order"),
        "{warnings}"
    );
}
