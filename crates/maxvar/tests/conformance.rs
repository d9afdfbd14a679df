//! The harness passes every registered regularizer, and catches the usual mistakes.

use std::sync::Arc;

use maxvar::regularizers::{self, ByGradient, Smooth, check, norm, shrink};
use maxvar::{Block, Regularizer, RowRegularizer};

fn failures(regularizer: Arc<dyn Regularizer>) -> Vec<&'static str> {
    check(&regularizer)
        .into_iter()
        .filter(|finding| finding.failure.is_some())
        .map(|finding| finding.property)
        .collect()
}

#[test]
fn every_registered_regularizer_conforms() {
    for entry in regularizers::registered() {
        for finding in check(&regularizers::parse(entry.example()).unwrap()) {
            assert_eq!(finding.failure, None, "{}: {}", entry.name(), finding.property);
        }
    }
}

/// The value of `l21:mu=0.5`, with a prox of the test's choice.
#[derive(Debug)]
struct WithProx(fn(&mut [f64], f64));

impl RowRegularizer for WithProx {
    fn value(&self, row: &[f64]) -> f64 {
        0.5 * norm(row)
    }

    fn prox(&self, row: &mut [f64], step: f64) {
        self.0(row, step);
    }
}

const MINIMAL: &str = "a numerical minimizer cannot beat the prox";

#[test]
fn catches_a_prox_that_forgets_the_step() {
    assert!(failures(Arc::new(WithProx(|row, step| shrink(row, 0.5 * step)))).is_empty());
    let found = failures(Arc::new(WithProx(|row, _| shrink(row, 0.5))));
    assert!(
        found.contains(&MINIMAL) && found.contains(&"value and prox are consistent"),
        "{found:?}"
    );
}

#[test]
fn catches_the_prox_as_the_paper_prints_it() {
    let found = failures(Arc::new(WithProx(|row, _| row.fill((norm(row) - 0.5).max(0.0)))));
    assert!(
        found.contains(&MINIMAL) && found.contains(&"AltMaxVar's cost never rises"),
        "{found:?}"
    );
}

#[test]
fn catches_a_threshold_that_is_one_percent_off() {
    assert!(failures(Arc::new(WithProx(|row, step| shrink(row, 0.505 * step)))).contains(&MINIMAL));
}

#[test]
fn catches_a_division_by_a_zero_norm() {
    let careless = WithProx(|row, step| {
        let length = norm(row);
        row.iter_mut().for_each(|weight| *weight *= (length - 0.5 * step).max(0.0) / length);
    });
    assert!(failures(Arc::new(careless)).contains(&"value and prox are consistent"));
}

#[test]
fn catches_a_false_claim_of_convexity() {
    #[derive(Debug)]
    struct CountRows;
    impl RowRegularizer for CountRows {
        fn value(&self, row: &[f64]) -> f64 {
            f64::from(norm(row) > 0.0)
        }
        fn prox(&self, row: &mut [f64], step: f64) {
            if norm(row).powi(2) < 2.0 * step {
                row.fill(0.0);
            }
        }
    }
    assert_eq!(
        failures(Arc::new(CountRows)),
        ["the prox is non-expansive, as it is declared convex"]
    );
}

/// `|Q|² / 2`, with a gradient and a bound of the test's choice.
#[derive(Debug)]
struct Square {
    gradient: fn(&Block, &mut Block),
    bound: f64,
}

impl Smooth for Square {
    fn value(&self, weights: &Block) -> f64 {
        0.5 * weights.squared_norm()
    }

    fn add_gradient(&self, weights: &Block, gradient: &mut Block) {
        (self.gradient)(weights, gradient);
    }

    fn lipschitz(&self) -> f64 {
        self.bound
    }
}

#[test]
fn catches_a_wrong_gradient_and_a_bound_that_is_too_low() {
    const SLOPE: &str = "the smooth term's gradient is the slope of its value";
    let found = |gradient, bound| failures(Arc::new(ByGradient(Square { gradient, bound })));
    assert!(found(|weights, out| out.add_scaled(1.0, weights), 1.0).is_empty());
    assert!(found(|weights, out| out.add_scaled(0.999, weights), 1.0).contains(&SLOPE));
    assert!(found(|weights, out| out.clone_from(weights), 1.0).contains(&SLOPE));
    assert_eq!(
        found(|weights, out| out.add_scaled(1.0, weights), 0.99),
        ["the gradient keeps to its Lipschitz bound"]
    );
}

#[test]
fn sums_and_optional_side_information_conform() {
    for spec in [
        "group:mu=0.5,groups=@example+laplacian:mu=2,edges=@example+ridge:mu=1",
        "fused:mu=0.5,positions=@example",
        "weighted-l21:mu=0.5,weights=@example,power=-1",
    ] {
        assert_eq!(failures(regularizers::parse(spec).unwrap()), [""; 0], "{spec}");
    }
}
