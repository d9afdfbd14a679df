//! `fit` under a real `mpirun`, whose ranks talk through shared memory alone.

use std::process::Command;

use crate::Scratch;

/// Standard error of three ranks that exit with `code`.
fn mpirun(scratch: &Scratch, arguments: &str, code: i32) -> String {
    let launcher = "-n 3 --oversubscribe --allow-run-as-root --host localhost:3 --mca pml ob1 \
                    --mca btl self,vader --mca oob_tcp_if_include lo --timeout 120";
    let mut command = Command::new("mpirun");
    command.args(launcher.split_whitespace()).arg(env!("CARGO_BIN_EXE_maxvar"));
    let output =
        command.args(arguments.split_whitespace()).current_dir(&scratch.0).output().unwrap();
    assert_eq!(output.status.code(), Some(code), "{output:?}");
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn three_ranks_equal_one_process() {
    let scratch = Scratch::new();
    scratch.run("generate --rows 600 --features 200 --density 0.05 --out .", 0);
    for solver in ["altmaxvar --reg l21:mu=5%", "lobpcg --reg ridge:mu=1 --tol 1e-13"] {
        let fit =
            format!("fit view1.mtx view2.mtx view3.mtx -k 2 --force --threads 1 --solver {solver}");
        scratch.run(&format!("{fit} --out one"), 0);
        let log = mpirun(&scratch, &format!("{fit} --out three"), 0);
        // Each file is announced by the rank that reads it.
        assert_eq!(log.matches(".mtx: 600 × 200").count(), 3, "{log}");
        for file in ["g.csv", "q1.csv", "q2.csv", "q3.csv", "loadings3.csv"] {
            let [one, three] = ["one", "three"]
                .map(|folder| scratch.numbers(&format!("{folder}/{file}")).concat());
            assert_eq!(one.len(), three.len());
            assert!(
                one.iter().zip(three).all(|(one, three)| (one - three).abs() < 1e-10),
                "{solver}: {file}"
            );
        }
        let views = |folder| scratch.json(&format!("{folder}/model.json"))["views"].clone();
        assert_eq!(views("one"), views("three"));
    }
}

#[test]
fn a_bad_file_on_one_rank_ends_all_with_its_message() {
    let scratch = Scratch::with_views();
    scratch.write("bad.csv", "a,b\n1,2\n3,oops\n5,6\n");
    let log = mpirun(&scratch, "fit view1.csv view2.csv bad.csv -k 1 --out model", 2);
    assert!(log.contains("bad.csv") && log.contains("oops"), "{log}");
    assert!(!scratch.0.path().join("model").exists());
    let log = mpirun(&scratch, "fit view1.csv view2.csv -k 1 --out model", 2);
    assert!(log.contains("3 ranks for 2 files"), "{log}");
}

#[test]
fn side_information_steps_on_g_and_kernels_are_refused_with_the_reason() {
    let scratch = Scratch::with_views();
    for (options, reason) in [
        ("--reg group:mu=1,groups=groups.csv", "checked against the features of all views"),
        ("--g-step nonneg", "a step on G needs all the views in one process"),
        ("--kernel rbf", "holds rows of its view"),
    ] {
        let fit = format!("fit view1.csv view2.csv view3.csv -k 1 --out model {options}");
        let log = mpirun(&scratch, &fit, 2);
        assert!(log.contains(reason), "{log}");
    }
}
