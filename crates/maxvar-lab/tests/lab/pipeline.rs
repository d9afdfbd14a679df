//! Methods that use the stages of `fit`, beside those that run a bare solver.

use std::time::Duration;

use maxvar::Block;
use maxvar::g_steps::GStep;
use maxvar_lab::{Results, Status};

use crate::{of_method, parse, run};

const HEAD: &str = "trials = 1\ncomponents = 2\nmetrics = ['metric2', 'seconds', 'kept']\n\
    data = { source = 'synthetic', rows = 60, features = 6, outlying = 6 }\n";

fn message(results: &Results) -> &str {
    results.cells[0].records[0].message.as_deref().unwrap_or_default()
}

fn refusal(method: &str) -> String {
    parse(&format!("{HEAD}[methods.one]\n{method}")).unwrap_err().to_string()
}

#[test]
fn under_a_kernel_there_is_no_metric_of_outlying_features() {
    let results = run(&format!(
        "{HEAD}methods.one = {{ solver = 'eigen', kernel = 'rbf', reg = 'ridge:mu=1' }}"
    ));
    let record = &results.cells[0].records[0];
    assert_eq!((record.status, record.metrics["metric2"].len()), (Status::Ok, 0));
    assert!(message(&results).contains("without weights, there is no metric2"), "{record:?}");
}

#[test]
fn a_prepared_view_keeps_its_outlying_features() {
    let results = run(&format!(
        "{HEAD}methods.bare = {{ solver = 'eigen' }}\nmethods.scaled = {{ solver = 'eigen', scale = true }}"
    ));
    // Without a ridge, the scale of a column changes no score.
    let [bare, scaled] = ["bare", "scaled"].map(|name| of_method(&results, name, "metric2")[0]);
    assert!(bare > 1e-6 && (bare - scaled).abs() < 1e-9, "{bare} {scaled}");
}

/// A step that takes at least [`BUILDING`] to build, and then leaves `G` as it is.
#[derive(Debug, serde::Deserialize)]
#[serde(from = "Keys")]
struct Slow;

#[derive(serde::Deserialize)]
struct Keys {}

const BUILDING: Duration = Duration::from_millis(20);

impl From<Keys> for Slow {
    fn from(_: Keys) -> Self {
        std::thread::sleep(BUILDING);
        Self
    }
}

maxvar::register_g_step!(Slow, "slow", "0");

impl GStep for Slow {
    fn value(&self, _: &Block) -> f64 {
        0.0
    }

    fn step(&self, _: &Block, _: &mut Block) -> maxvar::Result<()> {
        Ok(())
    }
}

#[test]
fn a_warm_start_is_charged_for_its_own_step_on_g() {
    let results = run(&format!(
        "{HEAD}methods.first = {{ solver = 'eigen' }}\n\
         methods.next = {{ solver = 'altmaxvar', max_iterations = 1, g_step = 'slow', start = 'first' }}"
    ));
    let [first, next] = ["first", "next"].map(|name| of_method(&results, name, "seconds")[0]);
    assert!(next >= first + BUILDING.as_secs_f64(), "{first} {next}");
}

#[test]
fn what_fit_refuses_is_refused_as_the_file_is_read() {
    for (method, line, words) in [
        ("solver = 'auto'\nreg = 'none'\ncv = 3", 8, "`cv` chooses a regularizer's weight"),
        ("solver = 'auto'\nkernel = 'rbf'\nbootstrap = 9", 8, "leave out `bootstrap`"),
        ("solver = 'cg-qr'\nview_weights = [1, 2, 3]", 5, "cg-qr handles neither masks nor"),
        ("solver = 'auto'\npipeline = 'fit'\nstart = 'random'", 8, "takes no start"),
        ("solver = 'auto'\nscale = 'yes'", 7, "it must be true or false"),
    ] {
        let found = refusal(method);
        assert!(found.contains(&format!("line {line}:")) && found.contains(words), "{found}");
        assert!(!found.contains("--"), "{found}");
    }
}

#[test]
fn an_option_without_effect_is_named_in_the_record() {
    let results =
        run(&format!("{HEAD}methods.one = {{ solver = 'eigen', tol = 0.1, landmarks = 9 }}"));
    for words in ["`tol` has no effect under the solver eigen", "`landmarks` has no effect"] {
        assert!(message(&results).contains(words), "{}", message(&results));
    }
}
