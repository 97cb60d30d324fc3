//! Advancing or solving many independent solvers at once.

use std::sync::Mutex;

use super::Solver;
use crate::error::{COUNTING, Index, Result, catch_panic, ensure, try_vec};
use crate::os::environment::HostEnvironment;
use crate::scheme::Workers;

/// What each solver is to do. It may return a number.
pub type Job<'a> = &'a (dyn Fn(&mut Solver) -> Result<f64> + Sync);

/// Each solver's own outcome.
pub fn run_many<'a>(
    solvers: impl ExactSizeIterator<Item = &'a mut Solver>,
    job: Job,
    threads: i32,
) -> Result<Vec<Result<f64>>> {
    let mut jobs: Vec<(&mut Solver, Result<f64>)> = try_vec(solvers.len())?;
    let mut outcomes = try_vec(solvers.len())?;
    for (index, solver) in solvers.enumerate() {
        ensure!(
            !solver.exchange.is_split(),
            Unsupported,
            "{} {COUNTING} is a part of a split slab, and would wait for the others",
            Index::Solver.at(index)
        );
        jobs.push((solver, Ok(0.0)));
    }
    Workers::check_count(threads)?;
    let Some((first, _)) = jobs.first_mut() else {
        return Ok(outcomes);
    };
    if first.batch_workers.count() != threads as usize {
        first.batch_workers = Workers::new(threads)?;
    }
    let workers = std::mem::take(&mut first.batch_workers);

    let run =
        |(solver, outcome): &mut (&mut Solver, Result<f64>)| *outcome = catch_panic(|| job(solver));
    match workers.pool() {
        Some(pool) => {
            // Not a task for each solver: a thread that waits for a solver's own threads would
            // start the next task on top of it, and so on until its stack overflows.
            let waiting = Mutex::new(jobs.iter_mut());
            let next = || waiting.lock().expect("nothing panics under this lock").next();
            let host = HostEnvironment::of_caller();
            let raised =
                pool.broadcast(|_| host.lend_to(|| std::iter::from_fn(next).for_each(run)));
            raised.into_iter().for_each(|flags| host.take_back(flags));
        }
        None => jobs.iter_mut().for_each(run),
    }
    jobs[0].0.batch_workers = workers;
    outcomes.extend(jobs.into_iter().map(|(_, outcome)| outcome));
    Ok(outcomes)
}
