//! A program against `maxvar-model`. Its fits are those of `fits.txt`.

use std::ops::ControlFlow;

use maxvar::Team;
use maxvar_io::{Matrix, Options, Sheet, Table, read};
use maxvar_model::{
    Agreement, Bootstrap, Chance, Choices, Column, Error, Event, Fitted, Format, Intervals,
    Missing, Model, PathPoint, Result, Settings, Solver, Status, Summary, Validation, ViewSummary,
    Views, fit, fit_watched, kernels, model_folder, prediction_folder, preparations, scores_folder,
    write_prediction, write_scores,
};
use serde_json::{Value, json};

use super::compare::{assert_same, assert_same_folder, content};
use super::fixture;
use crate::shared::assert_close;

fn table(name: &str) -> Table {
    let mut table = read(&fixture(name), &Options::default()).unwrap().remove(0);
    table.name = name.into();
    table
}

fn views(stems: &[&str]) -> Views {
    let tables = stems.iter().map(|stem| table(&format!("data/{stem}.csv"))).collect();
    Views::align_with(Team::default(), tables, Missing::Error).unwrap()
}

fn sheet(name: &str) -> Sheet {
    Sheet::read(&fixture(name)).unwrap()
}

fn with_regularizer(spec: &str) -> Settings {
    let mut settings = Settings::new(2);
    settings.regularizers = vec![spec.into()];
    settings
}

/// The fit, and what it told of its progress.
fn watched(views: &Views, settings: &Settings) -> Result<(Fitted, Vec<Event>)> {
    let mut events = Vec::new();
    let fitted = fit_watched(views, settings, &mut |event| {
        events.push(event);
        ControlFlow::Continue(())
    })?;
    Ok((fitted, events))
}

fn assert_is_model(fitted: &Fitted, name: &str) -> Result<()> {
    let released = Model::load(&fixture("models").join(name))?;
    assert_eq!(fitted.model.weights().len(), released.weights().len());
    for (found, expected) in fitted.model.weights().iter().zip(released.weights()) {
        assert_close(found, expected, 1e-6);
    }
    Ok(())
}

#[test]
fn the_settings_keep_their_fields_and_defaults() {
    let Settings {
        components: 3,
        choose_components: false,
        auto: false,
        preparations,
        regularizers,
        kernels,
        landmarks: 500,
        g_step: None::<String>,
        sheets,
        view_weights,
        center: true,
        scale: false,
        solver: Solver::Auto,
        solver_spec: None::<String>,
        tolerance: None::<f64>,
        max_iterations: None::<usize>,
        rank: 100,
        seed: 0_u64,
        folds: None::<usize>,
        permutations: 0,
        memory_budget: f64::INFINITY,
        bootstrap: 0,
        ..
    } = Settings::new(3)
    else {
        panic!("the defaults are now {:?}", Settings::new(3));
    };
    let lists: [Vec<String>; 3] = [preparations, regularizers, kernels];
    assert!(lists.iter().all(Vec::is_empty) && sheets.is_empty() && view_weights.is_empty());

    let mut automatic = Settings::new(1);
    automatic.choose_components = true;
    automatic.auto = true;
    assert_eq!(Settings::automatic(), automatic.clone());
}

#[test]
fn every_preparation_and_kernel_is_still_listed() {
    let listed: Vec<(&'static str, &'static str)> = [preparations(), kernels()].concat();
    for name in ["log", "tf-idf", "unit-rows", "library-size", "unit-columns", "rbf", "laplace"] {
        assert!(listed.iter().any(|(own, _)| *own == name), "{name} is not in {listed:?}");
    }
}

#[test]
fn an_automatic_fit_tells_what_it_chose() -> Result<()> {
    let (fitted, events) = watched(&views(&["counts", "view2", "view3"]), &Settings::automatic())?;
    assert_is_model(&fitted, "automatic")?;
    assert!(
        events.iter().any(|own| matches!(own, Event::Choosing { round: _, done: 0, total: 1.. }))
    );

    let summary: &Summary = &fitted.summary;
    let Choices { shared_components, reasons, .. } = summary.choices.as_ref().unwrap();
    assert!(*shared_components == Some(summary.components) && !reasons.is_empty());
    let agreement: &Agreement = &summary.agreement;
    assert_eq!(agreement.chance_from, Chance::Folds);
    assert_eq!(Some(agreement.judged()), agreement.held_out.as_deref());
    assert!(agreement.beats_chance && !summary.shares_nothing());
    let words = [summary.headline(), summary.finding(), summary.remarks().concat()];
    assert!(words.iter().all(|text| !text.is_empty()), "{words:?}");
    Ok(())
}

