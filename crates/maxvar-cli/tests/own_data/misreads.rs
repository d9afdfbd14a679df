//! Files that are easy to misread, each with its right result.

use std::path::Path;

use maxvar_io::Options;

use crate::{Scratch, assert_close};

fn scratch() -> Scratch {
    fn copy(from: &Path, to: &Path) {
        std::fs::create_dir_all(to).unwrap();
        for entry in std::fs::read_dir(from).unwrap().map(Result::unwrap) {
            match entry.path().is_dir() {
                true => copy(&entry.path(), &to.join(entry.file_name())),
                false => drop(std::fs::copy(entry.path(), to.join(entry.file_name())).unwrap()),
            }
        }
    }
    let scratch = Scratch::new();
    copy(
        &Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/own_data/fixtures/faults"),
        scratch.0.path(),
    );
    scratch
}

/// The shared variance, and the warnings.
fn fit(scratch: &Scratch, arguments: &str) -> (f64, String) {
    scratch.run(&format!("fit {arguments} -k 1 --force --out m"), 0);
    let summary = scratch.json("m/fit.json");
    (summary["shared_variance"][0].as_f64().unwrap(), summary["warnings"].to_string())
}

#[test]
fn rows_are_matched_by_their_identifiers() {
    let scratch = scratch();
    for (arguments, expected) in [
        ("id_a.csv id_b.csv", 0.98),
        ("wide_a.csv wide_b.csv --transpose", 0.98),
        ("cells_a cells_b", 0.998),
        ("long_a.csv long_b.csv --triplets --missing mean", 0.98),
    ] {
        let (found, warnings) = fit(&scratch, arguments);
        assert!(
            (found - expected).abs() < 0.006
                && !warnings.replace("`--prepare library-size", "").contains("`--"),
            "{arguments}: {found} {warnings}"
        );
    }
    assert!((fit(&scratch, "id_a.csv id_b.csv --row-names no").0 - 0.85).abs() < 0.006);
}

#[test]
fn what_may_be_misread_is_pointed_out() {
    let scratch = scratch();
    for (arguments, warning) in [
        ("annot_a.csv annot_b.csv --transpose", "`--drop-columns code`"),
        ("cells_a/matrix.mtx cells_b/matrix.mtx --transpose", "give its folder"),
        ("long_a.csv long_b.csv --triplets", "`--missing mean`"),
        ("noise_a.csv noise_b.csv", "no better than chance"),
        ("overlap_a.csv overlap_b.csv", "on 7 shared rows"),
    ] {
        assert!(fit(&scratch, arguments).1.contains(warning), "{arguments}");
    }
    assert!(
        !fit(&scratch, "annot_a.csv annot_b.csv --transpose --drop-columns code")
            .1
            .contains("code")
    );
    assert_eq!(scratch.numbers("m/g.csv").len(), 20);
    assert!(
        scratch.run("fit rows_a.csv rows_b.csv -k 1 --out n", 2).1.contains("pass --transpose")
    );
}

#[test]
fn new_rows_are_read_as_the_fitted_ones_were() {
    let scratch = scratch();
    fit(&scratch, "zero_a.csv zero_b.csv --triplets");
    scratch.write("marked.csv", "0,0,0\n1,1,2.5\n2,2,-1.5\n");
    scratch.run("transform m zero_new.csv --only 1 --out found", 0);
    scratch.run("transform m marked.csv --only 1 --out expected", 0);
    assert_close(&scratch.numbers("found/z1.csv"), &scratch.numbers("expected/z1.csv"));

    // One row cannot show that its first number is a name.
    for (views, one_row) in [
        ("id_a.csv id_b.csv", "participant,u1,u2\n1099,0.16,-0.17\n"),
        ("wide_a.csv wide_b.csv --transpose", "gene,1099\nu1,0.16\nu2,-0.17\n"),
    ] {
        fit(&scratch, views);
        scratch.write("one.csv", one_row);
        scratch.run("transform m one.csv --only 1 --force --out found", 0);
        scratch.run(
            &format!(
                "transform m {} --only 1 --force --out expected",
                views.split(' ').next().unwrap()
            ),
            0,
        );
        let first =
            |folder| scratch.text(&format!("{folder}/z1.csv")).lines().nth(1).unwrap().to_owned();
        assert!(
            first("found").starts_with("1099,") && first("found") == first("expected"),
            "{views}"
        );
    }
}

