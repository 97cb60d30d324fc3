//! Sharing work on the groups among threads, with the same bits as on one.

use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::ThreadPool;

use crate::error::{COUNTING, Error, Index, Result, try_vec};
use crate::os::environment::flushing;

/// Calls the kernel `body` on all `items`, or until one fails. Returns the first failure.
pub fn share<T>(
    pool: Option<&ThreadPool>,
    mut items: impl ExactSizeIterator<Item = T> + Send,
    body: &(dyn Fn(T) -> Result<()> + Sync),
) -> Result<()> {
    if pool.is_none() || items.len() < 2 {
        return flushing(|| items.try_for_each(body));
    }
    share_beside(pool, &mut || Ok(()), items, body)
}

/// The same, but the calling thread first does its `own` work, whose failure comes before all.
pub fn share_beside<T>(
    pool: Option<&ThreadPool>,
    own: &mut dyn FnMut() -> Result<()>,
    items: impl ExactSizeIterator<Item = T> + Send,
    body: &(dyn Fn(T) -> Result<()> + Sync),
) -> Result<()> {
    let (count, items) = (items.len(), Mutex::new(items.enumerate()));
    work_off(pool, count, own, &|| {
        let (index, item) = locked(&items).next()?;
        Some((index, body(item)))
    })
}

/// Lets the threads call `next`, which works on one of `count` items, until none is left. It is
/// compiled once for all kinds of items.
fn work_off(
    pool: Option<&ThreadPool>,
    count: usize,
    own: &mut dyn FnMut() -> Result<()>,
    next: &(dyn Fn() -> Option<(usize, Result<()>)> + Sync),
) -> Result<()> {
    let first_failure = Mutex::new((usize::MAX, Ok(())));
    let work = || {
        let failure = flushing(|| std::iter::from_fn(next).find(|(_, outcome)| outcome.is_err()));
        let mut first = locked(&first_failure);
        if let Some(failure) = failure.filter(|(index, _)| *index < first.0) {
            *first = failure;
        }
    };
    let mut take_part = || flushing(&mut *own).map(|()| work());
    match pool {
        Some(pool) => pool.in_place_scope(|scope| {
            (0..count.min(pool.current_num_threads() - 1)).for_each(|_| scope.spawn(|_| work()));
            take_part()
        }),
        None => take_part(),
    }?;
    std::mem::replace(&mut locked(&first_failure).1, Ok(()))
}

/// A panic in another thread is passed on by the pool, and needs no second report.
pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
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
