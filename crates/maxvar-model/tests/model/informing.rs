//! Side information from files, about features and about entities.

use crate::*;

/// Two views of 60 named rows, with the features `a1` to `a4` and `b1` to `b4`.
fn named() -> Views {
    let table = |(letter, matrix): (&str, Matrix)| {
        let mut table = Table::new(letter, matrix);
        table.column_names = Some((1..=4).map(|at| format!("{letter}{at}")).collect());
        table.row_names = Some((1..=60).map(|at| format!("r{at}")).collect());
        table
    };
    Views::align(["a", "b"].into_iter().zip(planted(60, 4)).map(table).collect(), Missing::Error)
        .unwrap()
}

/// The fit under `settings`, in whose specs `FILE` stands for a file of this `text`.
fn with_file(mut settings: Settings, text: &str) -> Result<Fitted, String> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("side.csv");
    std::fs::write(&path, text).unwrap();
    for spec in settings.regularizers.iter_mut().chain(&mut settings.g_step) {
        *spec = spec.replace("FILE", path.to_str().unwrap());
    }
    fit(&named(), &settings).map_err(|error| error.to_string())
}

const GROUPS: &str = "a1,x\na2,y\na3,x\na4,z\nb1,x\nb2,y\nb3,x\nb4,z\n";

#[test]
fn groups_are_kept_or_dropped_whole_however_the_file_is_laid_out() {
    let group = |keys: &str| settings(1, &format!("group:mu=60%,groups={keys}"));
    let expected = with_file(group("FILE"), GROUPS).unwrap();
    assert_eq!(expected.summary.views[1].features_kept, ["b1", "b3"]);
    let reversed: Vec<&str> = GROUPS.lines().rev().collect();
    let indexed: String =
        GROUPS.lines().zip(0..).map(|(line, at)| format!("{at},{line}\n")).collect();
    for (keys, text) in [
        ("FILE", format!("\u{feff}gene;pathway\r\n{}", reversed.join("\r\n").replace(',', ";"))),
        ("FILE", format!(",gene,pathway\n{indexed}")),
        ("\"FILE:gene,pathway\"", format!("number,gene,pathway\n{indexed}")),
        ("FILE", "4 2\n1 0\n2 1\n3.0 0\n".into()),
        ("FILE", "My pathways,,\n,,\npathway,,gene\nx,,a1\ny,,a2\nx,,a3\nz,,a4\nx,,b1\ny,,b2\nx,,b3\nz,,b4\n".into()),
        ("FILE", format!(",0\n{GROUPS}")),
        ("FILE", "x\ny\nx\nz\n".into()),
        ("FILE", "pathway\nx\ny\nx\nz\n".into()),
    ] {
        assert_eq!(with_file(group(keys), &text).unwrap().shared, expected.shared, "{text}");
    }
    let mut tuned = settings(1, "ridge:mu=1+group:groups=FILE");
    tuned.folds = Some(3);
    let found = with_file(tuned, GROUPS).unwrap();
    assert!(found.summary.validation.unwrap().path.len() > 5);
    assert!(found.summary.views[0].regularizer.starts_with("group:"));
}

#[test]
fn a_weight_of_zero_keeps_its_feature_and_a_fit_gives_adaptive_weights() {
    let found = with_file(settings(1, "weighted-l21:mu=1e6,weights=FILE"), "1\n1\n1\n0\n").unwrap();
    assert_eq!(found.summary.views[0].features_kept, ["a4"]);
    let [of_fit, plain] = [
        ("power=-1,", "name,component_1,component_2\n1,0.3,-0.4\n2,0,0.25\n3,0,0\n4,-1,0\n"),
        ("", "1,2\n2,4\n3,1e9\n4,1\n"),
    ]
    .map(|(power, text)| {
        with_file(settings(1, &format!("weighted-l21:mu=0.1,{power}weights=FILE")), text).unwrap()
    });
    assert_close(of_fit.shared.values(), plain.shared.values(), 1e-9);
}

#[test]
fn a_strong_laplacian_ties_the_weights_of_linked_features() {
    let mut settings = settings(1, "laplacian:mu=1e5,edges=FILE");
    settings.tolerance = Some(1e-7);
    let found = with_file(settings, "from,to\na1,a4\na4,a1\nb2,b3\n").unwrap();
    let [one, other] = [0, 1].map(|view| found.model.weights()[view].values());
    assert!((one[0] / one[3] - 1.0).abs() < 0.01 && (other[1] - other[2]).abs() < 1e-4);
    assert!((other[0] - other[3]).abs() > 0.01);
}