#[test]
fn a_summary_keeps_its_fields() -> Result<()> {
    let mut views = views(&["view1", "view2"]);
    views.group_by(&sheet("data/about.csv:subject"))?;
    let labels: Column = views.labels(&sheet("data/about.csv:class"))?;
    assert_eq!((labels.name.as_str(), labels.cells.len(), labels.codes()[0]), ("class", 36, 0));
    let mut settings = with_regularizer("ridge");
    settings.folds = Some(3);
    settings.permutations = 9;
    settings.seed = 4;
    let (mut fitted, events) = watched(&views, &settings)?;
    fitted.labels = Some(labels);
    assert!(matches!(events[0], Event::Validating { done: 0, total: 1.. }));
    assert!(events.contains(&Event::Solving));
    assert!(events.contains(&Event::Permuting { done: 0, total: 9 }));
    assert_eq!(fitted.row_names, views.row_names());
    assert!(views.is_complete() && views.warnings().is_empty());
    assert_close(&fitted.shared, &table("models/validated/g.csv").matrix, 1e-6);
    assert_close(&fitted.loadings[1], &table("models/validated/loadings2.csv").matrix, 1e-6);

    /// The fields of `$value`, read by name, as `fit.json` has them.
    macro_rules! fields {
        ($value:expr, $($field:ident)*) => {
            Value::from_iter([$((stringify!($field), json!($value.$field))),*])
        };
    }
    let summary = &fitted.summary;
    let view: &ViewSummary = &summary.views[0];
    let validation: &Validation = summary.validation.as_ref().unwrap();
    let point: &PathPoint = &validation.path[0];
    let parts = [
        (
            "",
            fields!(summary, format_version solver solver_reason status cost iterations seconds
                residual rows components centered scaled seed g_step shared_variance permutations
                p_values validation agreement choices bootstrap groups covariates warnings views),
        ),
        (
            "/views/0",
            fields!(view, name read_as rows features weight preparation kernel landmarks
                regularizer rank correlations variance_explained features_kept),
        ),
        (
            "/agreement",
            fields!(summary.agreement, fitted held_out chance chance_from beats_chance
                unrelated_views shared_rows),
        ),
        ("/validation", fields!(validation, folds chosen path skipped)),
        ("/validation/path/0", fields!(point, weight regularizers agreement standard_error)),
    ];
    let released = content(&fixture("models/validated/fit.json"));
    for (place, found) in parts {
        assert_same(&found, released.pointer(place).unwrap(), 1e-6, place);
    }
    Ok(())
}

#[test]
fn resamples_give_intervals() -> Result<()> {
    let mut settings = with_regularizer("ridge:mu=0.1");
    settings.preparations = vec!["library-size,log,tf-idf,unit-rows".into(), "unit-columns".into()];
    settings.bootstrap = 10;
    let (fitted, events) = watched(&views(&["counts", "view2"]), &settings)?;
    assert_is_model(&fitted, "prepared")?;
    assert!(events.contains(&Event::Resampling { done: 0, total: 10 }));
    let Bootstrap { weights, loadings, selected, .. } = &fitted.bootstrap[1];
    assert_eq!(selected, &[1.0; 6]);
    for Intervals { low, high, .. } in [weights, loadings] {
        assert!(low.values().iter().zip(high.values()).all(|(low, high)| low < high));
    }
    Ok(())
}

