//! The user's options for `sbatch`, and which jobs they are for.

/// Long options by how they begin, and short ones by their letter.
struct Kind(&'static [&'static str], &'static str);

const MEMORY: Kind = Kind(&["mem=", "mem-per-"], "");
const CORES_PER_GPU: Kind = Kind(&["cpus-per-gpu="], "");
const ARRAY: Kind = Kind(&["array="], "a");
const CLUSTERS: Kind = Kind(&["clusters=", "cluster="], "M");

/// Those that size the work. The report needs one core for minutes.
const SIZE: Kind = Kind(
    &[
        "array=",
        "mem",
        "time",
        "cpus-per-",
        "mincpus=",
        "ntasks",
        "nodes=",
        "gres",
        "gpus",
        "tres-",
        "exclusive=",
        "tmp=",
        "dependency=",
    ],
    "atcnNGd",
);

/// Each option with its value, which may be a word of its own.
pub(super) struct Given(Vec<Vec<String>>);

impl Kind {
    /// The value of `option`, if it is of this kind.
    fn value(&self, option: &[String]) -> Option<String> {
        let text = option.join(" ");
        let rest = match text.strip_prefix("--") {
            Some(long) => {
                let (name, value) = long.split_once(['=', ' ']).unwrap_or((long, ""));
                self.0.iter().any(|start| format!("{name}=").starts_with(start)).then_some(value)?
            }
            None => text.strip_prefix('-')?.strip_prefix(|letter| self.1.contains(letter))?,
        };
        Some(rest.trim().into())
    }
}

impl Given {
    pub(super) fn new(words: &[String]) -> Self {
        Self(words.chunk_by(|_, next| !next.starts_with('-')).map(Vec::from).collect())
    }

    fn last(&self, kind: &Kind) -> Option<String> {
        self.0.iter().rev().find_map(|option| kind.value(option))
    }

    fn without(&self, kinds: &[&Kind]) -> Vec<String> {
        let stays = |option: &&Vec<String>| kinds.iter().all(|kind| kind.value(option).is_none());
        self.0.iter().filter(stays).flatten().cloned().collect()
    }

    /// Slurm refuses two ways of asking for memory at once.
    pub(super) fn asks_for_memory(&self) -> bool {
        self.last(&MEMORY).is_some()
    }

    /// It refuses `--cpus-per-task` beside this, too.
    pub(super) fn asks_for_cores_per_gpu(&self) -> bool {
        self.last(&CORES_PER_GPU).is_some()
    }

    /// The `%N` of an `--array`, whose indices are ours to give.
    pub(super) fn throttle(&self) -> Option<u32> {
        self.last(&ARRAY)?.split_once('%')?.1.parse().ok()
    }

    /// One, or a list of which Slurm takes one.
    pub(super) fn clusters(&self) -> Option<String> {
        self.last(&CLUSTERS)
    }

    /// Those for the arrays, but for the cluster.
    pub(super) fn for_work(&self) -> Vec<String> {
        self.without(&[&ARRAY, &CLUSTERS])
    }

    /// Those for the report, likewise.
    pub(super) fn for_report(&self) -> Vec<String> {
        self.without(&[&SIZE, &CLUSTERS])
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn an_option_is_known_in_each_spelling() {
        let words = [
            "-t",
            "10",
            "-p",
            "short",
            "--mem-per-cpu=2G",
            "-c8",
            "--array",
            "0-9%3",
            "-M far",
            "--hold",
            "--exclusive",
        ];
        let given = super::Given::new(&words.map(String::from));
        assert_eq!(given.for_report(), ["-p", "short", "--hold"]);
        assert_eq!(
            given.for_work().join(" "),
            "-t 10 -p short --mem-per-cpu=2G -c8 --hold --exclusive"
        );
        assert_eq!(
            (given.throttle(), given.clusters(), given.asks_for_memory()),
            (Some(3), Some("far".into()), true)
        );
    }
}
