//! What goes with what, found by asking the check of a method.

use maxvar_model::{Components, Context, Method, Pipeline, Plan};

use super::code::table;

fn plan(solver: &str, change: impl FnOnce(&mut Method)) -> Option<Plan> {
    let mut method = Method::default();
    method.components = Some(Components::Count(1));
    method.solver = Some(if solver == "svd" { "svd:view=1" } else { solver }.into());
    change(&mut method);
    method.check(Context::default()).ok()
}

fn row(solver: &str) -> [String; 7] {
    let answer = |truth: bool| if truth { "Yes" } else { "No" }.to_owned();
    let list = |names: Vec<&str>| match names[..] {
        [] => "None".into(),
        _ => format!("`{}`", names.join("`, `")),
    };
    let mut steps = maxvar::g_steps::registered();
    steps.retain(|step| plan(solver, |method| method.g_step = Some(step.example.into())).is_some());
    let mut options = vec!["tol", "max_iter", "rank"];
    options.retain(|key| {
        plan(solver, |method| method.set(key, 5.into()).unwrap()).unwrap().warnings().is_empty()
    });
    let bare = plan(solver, |method| method.pipeline = Some(Pipeline::Solver)).unwrap();
    let spec =
        if solver == "mvlsa" { "mvlsa:rank=5" } else { bare.method().solver.as_ref().unwrap() };
    [
        format!("`{solver}`"),
        answer(plan(solver, |method| method.reg = vec!["l1:mu=1".into()]).is_some()),
        list(steps.iter().map(|step| step.name()).collect()),
        answer(plan(solver, |method| method.view_weights = vec![1.0, 2.0]).is_some()),
        answer(bare.require_start().is_ok()),
        answer(maxvar::solvers::parse(spec).unwrap().spreads()),
        list(options),
    ]
}

/// What each solver supports.
pub(super) fn solvers() -> String {
    let headings = [
        "Solver",
        "More than a ridge",
        "Steps on G",
        "Masks and view weights",
        "A start",
        "MPI",
        "Options",
    ];
    table(headings, maxvar::solvers::registered().iter().map(|entry| row(entry.name)))
}

/// The pairs of keys that are refused together, each with its message.
pub(super) fn conflicts() -> String {
    let examples = [
        ("kernel", "rbf".into()),
        ("g_step", "nonneg".into()),
        ("outcome", "FILE".into()),
        ("covariates", "FILE".into()),
        ("groups", "FILE".into()),
        ("keep", 10.into()),
        ("cv", 3.into()),
        ("permutations", 99.into()),
        ("bootstrap", 99.into()),
        ("center", false.into()),
    ];
    let mut rows = Vec::new();
    for (at, first) in examples.iter().enumerate() {
        for second in &examples[at + 1..] {
            let mut method = Method::default();
            for (key, value) in [first.clone(), second.clone()] {
                method.set(key, value).unwrap();
            }
            if let Err(error) = method.check(Context::default()) {
                rows.push([format!("`{}`", first.0), format!("`{}`", second.0), error.to_string()]);
            }
        }
    }
    table(["Key", "With", "The message"], rows)
}
