//! The machine that a sweep runs on, and what it may use there.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use sysinfo::{CpuRefreshKind, MemoryRefreshKind, RefreshKind, System};

use crate::common::filter::Filter;
use crate::common::memory::usable_memory;

/// The settings of a sweep that change no number.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Environment {
    /// Cells estimated to need more bytes than this are marked out of memory. By default, 80% of
    /// the memory that this process may use.
    pub memory_budget: f64,
    /// Where downloads and built views are kept. By default, the user's cache folder.
    pub cache: Option<PathBuf>,
    /// An unpacked mirror to read the text corpus from, in place of the downloads.
    pub mirror: Option<PathBuf>,
    /// Whether to run trials again that are already stored.
    pub force: bool,
    /// Whether to run trials again that ended in a failure.
    pub retry_failed: bool,
    /// Only trials that pass all of these are run.
    pub only: Vec<Filter>,
    /// A program and its arguments that call [`crate::serve`]. With one, trials run in a child
    /// process, which is ended if it passes the memory budget or the time limit.
    pub worker: Option<Vec<OsString>>,
    /// The most that one trial of one cell may take in a worker.
    pub time_limit: Option<Duration>,
    /// What records say of where they were made.
    pub machine: Machine,
}

/// Where, and by what code, a trial was run.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Machine {
    /// The commit that the program was built from.
    pub commit: String,
    /// The processor, its cores and the memory.
    pub hardware: String,
    /// The threads in use.
    pub threads: usize,
}

impl Environment {
    /// The name of this machine's processor.
    #[doc(hidden)]
    pub fn processor() -> String {
        let wanted = RefreshKind::nothing().with_cpu(CpuRefreshKind::nothing());
        processor_of(&System::new_with_specifics(wanted))
    }
}

fn processor_of(system: &System) -> String {
    let brand = system.cpus().first().map_or("unknown processor", |cpu| cpu.brand().trim());
    with_generation(brand, &std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default())
}

/// Virtual machines give one brand to processors of several generations and speeds.
fn with_generation(brand: &str, cpuinfo: &str) -> String {
    let field = |name: &str| {
        let mut fields = cpuinfo.lines().filter_map(|line| line.split_once(':'));
        fields.find(|(key, _)| key.trim() == name).map(|(_, value)| value.trim())
    };
    match (field("cpu family"), field("model")) {
        (Some(family), Some(model)) => format!("{brand} (family {family} model {model})"),
        _ => brand.into(),
    }
}

impl Default for Environment {
    fn default() -> Self {
        let wanted = RefreshKind::nothing()
            .with_cpu(CpuRefreshKind::nothing())
            .with_memory(MemoryRefreshKind::nothing().with_ram());
        let mut system = System::new_with_specifics(wanted);
        let memory = usable_memory(&mut system) as f64;
        let processor = processor_of(&system);
        let hardware = format!(
            "{processor}, {} cores, {:.0} GiB",
            system.cpus().len(),
            system.total_memory() as f64 / f64::from(1 << 30)
        );
        Self {
            memory_budget: if memory > 0.0 { 0.8 * memory } else { f64::INFINITY },
            cache: None,
            mirror: None,
            force: false,
            retry_failed: false,
            only: Vec::new(),
            worker: None,
            time_limit: None,
            machine: Machine {
                commit: "unknown".into(),
                hardware,
                threads: rayon::current_num_threads(),
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn generations_of_one_brand_are_told_apart() {
        let cpuinfo = "cpu family\t: 25\nmodel name\t: AMD EPYC\nmodel\t\t: 1\n";
        assert_eq!(with_generation("AMD EPYC", cpuinfo), "AMD EPYC (family 25 model 1)");
        assert_eq!(with_generation("Apple M2", ""), "Apple M2");
    }
}
