//! A lock for one writer or many readers that never waits. Unlike the standard one, it can be
//! asked whether it is held without being taken, and a panic does not poison it: steps work on
//! copies, so a panic leaves a solver at its last completed step.

use std::cell::UnsafeCell;
use std::ops::{Deref, DerefMut};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

const WRITER: usize = usize::MAX;

pub(super) struct Lock<T> {
    /// The number of readers, or `WRITER`.
    users: AtomicUsize,
    value: UnsafeCell<T>,
}

// SAFETY: `users` admits one writer or any number of readers, as in `std::sync::RwLock`.
unsafe impl<T: Send + Sync> Sync for Lock<T> {}

pub(super) struct ReadGuard<'a, T>(&'a Lock<T>);
pub(super) struct WriteGuard<'a, T>(&'a Lock<T>);

impl<T> Lock<T> {
    pub fn new(value: T) -> Self {
        Self { users: AtomicUsize::new(0), value: UnsafeCell::new(value) }
    }

    pub fn is_held(&self) -> bool {
        self.users.load(Acquire) != 0
    }

    pub fn try_read(&self) -> Option<ReadGuard<'_, T>> {
        let entered = self.users.fetch_update(Acquire, Relaxed, |users| users.checked_add(1));
        entered.ok().map(|_| ReadGuard(self))
    }

    pub fn try_write(&self) -> Option<WriteGuard<'_, T>> {
        self.users.compare_exchange(0, WRITER, Acquire, Relaxed).ok().map(|_| WriteGuard(self))
    }
}

impl<T> Deref for ReadGuard<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        unsafe { &*self.0.value.get() }
    }
}

impl<T> Deref for WriteGuard<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        unsafe { &*self.0.value.get() }
    }
}

impl<T> DerefMut for WriteGuard<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        unsafe { &mut *self.0.value.get() }
    }
}

impl<T> Drop for ReadGuard<'_, T> {
    fn drop(&mut self) {
        self.0.users.fetch_sub(1, Release);
    }
}

impl<T> Drop for WriteGuard<'_, T> {
    fn drop(&mut self) {
        self.0.users.store(0, Release);
    }
}
