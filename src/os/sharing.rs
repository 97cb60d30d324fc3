//! Sharing work on the groups among threads, with the same bits as on one.

use rayon::ThreadPool;
use rayon::prelude::*;

use crate::error::{COUNTING, Error, Index, Result, try_vec};
use crate::os::environment::flushing;

/// Calls the kernel `body` on all `items`, or until one fails. Returns the first failure.
pub fn share<T: Send>(
    pool: Option<&ThreadPool>,
    mut items: impl ExactSizeIterator<Item = T>,
    body: &(dyn Fn(T) -> Result<()> + Sync),
) -> Result<()> {
    let Some(pool) = pool.filter(|_| items.len() > 1) else {
        return flushing(|| items.try_for_each(body));
    };
    let mut all = try_vec(items.len())?;
    all.extend(items);
    let failure = |item| flushing(|| body(item)).err();
    pool.install(|| all.into_par_iter().find_map_first(failure)).map_or(Ok(()), Err)
}

pub fn threads_of(pool: Option<&ThreadPool>) -> usize {
    pool.map_or(1, ThreadPool::current_num_threads)
}

/// Says in which group an error arose.
pub fn in_group(group: usize) -> impl Fn(Error) -> Error {
    move |error| error.within(format_args!("in {} {COUNTING}", Index::Group.at(group)))
}

/// Collects what each of `count` groups gives.
pub fn for_groups<T>(count: usize, mut make: impl FnMut(usize) -> Result<T>) -> Result<Vec<T>> {
    let mut all = try_vec(count)?;
    for group in 0..count {
        all.push(make(group)?);
    }
    Ok(all)
}
