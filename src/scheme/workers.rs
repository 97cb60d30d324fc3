//! Threads that a host has asked for.

use std::sync::Arc;
use std::thread::JoinHandle;

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::{Error, Kind, Result, ensure, silence_panics};
use crate::os::environment::{flushing, start_worker};
use crate::os::sharing::share;
use crate::os::stacks::worker_stack;

const MAX_THREADS: i32 = 1024;

/// A pool whose threads have ended once it is dropped. One thread means none.
#[derive(Default)]
pub struct Workers(Option<Running>);

struct Running {
    pool: Arc<ThreadPool>,
    threads: Vec<JoinHandle<()>>,
    /// A forked child inherits the pool but not its threads.
    process: u32,
}

/// An array with the same number of values for each cell.
pub struct CellValues<'a> {
    pub values: &'a mut [f64],
    pub per_cell: usize,
}

impl Workers {
    pub fn check_count(count: i32) -> Result<()> {
        ensure!(
            (1..=MAX_THREADS).contains(&count),
            Range,
            "threads is {count}; it must be in 1..{MAX_THREADS}"
        );
        Ok(())
    }

    pub fn new(count: i32) -> Result<Self> {
        Self::check_count(count)?;
        if count == 1 {
            return Ok(Self(None));
        }
        let (mut threads, stack) = (Vec::new(), worker_stack(count as usize));
        let pool = ThreadPoolBuilder::new()
            .num_threads(count as usize)
            .spawn_handler(|worker| {
                let thread = std::thread::Builder::new().name("kershaw".into()).stack_size(stack);
                threads.push(thread.spawn(|| {
                    start_worker();
                    silence_panics(true);
                    worker.run();
                })?);
                Ok(())
            })
            .build()
            .map_err(|cause| {
                let message = format!(
                    "could not start {count} threads with stacks of {stack} bytes: {cause}"
                );
                Error::new(Kind::Memory, message)
            })?;
        let process = std::process::id();
        Ok(Self(Some(Running { pool: Arc::new(pool), threads, process })))
    }

    pub fn pool(&self) -> Option<&Arc<ThreadPool>> {
        let alive = self.0.as_ref().filter(|running| running.process == std::process::id());
        alive.map(|running| &running.pool)
    }

    pub fn count(&self) -> usize {
        self.pool().map_or(1, |pool| pool.current_num_threads())
    }

    /// Calls the kernel `body` on matching runs of cells of two fields, with the first of each run.
    pub fn for_each_run(
        &self,
        fields: [CellValues; 2],
        body: impl Fn(usize, &mut [f64], &mut [f64]) + Sync,
    ) {
        const RUN_CELLS: usize = 4096;
        let [first_depth, second_depth] = fields.each_ref().map(|field| field.per_cell);
        let [first, second] = fields.map(|field| field.values);
        let body =
            |cell, first: &mut [f64], second: &mut [f64]| flushing(|| body(cell, first, second));
        match self.pool().filter(|_| first.len() > RUN_CELLS * first_depth) {
            None => body(0, first, second),
            pool => {
                let runs = first
                    .chunks_mut(RUN_CELLS * first_depth)
                    .zip(second.chunks_mut(RUN_CELLS * second_depth));
                let work = |(run, (first, second))| {
                    body(run * RUN_CELLS, first, second);
                    Ok(())
                };
                share(pool.map(|pool| &**pool), runs.enumerate(), &work).expect("no run fails")
            }
        }
    }
}

impl Drop for Workers {
    fn drop(&mut self) {
        let forked = self.pool().is_none();
        let Some(running) = self.0.take() else { return };
        if forked {
            return std::mem::forget(running);
        }
        drop(running.pool);
        for thread in running.threads {
            // A worker's panics are caught and passed on by the pool.
            let _ = thread.join();
        }
    }
}
