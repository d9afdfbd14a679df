//! The manual's table of what each solver supports is what the check of a method accepts.

use std::path::Path;

use maxvar_model::{Components, Context, Method, Pipeline, Plan};

const OPENING: &str = "<!-- generated: support -->\n";

fn plan(solver: &str, change: impl FnOnce(&mut Method)) -> Option<Plan> {
    let mut method = Method::default();
    method.components = Some(Components::Count(1));
    method.solver = Some(if solver == "svd" { "svd:view=1" } else { solver }.into());
    change(&mut method);
    method.check(Context::default()).ok()
}

fn row(solver: &str) -> String {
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
    let cells = [
        format!("`{solver}`"),
        answer(plan(solver, |method| method.reg = vec!["l1:mu=1".into()]).is_some()),
        list(steps.iter().map(|step| step.name()).collect()),
        answer(plan(solver, |method| method.view_weights = vec![1.0, 2.0]).is_some()),
        answer(bare.require_start().is_ok()),
        answer(maxvar::solvers::parse(spec).unwrap().spreads()),
        list(options),
    ];
    format!("| {} |\n", cells.join(" | "))
}

#[test]
fn the_committed_table_of_solvers_follows_from_the_check() {
    let mut table = "| Solver | More than a ridge | Steps on G | Masks and view weights | A start | MPI | Options |\n".to_owned();
    table += "| --- | --- | --- | --- | --- | --- | --- |\n";
    table.extend(maxvar::solvers::registered().iter().map(|entry| row(entry.name)));
    let page = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs/methods.md");
    let old = std::fs::read_to_string(&page).unwrap();
    let (head, rest) = old.split_once(OPENING).unwrap();
    let new = format!("{head}{OPENING}{table}{}", &rest[rest.find("<!-- end -->").unwrap()..]);
    if std::env::var_os("MAXVAR_UPDATE_DOCS").is_some() {
        std::fs::write(page, new).unwrap();
    } else {
        assert!(old == new, "docs/methods.md disagrees with the solvers; run `just docs`");
    }
}
