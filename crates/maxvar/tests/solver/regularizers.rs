use maxvar::{Block, regularizers};

use crate::fixtures::*;

#[test]
fn values_and_proxes_match_worked_cases() {
    let cases: [(&str, f64, f64, [f64; 4]); 8] = [
        ("none", 0.0, 0.0, [3.0, -4.0, 0.3, 0.4]),
        ("ridge:mu=2", 2.0, 0.0, [3.0, -4.0, 0.3, 0.4]),
        ("l21:mu=2", 0.0, 11.0, [2.4, -3.2, 0.0, 0.0]),
        ("l1:mu=2", 0.0, 15.4, [2.0, -3.0, 0.0, 0.0]),
        ("elastic-l21:mu=7,beta=2", 7.0, 11.0, [2.4, -3.2, 0.0, 0.0]),
        ("elastic-l1:mu=7,beta=2", 7.0, 15.4, [2.0, -3.0, 0.0, 0.0]),
        ("nonneg", 0.0, f64::INFINITY, [3.0, 0.0, 0.3, 0.4]),
        ("nonneg-l1:mu=0.7", 0.0, f64::INFINITY, [2.65, 0.0, 0.0, 0.05]),
    ];
    for (spec, ridge, value, after) in cases {
        let regularizer = regularizers::parse(spec).unwrap();
        let mut weights = Block::from_slice(2, 2, &[3.0, -4.0, 0.3, 0.4]).unwrap();
        let found = regularizer.value(&weights);
        assert!(found == value || (found - value).abs() < 1e-12, "{spec}");
        assert_eq!(regularizer.ridge().get(), ridge);
        regularizer.prox(&mut weights, 0.5);
        assert!(weights.as_slice().iter().zip(after).all(|(a, b)| (a - b).abs() < 1e-12), "{spec}");
    }
}

#[test]
fn specs_have_one_canonical_form() {
    let spec: regularizers::Spec = " elastic-l1 : mu = 1e-1, beta=.50 ".parse().unwrap();
    assert_eq!(spec.to_string(), "elastic-l1:beta=0.5,mu=0.1");
}

#[test]
fn a_bad_spec_names_its_fix() {
    for (spec, expected) in [
        ("rigde:mu=1", "did you mean `ridge`"),
        ("l2", "did you mean `ridge`"),
        ("Lasso:mu=1", "did you mean `l1`"),
        ("group_lasso:mu=1", "did you mean `l21`"),
        ("l21", "missing parameter `mu`; write it like `l21:mu=0.5`"),
        ("l21:mu=1,nu=2", "unknown parameter `nu`"),
        ("none:mu=1", "unknown parameter `mu`"),
        ("l21:mu=1,mu=2", "duplicate parameter `mu`"),
        ("l21:mu=0,5", "`5` is not key=number"),
        ("l21:mu=-1", "a weight is -1; it must be finite and 0 or more"),
        ("ridge:mu=NaN", "a weight is NaN"),
        ("ridge:mu=inf", "a weight is inf"),
    ] {
        let message = regularizers::parse(spec).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn mu_max_is_the_dual_norm_of_the_first_gradient() {
    let (matrix, shared) =
        (random(20, 6, 1.0, 1), random(20, 3, 1.0, 2).as_faer().qr().compute_thin_Q());
    let gradient = Block::from_faer((matrix.as_faer().transpose() * &shared).as_ref());
    let largest_row = gradient.iter_rows().map(regularizers::norm).fold(0.0, f64::max);
    let (view, shared) = (dense(&matrix), Block::from_faer(shared.as_ref()));
    for (spec, key, expected) in [
        ("l21:mu=50%", "mu", largest_row),
        ("mcp:mu=50%,gamma=3", "mu", largest_row),
        ("elastic-l21:mu=2,beta=50%", "beta", largest_row),
        ("l1:mu=50%", "mu", gradient.as_faer().norm_max()),
        ("nonneg-l1:mu=50%", "mu", gradient.as_slice().iter().copied().fold(0.0, f64::max)),
        ("nuclear:mu=50%", "mu", gradient.as_faer().singular_values().unwrap()[0]),
    ] {
        let spec: regularizers::Spec = spec.parse().unwrap();
        let limits = spec.mu_max(&view, &shared).unwrap();
        assert!(
            limits.len() == 1 && limits[0].0 == key && (limits[0].1 - expected).abs() < 1e-10,
            "{spec}: {limits:?}"
        );
        let resolved = spec.resolve(&view, &shared).unwrap().to_string();
        assert_eq!(
            resolved,
            spec.to_string().replace("50%", &(limits[0].1 * 50.0 / 100.0).to_string())
        );
    }
    let ridge: regularizers::Spec = "ridge:mu=50%".parse().unwrap();
    assert!(ridge.resolve(&view, &shared).unwrap_err().to_string().contains("cannot be in %"));
}
