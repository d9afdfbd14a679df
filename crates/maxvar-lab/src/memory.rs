//! The most memory that a solver holds at once.

use std::sync::Once;

use maxvar::faer::linalg::matmul::matmul;
use maxvar::faer::{Accum, Mat, Par};
use peak_alloc::PeakAlloc;
use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System};

pub(crate) struct Gauge {
    resident: usize,
}

impl Gauge {
    pub(crate) fn start() -> Self {
        // faer gives each thread a large buffer at its first product. That is no one solver's.
        static WARM: Once = Once::new();
        WARM.call_once(|| {
            multiply();
            rayon::broadcast(|_| multiply());
        });
        PeakAlloc.reset_peak_usage();
        Self { resident: PeakAlloc.current_usage() }
    }

    /// The most bytes allocated since the start, if the program installs the counting allocator.
    pub(crate) fn peak(&self) -> Option<usize> {
        (self.resident > 0).then(|| PeakAlloc.peak_usage().saturating_sub(self.resident))
    }
}

fn multiply() {
    let (factor, mut product) = (Mat::<f64>::zeros(256, 256), Mat::<f64>::zeros(256, 256));
    matmul(&mut product, Accum::Replace, factor.transpose(), &factor, 1.0, Par::Seq);
}

/// The least of the machine's memory, a container's or a systemd unit's limit, and a Slurm job's.
pub(crate) fn usable_memory(system: &mut System) -> u64 {
    let own = sysinfo::get_current_pid().ok().and_then(|pid| {
        system.refresh_processes_specifics(
            ProcessesToUpdate::Some(&[pid]),
            false,
            ProcessRefreshKind::nothing(),
        );
        system.process(pid)?.cgroup_limits()
    });
    let groups = own.into_iter().chain(system.cgroup_limits()).map(|limits| limits.total_memory);
    let job = slurm_memory(|name| std::env::var(name).ok());
    groups.chain(job).fold(system.total_memory(), u64::min)
}

/// What a job was given on this node. Not every cluster enforces it by a control group.
fn slurm_memory(variable: impl Fn(&str) -> Option<String>) -> Option<u64> {
    let number = |name: &str| variable(name)?.parse::<u64>().ok().filter(|&number| number > 0);
    let by_cores = || number("SLURM_MEM_PER_CPU")?.checked_mul(number("SLURM_CPUS_ON_NODE")?);
    number("SLURM_MEM_PER_NODE").or_else(by_cores)?.checked_mul(1 << 20)
}