#[test]
fn structure_is_given_in_the_settings() -> Result<()> {
    let mut settings = Settings::new(2);
    settings.kernels = ["rbf", "laplace:width=4", "none"].map(String::from).into();
    settings.landmarks = 12;
    settings.scale = true;
    assert_is_model(&fit(&views(&["view1", "view2", "view3"]), &settings)?, "kernels")?;

    let views = views(&["view1", "view2"]);
    let mut settings = with_regularizer("group:groups=in-memory");
    let mut groups = sheet("data/groups.csv");
    groups.name = "in-memory".into();
    settings.sheets = vec![groups];
    settings.folds = Some(3);
    settings.tolerance = Some(1e-9);
    assert_is_model(&fit(&views, &settings)?, "selected")?;

    let mut settings = with_regularizer("ridge:mu=1");
    settings.g_step = Some("nonneg".into());
    settings.solver_spec = Some("altmaxvar:steps=10".into());
    settings.tolerance = Some(1e-12);
    let (fitted, events) = watched(&views, &settings)?;
    assert!(events.iter().any(|own| matches!(own, Event::Iterated { iteration: 1, cost: 0.0.. })));
    assert_is_model(&fitted, "clusters")?;

    settings.max_iterations = Some(1);
    assert_eq!(fit(&views, &settings)?.summary.status, Status::IterationLimit);
    Ok(())
}

#[test]
fn a_model_with_covariates_is_stored_and_applied() -> Result<()> {
    let mut views = views(&["view1", "view2"]);
    views.adjust_for(&sheet("data/about.csv:batch,age"), &["batch".into()])?;
    let [stored, scores, prediction] = [(); 3].map(|()| tempfile::tempdir().unwrap());
    let fitted = fit(&views, &with_regularizer("ridge:mu=1"))?;
    fitted.save(model_folder(stored.path(), false)?, Format::Csv)?;

    let mut model = Model::load(stored.path())?;
    assert_eq!(model.missing, Missing::Error);
    model.covariates = Some(sheet("data/new-about.csv"));
    let new = |view: usize| -> Result<Table> {
        Ok(model.reader(view)?.read(&fixture(&format!("data/new{}.csv", view + 1)))?.remove(0))
    };
    let both = [(0, model.transform(0, new(0)?)?), (1, model.transform(1, new(1)?)?)];
    write_scores(scores_folder(scores.path(), false)?, &both, Format::Csv)?;
    assert_same_folder(scores.path(), &fixture("applied/adjusted-scores"), 1e-6);
    let first = model.predict(0, vec![(1, new(1)?)])?;
    write_prediction(prediction_folder(prediction.path(), false)?, 0, &first, Format::Csv)?;
    assert_same_folder(prediction.path(), &fixture("applied/adjusted-prediction"), 1e-6);
    Ok(())
}

#[test]
fn each_fault_keeps_its_error() -> Result<()> {
    let views = views(&["view1", "view2"]);
    let invalid = fit(&views, &Settings::new(0)).unwrap_err();
    assert!(matches!(invalid, Error::Invalid(_)) && invalid.is_bad_input(), "{invalid:?}");

    let mut settings = with_regularizer("l21:mu=1");
    settings.memory_budget = 1.0;
    let memory = fit(&views, &settings).unwrap_err();
    assert!(matches!(memory, Error::Memory { needed: 2.0.., budget: 1.0, fix: _ }), "{memory:?}");

    let unknown = fit(&views, &with_regularizer("l22:mu=1")).unwrap_err();
    assert!(matches!(unknown, Error::Solver(_)), "{unknown:?}");

    let mut settings = with_regularizer("ridge");
    settings.folds = Some(3);
    let stopped = fit_watched(&views, &settings, &mut |_| ControlFlow::Break(())).unwrap_err();
    assert!(matches!(stopped, Error::Interrupted) && !stopped.is_bad_input(), "{stopped:?}");

    let narrow = Table::new("narrow", Matrix::from_fn(3, 2, |row, _| row as f64));
    let view = Model::load(&fixture("models/shares"))?.transform(0, narrow).unwrap_err();
    assert!(matches!(&view, Error::View { name, problem: _ } if name == "narrow"), "{view:?}");

    let file = Error::from(Sheet::read(&fixture("absent.csv")).unwrap_err());
    assert!(matches!(file, Error::File(_)), "{file:?}");
    assert!(!Error::Failed { solver: "own", reason: "it gave up".into() }.is_bad_input());
    Ok(())
}
