//! Under `mpirun`, or `srun --mpi=pmix` or `pmi2`, the files of `fit` are dealt to the ranks in
//! order, in equal runs. A rank reads only its own, and the first writes the model. A bad file on
//! one rank ends all ranks with its message and exit code, and Ctrl-C ends them without a result.
//!
//! | Solver | Each iteration sums over the ranks |
//! | --- | --- |
//! | `altmaxvar` | One `L × K` block and three numbers. |
//! | `lobpcg` | One block of `L` rows and a few more than `K` columns, a small Gram matrix and the residuals. |
//! | `mvlsa`, also as the start of `altmaxvar` | Each view's `L × P` factor, once only. |
//!
//! `auto` takes `lobpcg` for a ridge, and `altmaxvar` otherwise. Each rank keeps its own copy of
//! `G`, so all must round alike. They must have one kind of processor, and all use the fewest
//! threads that any has. Before solving, each rank briefly holds 24 bytes for each row of every
//! view, and all their row names.

use std::ops::Range;

use maxvar::Team;
use maxvar_lab::Environment;

use crate::stop::Stop;

/// Whether a launcher started this process as one of several. A batch job alone sets none of these,
/// and neither does `srun` without MPI, whose tasks are independent.
fn is_launched() -> bool {
    let is_many = |name: &str| std::env::var(name).is_ok_and(|size| size != "1");
    // Under `srun --mpi=pmix` only Slurm's own variable has the size.
    let is_pmix = std::env::var_os("PMIX_RANK").is_some();
    is_many("OMPI_COMM_WORLD_SIZE")
        || is_many("PMI_SIZE")
        || (is_pmix && is_many("SLURM_STEP_NUM_TASKS"))
}

/// Runs `work` with the ranks that this process was launched among, or else alone.
pub(super) fn with_team(work: impl FnOnce(&Team) -> Result<(), Stop>) -> Result<(), Stop> {
    if !is_launched() {
        return work(&Team::default());
    }
    #[cfg(feature = "mpi")]
    return super::mpi::with_team(work);
    #[cfg(not(feature = "mpi"))]
    Err(Stop::bad_input(
        "this build has no MPI; build it with `--features mpi`, or leave out mpirun or srun",
    ))
}

/// This rank's run of the `files`.
pub(super) fn share(team: &Team, files: usize) -> Result<Range<usize>, Stop> {
    let (rank, ranks) = (team.rank(), team.size());
    if ranks > files {
        return Err(Stop::bad_input(format!(
            "there are {ranks} ranks for {files} files; use at most {files}"
        )));
    }
    Ok(rank * files / ranks..(rank + 1) * files / ranks)
}

/// The threads for every rank: the fewest that any has. Ranks must round alike to keep in step.
pub(super) fn common_threads(team: &Team, own: usize) -> Result<usize, Stop> {
    let from =
        |rank, text: &str| String::from_utf8_lossy(&team.broadcast(rank, text.into())).into_owned();
    let processor = Environment::processor();
    let first = from(0, &processor);
    if first != processor {
        let advice = "choose nodes of one kind";
        return Err(Stop::bad_input(format!(
            "one rank runs on {first} and another on {processor}; {advice}"
        )));
    }
    Ok((0..team.size())
        .filter_map(|rank| from(rank, &own.to_string()).parse().ok())
        .fold(own, usize::min))
}
