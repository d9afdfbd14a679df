//! The ranks of `mpirun`, as a [`Team`].

use std::sync::Arc;

use maxvar::{Link, Team};
use mpi::Threading;
use mpi::collective::SystemOperation;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives, Root};

use crate::stop::Stop;

/// The values in one call. It bounds the copy that a sum needs, and keeps counts within MPI's `int`.
const CHUNK: usize = 1 << 20;

/// Runs `work` on this rank. A failure here ends every rank, since they may be waiting for this one.
pub(super) fn with_team(work: impl FnOnce(&Team) -> Result<(), Stop>) -> Result<(), Stop> {
    // Solvers call from rayon's threads, one at a time.
    let universe = mpi::initialize_with_threading(Threading::Serialized);
    let Some((universe, Threading::Serialized | Threading::Multiple)) = universe else {
        return Err(Stop::failed("this MPI cannot be called from threads; use Open MPI or MPICH"));
    };
    let team = Team::new(Arc::new(World));
    if team.size() == 1 {
        return Err(Stop::bad_input(
            "the launcher started several ranks, and this MPI sees only one; use the mpirun of the MPI \
             that maxvar was built with",
        ));
    }
    let code = match std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| work(&team))) {
        Ok(Ok(())) => return Ok(()),
        Ok(Err(stop)) => {
            // Where all ranks fail alike, the first says so before the others can repeat it.
            std::thread::sleep(std::time::Duration::from_secs(team.rank().min(1) as u64 * 2));
            stop.log()
        }
        Err(_) => 1,
    };
    universe.world().abort(code.into())
}

#[derive(Debug)]
struct World;

impl Link for World {
    fn rank(&self) -> usize {
        SimpleCommunicator::world().rank() as usize
    }

    fn size(&self) -> usize {
        SimpleCommunicator::world().size() as usize
    }

    fn sum(&self, values: &mut [f64]) {
        for chunk in values.chunks_mut(CHUNK) {
            let own = chunk.to_vec();
            SimpleCommunicator::world().all_reduce_into(&own[..], chunk, SystemOperation::sum());
        }
    }

    fn broadcast(&self, from: usize, bytes: &mut Vec<u8>) {
        let (world, mut length) = (SimpleCommunicator::world(), bytes.len() as u64);
        let root = world.process_at_rank(from as i32);
        root.broadcast_into(&mut length);
        bytes.resize(length as usize, 0);
        bytes.chunks_mut(CHUNK).for_each(|chunk| root.broadcast_into(chunk));
    }
}
