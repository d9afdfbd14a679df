//! `keep`, `refit` and ridges that are left open, on planted features and on noise.

use maxvar_io::Matrix;
use maxvar_model::{Fitted, Format, Stored, model_folder};

use crate::{assert_close, at, by_method, counts, factors, noise, sparse, warns};

/// Three views of 60 features. The first 8 of each carry two factors, with this `strength`.
fn few(rows: usize, strength: f64, seed: u64) -> Vec<Matrix> {
    let widen = |(number, real): (u64, Matrix)| {
        let rest = noise(rows, 60, 77 * seed + number);
        Matrix::from_fn(rows, 60, |row, column| {
            at(if column < 8 { &real } else { &rest }, row, column)
        })
    };
    (1..).zip(factors(rows, &[8; 3], 2, strength, seed)).map(widen).collect()
}

fn fit(keys: &str, views: &[Matrix]) -> Fitted {
    by_method(keys, views, &[]).unwrap()
}

/// Each view's features with a weight, from 0.
fn used(fitted: &Fitted) -> Vec<Vec<usize>> {
    let of_view = |weights: &Matrix| {
        (0..weights.rows())
            .filter(|&row| weights.row(row).any(|(_, weight)| weight != 0.0))
            .collect()
    };
    fitted.model.weights().iter().map(of_view).collect()
}

fn planted() -> Vec<Vec<usize>> {
    vec![(0..8).collect(); 3]
}

#[test]
fn every_selector_finds_the_planted_features() {
    let views = few(300, 1.0, 1);
    for keys in [
        "keep = 8",
        "keep = '13%'",
        "keep = 8\nreg = 'ridge:mu=30'",
        "keep = 8\nreg = 'none'",
        "keep = 8\nreg = 'l21'",
        "keep = 8\nreg = 'l21'\nrefit = true",
        "keep = 8\nreg = 'elastic-l21'",
        "keep = 8\nreg = 'at-most+ridge'",
        "keep = 8\nreg = ['l21', 'ridge', 'mcp:gamma=3']",
        "auto = true\nreg = 'at-most:s=8+ridge'",
        "cv = 3\nreg = 'at-most:s=8+ridge'",
        "refit = true\nreg = 'l21:mu=28%'",
    ] {
        assert_eq!(used(&fit(&format!("components = 2\n{keys}"), &views)), planted(), "{keys}");
    }
}

#[test]
fn the_fit_is_the_ridge_on_the_kept_columns_alone() {
    let dense = Vec::from_iter(few(200, 1.0, 2).iter().map(counts));
    for views in [dense.clone(), dense.iter().map(sparse).collect()] {
        let keys = "components = 2\nprepare = 'log'\nreg = 'ridge:mu=3'";
        let selected = fit(&format!("{keys}\nkeep = [5, 9, 20]"), &views);
        assert_eq!(Vec::from_iter(used(&selected).iter().map(Vec::len)), [5, 9, 20]);
        let narrow = |(view, kept): (&Matrix, Vec<usize>)| {
            view.clone().pick_columns(&Vec::from_iter(kept.into_iter().map(Some)))
        };
        let plain = fit(keys, &Vec::from_iter(views.iter().zip(used(&selected)).map(narrow)));
        assert_close(selected.shared.values(), plain.shared.values(), 1e-5);
        // A feature that is dropped still has its loadings.
        assert!(selected.loadings[0].values().iter().all(|&loading| loading != 0.0));
    }
}

#[test]
fn a_share_leaves_no_fewer_than_k_and_a_count_bounds_the_k_that_is_chosen() {
    let views = few(200, 1.0, 3);
    assert_eq!(used(&fit("components = 4\nkeep = '1%'", &views))[0].len(), 4);
    assert_eq!(fit("keep = 1", &views).summary.components, 1);
}

#[test]
fn auto_keeps_about_the_planted_number() {
    for seed in 1..=5 {
        for kept in used(&fit("keep = 'auto'", &few(300, 1.0, seed))) {
            assert!((8..=15).contains(&kept.len()), "seed {seed}: {kept:?}");
        }
    }
}

