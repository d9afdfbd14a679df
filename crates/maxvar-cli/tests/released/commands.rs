//! The release's commands and options.

use std::process::{Command, ExitCode};

use crate::fixture;

/// All of `maxvar-cli`'s API.
const _: fn() -> ExitCode = maxvar_cli::main;

fn run(folder: &std::path::Path, arguments: &str) -> String {
    let mut command = Command::new(env!("CARGO_BIN_EXE_maxvar"));
    let output = command.args(arguments.split(' ')).current_dir(folder).output().unwrap();
    assert!(output.status.success(), "{arguments}: {output:?}");
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn every_option_is_still_there() {
    for line in std::fs::read_to_string(fixture("flags.txt")).unwrap().lines() {
        let (command, flags) = line.split_once(": ").unwrap();
        let help = run(&fixture(""), &format!("{command} --help"));
        let words: Vec<&str> = help.split([' ', ',', '[', '\n']).collect();
        for flag in flags.split(' ') {
            assert!(words.contains(&flag), "`{command}` has lost {flag}");
        }
    }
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
