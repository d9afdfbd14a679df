//! A program against `maxvar-io`, `maxvar-model`, `maxvar-text` and `maxvar-fetch`; and the
//! release's model.

use std::ops::ControlFlow;

use maxvar_fetch::{Fetcher, Manifest, Origin};
use maxvar_io::{Matrix, Options, Table, parse, read, write_npy};
use maxvar_model::{
    Event, Format, Missing, Model, Settings, Solver, Status, Views, fit, fit_watched, model_folder,
};
use maxvar_text::{Embeddings, Generator, Task};

use crate::fixture;
use crate::shared::assert_close;

fn table(name: &str) -> Table {
    read(&fixture(name), &Options::default()).unwrap().remove(0)
}

fn views() -> Views {
    Views::align(vec![table("data/view1.csv"), table("data/view2.csv")], Missing::Error).unwrap()
}

#[test]
fn its_model_gives_its_scores() {
    let model = Model::load(&fixture("model")).unwrap();
    for view in 0..2 {
        let source = fixture(&format!("data/new{}.csv", view + 1));
        let new = read(&source, &model.reading(view).unwrap()).unwrap().remove(0);
        let expected = table(&format!("scores/z{}.csv", view + 1));
        assert_close(&model.transform(view, new).unwrap().matrix, &expected.matrix, 1e-12);
    }
}

#[test]
fn validation_chooses_the_weight_that_it_chose() {
    let mut settings = Settings::new(2);
    settings.regularizers = vec!["l21".into()];
    settings.scale = true;
    settings.folds = Some(3);
    settings.permutations = 5;
    let summary = fit_watched(&views(), &settings, &mut |_: Event| ControlFlow::Continue(()))
        .unwrap()
        .summary;
    let before = std::fs::read_to_string(fixture("model/fit.json")).unwrap();
    let before: serde_json::Value = serde_json::from_str(&before).unwrap();
    assert_eq!(summary.views[0].regularizer, before["views"][0]["regularizer"]);
    assert_eq!(summary.validation.unwrap().chosen, before["validation"]["chosen"]);
    assert!((summary.cost - before["cost"].as_f64().unwrap()).abs() < 1e-5);
}

#[test]
fn every_solver_fits_a_model_that_can_be_stored() {
    let solvers: [Solver; 6] = Solver::ALL;
    let folder = tempfile::tempdir().unwrap();
    let mut costs = Vec::new();
    for solver in solvers {
        let mut settings = Settings::new(2);
        settings.regularizers = vec!["ridge:mu=1".into()];
        settings.solver = solver;
        settings.tolerance = Some(1e-10);
        settings.max_iterations = Some(100_000);
        settings.rank = 5;
        let fitted = fit(&views(), &settings).unwrap();
        assert_eq!(fitted.summary.status, Status::Converged, "{}", solver.name());
        fitted.save(model_folder(folder.path(), true).unwrap(), Format::Npy).unwrap();
        let stored = Model::load(folder.path()).unwrap();
        assert_close(&stored.weights()[1], &fitted.model.weights()[1], 1e-15);
        costs.push(fitted.summary.cost);
    }
    assert!(
        costs.iter().all(|cost| (cost - costs[Solver::Eigen as usize]).abs() < 1e-6),
        "{costs:?}"
    );
}

#[test]
fn a_matrix_is_written_and_read_back() {
    let matrix = Matrix::from_fn(3, 2, |row, column| (2 * row + column) as f64);
    let mut bytes = Vec::new();
    write_npy(&mut bytes, &matrix).unwrap();
    let options = Options { transpose: true, ..Options::default() };
    let table = parse("a.npy", bytes, &options).unwrap().remove(0);
    assert_eq!(table.matrix.values(), [0.0, 2.0, 4.0, 1.0, 3.0, 5.0]);
}

#[test]
fn text_becomes_views_that_score_on_its_tasks() {
    let folder = tempfile::tempdir().unwrap();
    let generated = Generator { words: 200, tokens: 40_000, seed: 1 }.write(folder.path()).unwrap();
    let built = maxvar_text::Views::build(&generated.corpus).unwrap();
    let matrix = &built.views[0].matrix;
    let values = matrix.to_dense().iter().copied().collect();
    let embeddings = Embeddings::new(built.words.clone(), values, matrix.cols()).unwrap();
    let score = Task::read_folder(&generated.tasks).unwrap()[0].score(&embeddings);
    assert!(score.pairs.spearman().unwrap() > 0.5 && score.coverage() > 0.5);
}

#[test]
fn an_empty_mirror_is_refused() {
    let [mirror, folder] = [(); 2].map(|()| tempfile::tempdir().unwrap());
    let manifest = Manifest::embedded();
    let files: usize = manifest.sources().iter().map(|source| source.files.len()).sum();
    assert_eq!(manifest.missing(folder.path()).len(), files);
    let fetcher = Fetcher::new(Origin::Mirror(mirror.path().into()));
    assert!(fetcher.fetch(&manifest, folder.path(), |_| {}).is_err());
}