#[test]
fn the_decoys_count_the_false_features() {
    for (strength, keep) in [(0.0, 10), (1.0, 8), (1.0, 20)] {
        let (mut estimated, mut real) = (0, 0);
        for seed in 1..=10 {
            let fitted = fit(&format!("components = 2\nkeep = {keep}"), &few(200, strength, seed));
            estimated +=
                fitted.summary.views.iter().map(|view| view.false_kept.unwrap()).sum::<usize>();
            real += used(&fitted)
                .concat()
                .iter()
                .filter(|&&column| column >= 8 || strength == 0.0)
                .count();
        }
        let [estimated, real] = [estimated, real].map(|sum| sum as f64 / 30.0);
        assert!(
            (estimated - real).abs() <= 0.5 + 0.2 * real,
            "{strength}, {keep}: {estimated} for {real}"
        );
    }
}

/// Selecting once, before the folds and shuffles, would make most of these a finding.
#[test]
fn selected_noise_is_no_finding() {
    let (mut found, mut significant) = (0, 0);
    for seed in 1..=20 {
        let keys = "components = 1\nkeep = 4\nprepare = 'none'\npermutations = 19";
        let summary = fit(keys, &factors(40, &[150, 150], 0, 0.0, seed)).summary;
        found += usize::from(summary.agreement.beats_chance);
        significant += usize::from(summary.p_values.unwrap()[0] <= 0.05);
    }
    assert!(found <= 1 && significant <= 3, "{found} and {significant} of 20");
}

#[test]
fn each_resample_selects_anew_and_the_order_is_stored() {
    let fitted = fit("components = 2\nkeep = 12\nbootstrap = 30", &few(200, 1.0, 4));
    let shares = &fitted.bootstrap[0].selected;
    assert!(
        shares[..8].iter().all(|&share| share > 0.9)
            && shares[8..].iter().all(|&share| share < 0.9)
    );
    assert_close(&[shares.iter().sum()], &[12.0], 1e-9);

    let folder = tempfile::tempdir().unwrap();
    fitted.save(model_folder(folder.path(), true).unwrap(), Format::Npy).unwrap();
    let names = Stored::load(folder.path()).unwrap().kept[0].row_labels();
    assert_eq!(names, fitted.summary.views[0].kept_in_order);
    assert!(names[..8].iter().all(|name| name.parse::<usize>().unwrap() <= 8), "{names:?}");
}

#[test]
fn an_open_ridge_is_the_one_that_the_folds_choose_for_all_features() {
    let (views, keys) = (few(120, 1.0, 5), "components = 2\nauto = true\nprepare = 'none'");
    let ridge = fit(keys, &views).summary.views[0].regularizer.replace("ridge:", "");
    for reg in ["elastic-l21", "elastic-l21:beta=10%", "at-most:s=8+ridge"] {
        let chosen =
            fit(&format!("{keys}\nreg = '{reg}'"), &views).summary.views.remove(0).regularizer;
        assert!(chosen.ends_with(&ridge), "{chosen} lacks {ridge}");
    }
}

#[test]
fn a_collapse_is_named_and_keep_avoids_it() {
    // Two words that three rows have in every view, beside factors that all rows have.
    let mut views = few(300, 0.5, 6);
    for view in &mut views {
        let rare = |row: usize, column: usize| 20.0 * f64::from(row / 3 == column - 58);
        *view = Matrix::from_fn(300, 60, |row, column| {
            if column < 58 { at(view, row, column) } else { rare(row, column) }
        });
    }
    assert!(warns(&fit("components = 2\nreg = 'l21:mu=30%'", &views), "G has collapsed"));
    let selected = fit("components = 4\nkeep = 8\nprepare = 'none'", &views);
    assert!(!warns(&selected, "G has collapsed"));
    assert!(used(&selected).concat().iter().filter(|&&column| column < 8).count() >= 18);
}

#[test]
fn what_cannot_be_kept_is_refused_with_the_fix() {
    for (keys, words) in [
        ("keep = '0.1'", "a share up to 100% such as 10%"),
        ("keep = 0", "a whole number of features"),
        ("keep = '101%'", "up to 100%"),
        ("keep = [1, 2]", "3 views and 2 numbers of features"),
        ("keep = 3\nkernel = 'rbf'", "they select no features"),
        ("keep_by = 'random'", "give --keep"),
        ("reg = 'at-most'", "at-most:s=3"),
        ("reg = 'sparse-group:mu=1'", "beta"),
    ] {
        let error = by_method(keys, &few(40, 1.0, 1), &[]).unwrap_err().to_string();
        assert!(error.contains(words), "{keys}: {error}");
    }
}
