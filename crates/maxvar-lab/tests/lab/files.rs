//! Reading experiment files.

use maxvar_lab::{Error, Experiment, Profile};

use crate::{SMALL, parse, run};

#[test]
fn a_mistake_names_its_line_and_its_fix() {
    for (from, to, expected_line, expected) in [
        ("trials", "trails", 1, "did you mean `trials`"),
        ("trials = 3", "trials = 0", 1, "must be 1 to"),
        ("components = 2", "components = 2 2", 2, "not valid TOML"),
        ("components = 2", "components\u{a0}= 2", 2, "no-break spaces"),
        ("\"synthetic\"", "“synthetic”", 6, "straight quotes"),
        ("\"metric2\"", "\"metrik2\"", 3, "did you mean `metric2`"),
        ("\"synthetic\"", "\"synthetik\"", 6, "did you mean `synthetic`"),
        ("rows = 40", "rows = -40", 7, "a whole number"),
        ("{features}", "{feature}", 8, "did you mean `features`"),
        ("\"{features}\"", "{features}", 8, "quote it"),
        ("outlying = 4", "outlying = [4, 5]", 9, "move it to [[axes]]"),
        ("methods.sparse", "methods.mu0.5", 19, "needs quotes"),
        ("rank = 3", "rank = 0", 17, "a whole number, 1 or more"),
        ("outlying", "outlieing", 9, "did you mean `outlying`"),
        ("outlying", "seed", 9, "`seed` is for the whole experiment; move it to the top"),
        ("[6, 8]", "[6, 8]\nnoise = [1]", 13, "zipped axes need as many"),
        ("[6, 8]", "[6, 8]\n[[axes]]\nnoise = [1]", 14, "nothing uses the axis `noise`"),
        ("solver = \"mvlsa\"", "slover = \"mvlsa\"", 15, "did you mean `solver`"),
        ("ridge:mu=0.1", "l1:mu=0.1", 16, "only `none` and `ridge`"),
        ("rank = 3", "rank = 3\ntrials = 0", 18, "must be 1 to"),
        ("rank = 3", "rank = 3\ntrials_at = { features = 6 }", 18, "where `trials` applies"),
        ("rank = 3", "rank = 3\ntrials = 1\ntrials_at = { features = 7 }", 19, "unknown features"),
        ("rank = 3", "rank = 3\ntrials = 1\ntrials_at = { features = [] }", 19, "selects nothing"),
        ("rank = 3", "rank = 3\ntrials = 1\ntrials_at = [6]", 19, "must be a table"),
        ("rank", "rang", 17, "did you mean `rank`"),
        ("l21:mu=0.5", "l21:mu=-1", 21, "0 or more"),
        ("start = \"start\"", "start = \"strat\"", 22, "did you mean `start`"),
        ("start = \"start\"", "start = \"sparse\"", 22, "depends on itself"),
        ("start = \"start\"", "[profiles.paper]\ntrails = 9", 23, "did you mean `trials`"),
        ("start = \"start\"", "[profiles.quik]", 22, "did you mean `quick`"),
    ] {
        match parse(&SMALL.replacen(from, to, 1)) {
            Err(Error::Invalid { line, message, .. }) => {
                assert!(line == expected_line && message.contains(expected), "{line}: {message}");
            }
            other => panic!("`{to}` gave {other:?}"),
        }
    }
}

#[test]
fn axes_in_one_table_are_zipped_and_the_tables_crossed() {
    let text = SMALL
        .replace("[6, 8]", "[6, 8]\nrank = [3, 4]\n[[axes]]\nmu = [0.5, 1]")
        .replace("rank = 3", "rank = \"{rank}\"")
        .replace("l21:mu=0.5", "l21:mu={mu}");
    let results = run(&text);
    let points: Vec<_> = (results.cells.iter())
        .filter(|cell| cell.point["method"] == "sparse")
        .map(|cell| ["features", "rank", "mu"].map(|axis| cell.point[axis].as_str()).join(" "))
        .collect();
    assert_eq!(points, ["6 3 0.5", "6 3 1", "8 4 0.5", "8 4 1"]);
    // MVLSA does not depend on mu, so its four cells are two.
    assert_eq!(results.computed, 3 * (2 + 4));
}

#[test]
fn only_cells_that_the_paper_profile_has_count_as_published() {
    let results =
        run(&format!("{SMALL}[profiles.quick]\ntrials = 1\naxes = [{{ features = [5, 6] }}]"));
    let marks: Vec<_> = results.cells.iter().map(|cell| cell.as_published).collect();
    assert_eq!((results.experiment.trials, marks), (1, vec![false, true, false, true]));
}

#[test]
fn a_file_reads_the_same_however_it_was_saved() {
    let text = format!("title = \"Größe\"\n{SMALL}").replace('\n', "\r\n");
    let marked = format!("\u{feff}{text}");
    let utf16: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin_comment = [b"# Gr\xf6\xdfe\r\n", text.as_bytes()].concat();
    let parse = |bytes: &[u8]| Experiment::parse("a.toml".as_ref(), bytes, Profile::Quick);
    for bytes in [marked.into_bytes(), utf16, latin_comment] {
        let experiment = parse(&bytes).unwrap();
        assert_eq!((experiment.title.as_str(), experiment.trials), ("Größe", 3));
    }
    let latin: Vec<u8> = text.chars().map(|character| character as u8).collect();
    assert!(parse(&latin).unwrap_err().to_string().contains("line 1: this line is not UTF-8"));
}