#[test]
fn swapped_files_are_noticed_by_their_names_or_their_means() {
    let scratch = scratch();
    let warns = |files: &str| {
        scratch.run(&format!("transform m {files} --force --out z"), 0).1.contains("seem swapped")
    };
    fit(&scratch, "swap_a.npy swap_b.npy");
    assert!(warns("swap_b.npy swap_a.npy") && !warns("swap_a.npy swap_b.npy"));

    let table = |mean: f64, first: usize| {
        let cell = |at: usize| mean + ((at * at) as f64).sin();
        (first..first + 20)
            .map(|row| format!("{},{}\n", cell(2 * row), cell(2 * row + 1)))
            .collect::<String>()
    };
    for (name, mean, first) in
        [("low", 0.0, 0), ("high", 5.0, 20), ("new1", 0.0, 40), ("new2", 5.0, 60)]
    {
        scratch.write(name, &table(mean, first));
    }
    fit(&scratch, "low high");
    assert!(warns("new2 new1") && !warns("new1 new2"));
}

#[test]
fn sparse_files_hold_what_scipy_reads() {
    let scratch = scratch();
    let row = |file: &str, row: usize| {
        let matrix = maxvar_io::read(&scratch.0.path().join(file), &Options::default())
            .unwrap()
            .remove(0)
            .matrix;
        let mut values = vec![0.0; matrix.columns()];
        matrix.row(row).for_each(|(column, value)| values[column] = value);
        values
    };
    assert_eq!(
        [0, 1, 2].map(|at| row("logical_false.mat", at)),
        [[0.0, 0.0], [0.0, 0.0], [1.0, 1.0]]
    );
    assert_eq!(
        [0, 5].map(|at| row("booldup.npz", at)),
        [[0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0]]
    );
    assert_eq!(row("coords.npz", 3), [-23.0, 0.0, -12.0, -7.0]);
    assert_eq!(row("pairs.svm", 2), [1.0, 0.25, 0.0, 3.0]);
}

#[test]
fn what_is_too_large_is_refused_with_the_limit() {
    let scratch = scratch();
    for (arguments, cause) in [
        (
            "fit free.mtx free.mtx -k 1 --memory-gb 1 --out m",
            "16777216 × 16777216 matrix needs over",
        ),
        ("fit x.npy y.npy -k 1 --permutations 1000000000 --out m", "at most 10,000,000"),
        ("run product.toml --dry-run", "the limit is 1,000,000"),
    ] {
        assert!(scratch.run(arguments, 2).1.contains(cause), "{arguments}");
    }
    let mut in_job = scratch.command("fit free.mtx free.mtx -k 1 --out m");
    let output = in_job
        .env("SLURM_MEM_PER_CPU", "500")
        .env("SLURM_CPUS_ON_NODE", "2")
        .env_remove("SLURM_MEM_PER_NODE")
        .output()
        .unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).contains("0.84 GB may be used"), "{output:?}");
}

#[cfg(not(feature = "mpi"))]
#[test]
fn a_rank_under_pmix_does_not_fit_alone() {
    let scratch = scratch();
    let mut rank = scratch.command("fit x.npy y.npy -k 1 --out m");
    let output = rank.env("PMIX_RANK", "1").env("SLURM_STEP_NUM_TASKS", "2").output().unwrap();
    assert!(
        String::from_utf8_lossy(&output.stderr).contains("this build has no MPI"),
        "{output:?}"
    );
}
