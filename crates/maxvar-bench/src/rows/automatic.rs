//! The whole command with no options, which chooses the preparations, K and the ridge.

use std::cell::RefCell;
use std::fs::File;

use anyhow::{Result, ensure};
use maxvar_io::{Matrix, write_npy};

use super::words::EXACT;
use crate::data::{FACTORS, correlated};
use crate::exchange::Exchange;
use crate::program::Program;
use crate::real::RealSet;
use crate::timing::{Race, at_most, judge, verdict};

/// The least top-1 on Multi30k.
const TOP1: f64 = 0.92;

/// The components over which held-out correlations are compared, since K may differ.
const COMPARED: usize = 25;

pub fn real() -> Result<()> {
    let times = race(&RealSet::snare()?, 4.0)?;
    at_most("over one fit at what it chose", times[0] / times[1], 4.0);
    race(&RealSet::multi30k()?, 2.0)?;
    Ok(())
}

/// The times with no options, at the chosen settings, and of any baseline with no options.
fn race(set: &RealSet, target: f64) -> Result<Vec<f64>> {
    let (ours, baseline) = (&Program::ours()?, Program::baseline());
    let (settings, findings) = (&RefCell::new(String::new()), &RefCell::new(Vec::new()));
    let choose = |program: &Program| {
        let run = program.fit(&set.files, "")?;
        set.checked_cost(&run, EXACT)?;
        let held_out = run.summary["agreement"]["held_out"].as_array().cloned().unwrap_or_default();
        let first = Vec::from_iter(held_out.iter().take(COMPARED).filter_map(|own| own.as_f64()));
        let (count, agreement) = (first.len(), first.iter().sum::<f64>() / first.len() as f64);
        let mut finding = format!(
            "{} chooses K = {}, {} and {}, with a held-out correlation of {agreement:.3} over the first {count}",
            program.name,
            run.summary["components"],
            run.of_views("preparation")[0],
            run.of_views("regularizer")[0]
        );
        if set.exchange.path().join("test1.npz").exists() {
            let top1 = set.top1(&run)?;
            finding += &format!("; top-1 {top1:.3}, so {TOP1} is {}", verdict(top1 >= TOP1));
        }
        if !findings.borrow().contains(&finding) {
            findings.borrow_mut().push(finding);
        }
        anyhow::Ok(run)
    };

    let mut race = Race::default();
    race.enter(format!("{}, no options", set.name), || {
        let run = choose(ours)?;
        settings.replace(run.settings());
        Ok(run.seconds)
    });
    race.enter("one fit at what it chose", || {
        let run = ours.fit(&set.files, &settings.borrow())?;
        set.checked_cost(&run, EXACT).map(|_| run.seconds)
    });
    if let Some(baseline) = &baseline {
        race.enter("the baseline, no options", || Ok(choose(baseline)?.seconds));
    }
    let times = race.run(1)?;
    findings.borrow().iter().for_each(|finding| println!("  {finding}"));
    if let Some(&before) = times.get(2) {
        judge("against the baseline", &[times[0], before], target);
    }
    Ok(times)
}

/// How choosing grows beside one fit, with ten times the rows, the features or the views.
pub fn growth() -> Result<()> {
    let (ours, mut smallest) = (&Program::ours()?, None);
    for (rows, columns, count) in
        [(2_000, 100, 3), (20_000, 100, 3), (2_000, 1_000, 3), (2_000, 100, 30)]
    {
        let (exchange, mut files) = (Exchange::new(&[])?, Vec::new());
        for (at, view) in correlated(rows, columns, count)?.iter().enumerate() {
            files.push(exchange.path().join(format!("view{at}.npy")));
            let matrix = Matrix::dense(rows, columns, view.to_dense().as_slice().into());
            write_npy(&mut File::create(&files[at])?, &matrix)?;
        }
        let first = ours.fit(&files, "")?;
        let (found, settings) = (first.number("/components")?, first.settings());
        ensure!((found - FACTORS as f64).abs() <= 1.0, "K is {found}, with {FACTORS} factors");

        let mut race = Race::default();
        let name = format!("{count} views of {rows} × {columns}, no options");
        race.enter(name, || Ok(ours.fit(&files, "")?.seconds));
        race.enter("one fit at what it chose", || Ok(ours.fit(&files, &settings)?.seconds));
        let times = race.run(3)?;
        let fits = times[0] / times[1];
        match smallest {
            None => smallest = Some(fits),
            Some(smallest) => at_most("its growth, over one fit's", fits / smallest, 1.0),
        }
    }
    Ok(())
}
