//! A small, seeded part of `ablate calibration`.

use crate::{of_method, run};

const FILE: &str = r#"trials = 1
components = 1
metrics = ["found", "significant", "found_one", "contradicted"]
data = { source = "calibration", noise = "{noise}", signal = SIGNAL, rows = 48, features = 6, sets = 20 }
axes = [{ noise = NOISES }]
methods.default = { solver = "auto", components = "auto", permutations = 19 }
methods.ridge = { solver = "auto", pipeline = "fit", reg = "ridge:mu=10", permutations = 19 }"#;

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

#[test]
fn noise_of_any_kind_is_rarely_a_finding() {
    let noises =
        r#"["normal", "heavy-tailed", "depth", "repeated", "gaps", "confounded", "grouped"]"#;
    let results = run(&FILE.replace("SIGNAL", "0").replace("NOISES", noises));
    for method in ["default", "ridge"] {
        let [found, significant, contradicted] = ["found", "significant", "contradicted"]
            .map(|metric| of_method(&results, method, metric));
        // At rates of 1% and 5%, these limits are passed less than once in 100.
        assert!(mean(&found) <= 0.04 && found.iter().all(|&share| share <= 0.15), "{found:?}");
        assert!(mean(&significant) <= 0.1, "{method}: {significant:?}");
        assert_eq!(mean(&contradicted), 0.0, "{method}");
    }
}

#[test]
fn a_strong_factor_is_found_as_one_component() {
    let results = run(&FILE.replace("SIGNAL", "0.95").replace("NOISES", r#"["normal"]"#));
    for method in ["default", "ridge"] {
        assert!(of_method(&results, method, "found_one")[0] >= 0.9, "{method}");
        assert_eq!(of_method(&results, method, "contradicted"), [0.0], "{method}");
    }
}