#[test]
fn a_wrong_or_missing_name_is_an_error_that_names_it() {
    let (groups, edges) = ("group:mu=1,groups=FILE", "laplacian:mu=1,edges=FILE");
    for (spec, text, expected) in [
        (groups, &GROUPS.replace("b2", "B2")[..], "no feature is called \"B2\""),
        (groups, &GROUPS.replace("a1", "A1"), "no group for \"a1\""),
        (groups, &GROUPS.replace("b2,y\n", ""), "for view 2: it gives no group for \"b2\""),
        (groups, &GROUPS.replace("b2,y", "b2,NA"), "no group for \"b2\""),
        (groups, &format!("{GROUPS}a1,y\n"), "\"a1\" has more than one group"),
        (groups, "0,x\n1,x\n2,y\n3,y\n", "positions from 1"),
        (groups, "x\ny\n", "it has 2 lines, and there are 4 features"),
        (groups, "pathway\nx\nx\nx\n", "looks like a header"),
        ("weighted-l21:mu=1,weights=FILE", "0\n1.5\n1.0\n2.0\n", "looks like a header"),
        (edges, "n,from,to\n1,1,2\n2,2,3\n", "links something to itself"),
        (groups, "a1,x,1\na2,x,1\n", "it has 3 columns"),
        ("group:mu=1,groups=FILE.gone", GROUPS, "cannot read"),
        ("weighted-l21:mu=1,weights=FILE", "1\n1\nlow\n1\n", "\"low\" is not a number"),
        ("weighted-l21:mu=1,weights=FILE", "1\n1\n-1\n1\n", "a feature's weight is -1"),
        (edges, "a1,a9\na1,a2\n", "no feature is called \"a9\""),
        (edges, "a1,b2\n", "in different views"),
        (edges, "a1,a2,1\na2,a1,2\n", "has two weights"),
        (edges, "a1,a2,-1\n", "give 0 or more"),
        (edges, "from,to\n", "only a header"),
    ] {
        let message = with_file(settings(1, spec), text).unwrap_err();
        assert!(message.contains(expected), "{text}: {message}");
    }
}

#[test]
fn a_graph_on_the_entities_follows_them_into_folds_and_resamples() {
    let pairs: String = (1..=30).map(|at| format!("r{at},r{}\n", at + 30)).collect();
    let mut settings = settings(1, "ridge");
    settings.g_step = Some("graph:mu=50,edges=FILE".into());
    settings.folds = Some(3);
    settings.bootstrap = 5;
    settings.permutations = 5;
    let found = with_file(settings.clone(), &pairs).unwrap();
    let (first, second) = found.shared.values().split_at(30);
    assert!(correlation(first, second) > 0.999);
    let message = with_file(settings, "r1,r61\n").unwrap_err();
    assert!(message.contains("no row is called \"r61\""), "{message}");
}

#[test]
fn clusters_stay_non_negative_when_the_components_are_put_in_order() {
    let mut settings = settings(3, "ridge");
    settings.g_step = Some("nonneg".into());
    settings.folds = Some(3);
    let found = fitted(&named(), &settings);
    assert!(found.summary.shared_variance.is_sorted_by(|a, b| a >= b));
    for row in found.shared.values().chunks(3) {
        assert!(
            row.iter().all(|&entry| entry >= 0.0)
                && row.iter().filter(|&&entry| entry > 0.0).count() <= 1
        );
    }
    settings.solver_spec = Some("lobpcg".into());
    assert!(
        fit(&named(), &settings).unwrap_err().to_string().contains("cannot take this step on G")
    );
}

#[test]
fn numbers_for_rows_that_count_from_zero_must_show_how_they_count() {
    let cost = |first: usize, edges: &[[&str; 2]]| {
        let named = |matrix| {
            let mut table = Table::new("view", matrix);
            table.row_names = Some((first..first + 30).map(|row| row.to_string()).collect());
            table
        };
        let views = Views::align(planted(30, 3).into_iter().map(named).collect(), Missing::Error);
        let mut settings = settings(1, "ridge:mu=1");
        settings.g_step = Some("graph:mu=1,edges=links".into());
        settings.sheets = vec![Sheet::new(
            "links",
            edges.iter().map(|ends| ends.map(String::from).into()).collect(),
        )];
        fit(&views.unwrap(), &settings).map(|fitted| fitted.summary.cost)
    };
    let expected = cost(1, &[["2", "5"]]).unwrap();
    assert_eq!(cost(0, &[["1", "4"], ["0", "0"]]).unwrap(), expected);
    assert_eq!(cost(0, &[["2", "5"], ["30", "30"]]).unwrap(), expected);
    assert!(cost(0, &[["2", "5"]]).unwrap_err().to_string().contains("from 0 or from 1"));
}

#[test]
fn a_component_that_one_view_carries_alone_does_not_beat_chance() {
    let mut settings = Settings::new(1);
    settings.regularizers = vec!["ridge:mu=1".into(), "l21:mu=1e9".into()];
    let found = fitted(&named(), &settings);
    assert!(!found.summary.agreement.beats_chance && warns(&found, "every weight is 0"));
}
