//! The table that `status` and `--dry-run` print.

use std::time::Duration;

use indicatif::HumanDuration;
use maxvar_lab::Sweep;
use maxvar_lab::internal::Work;

use crate::stop::columns;

pub(super) fn table(sweeps: &[Sweep]) -> String {
    let mut lines = vec![
        ["", "done", "failed", "stale", "missing", "to run", "time", "memory"].map(String::from),
    ];
    for sweep in sweeps {
        let (tally, queue) = (sweep.tally(), sweep.queue());
        let trials = queue.iter().map(Work::trials).sum();
        let [done, failed, stale, missing, to_run] =
            [tally.done, tally.failed, tally.stale, tally.missing, trials]
                .map(|count| count.to_string());
        let lanes = sweep.lanes();
        let bytes = queue.iter().map(|work| work.bytes * lanes as f64).reduce(f64::max);
        let memory =
            bytes.map(|bytes| format!("{:.2} GB", (bytes / 1e9).max(0.01))).unwrap_or_default();
        lines.push([
            sweep.experiment().name.clone(),
            done,
            failed,
            stale,
            missing,
            to_run,
            time(queue, lanes),
            memory,
        ]);
    }
    columns(&lines)
}

fn time(queue: &[Work], lanes: usize) -> String {
    let seconds = (queue.iter().map(|work| work.seconds).sum::<f64>() / lanes as f64).max(1.0);
    let time = HumanDuration(Duration::try_from_secs_f64(seconds).unwrap_or_default());
    match queue {
        [] => String::new(),
        _ if queue.iter().all(|work| work.is_timed) => time.to_string(),
        _ => format!("{time} (a guess from size)"),
    }
}
