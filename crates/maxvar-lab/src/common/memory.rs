//! The most memory that a solver holds at once.

use std::sync::{LazyLock, Once};

use maxvar::faer::linalg::matmul::matmul;
use maxvar::faer::{Accum, Mat, Par};
use peakmem_alloc::{INSTRUMENTED_SYSTEM as ALLOCATOR, PeakMemAllocTrait};
use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System};

pub(crate) struct Gauge {
    /// Whether the program installs the counting allocator.
    is_counting: bool,
}

impl Gauge {
    pub(crate) fn start() -> Self {
        // faer gives each thread a large buffer at its first product. That is no one solver's.
        static WARM: Once = Once::new();
        WARM.call_once(|| {
            multiply();
            rayon::broadcast(|_| multiply());
        });
        // Asked before the first reset, when much has been allocated.
        static IS_COUNTING: LazyLock<bool> = LazyLock::new(|| ALLOCATOR.get_peak_memory() > 0);
        let is_counting = *IS_COUNTING;
        ALLOCATOR.reset_peak_memory();
        Self { is_counting }
    }

    /// The most bytes allocated since the start, if the program installs the counting allocator.
    pub(crate) fn peak(&self) -> Option<usize> {
        self.is_counting.then(|| ALLOCATOR.get_peak_memory())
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
