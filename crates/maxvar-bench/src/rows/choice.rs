//! How much time `auto` loses by its choice between `eigen` and `lobpcg`.

use anyhow::Result;
use maxvar::{Auto, Problem, View, regularizers};

use crate::data::{COMPONENTS, correlated, table2};
use crate::solo::solve;

/// As multiples of the mean eigenvalue of `X'X`.
const RIDGES: [f64; 3] = [1.0, 1e-2, 1e-4];

pub fn run() -> Result<()> {
    let sparse = |features| table2(features).density(1e-2).generate(0).map(|data| data.views);
    let mut worst = 1.0_f64;
    for (name, views) in [
        ("dense, 500 × 400", correlated(500, 400, 3)?),
        ("dense, 300 × 3,000", correlated(300, 3_000, 2)?),
        ("dense, 10,000 × 100", correlated(10_000, 100, 3)?),
        ("sparse, 375 × 300", sparse(300)?),
        ("sparse, 1,250 × 1,000", sparse(1_000)?),
    ] {
        let views: Vec<View> = views.into_iter().map(View::centered).collect();
        let rank = views[0].rows().min(views[0].columns()) as f64;
        let unit = views[0].column_energies().iter().sum::<f64>() / rank;
        for ridge in RIDGES {
            let spec = regularizers::parse(&format!("ridge:mu={}", ridge * unit))?;
            let problem = Problem::new(&views, COMPONENTS)?.regularize_all(spec);
            // Beyond that many iterations it has long lost.
            let lobpcg = solve("lobpcg:max_iterations=300", &problem)?.1;
            let (eigen, choice) = (solve("eigen", &problem)?.1, Auto::new().choose(&problem).name);
            worst = worst.max(if choice == "eigen" { eigen } else { lobpcg } / eigen.min(lobpcg));
            println!(
                "  {name:<24}ridge {ridge:<8}eigen {eigen:6.3} s, lobpcg {lobpcg:6.3} s; takes {choice}"
            );
        }
    }
    println!("  => the choice takes at most {worst:.1} times as long as the faster solver");
    Ok(())
}
