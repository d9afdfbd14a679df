//! The release's commands and options.

use std::process::ExitCode;

use crate::fixture;
use crate::shared::{assert_has_flags, run};

/// All of `maxvar-cli`'s API.
const _: fn() -> ExitCode = maxvar_cli::main;

#[test]
fn every_option_is_still_there() {
    assert_has_flags(&fixture("flags.txt"));
}

#[test]
fn every_solver_takes_every_limit_whether_it_uses_it_or_not() {
    let folder = tempfile::tempdir().unwrap();
    run(folder.path(), "generate --rows 40 --features 4 --views 2 --out .");
    for solver in ["auto", "altmaxvar", "eigen", "mvlsa", "lobpcg", "accelerated"] {
        let options = format!("--solver {solver} --tol 1e-9 --max-iter 50000 --rank 4 --seed 3");
        let said =
            run(folder.path(), &format!("fit view1.csv view2.csv -k 2 {options} --out m --force"));
        let name = if solver == "auto" { "eigen" } else { solver };
        assert!(said.contains(&format!("Solver {name}: converged")), "{said}");
    }
}
