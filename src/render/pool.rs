//! Scratch memory that tasks borrow. A thread gets back what it used last, which is still in its cache.

use std::sync::{Mutex, PoisonError};

/// More threads than this share shelves.
const SHELVES: usize = 64;

/// Boxed, because the things are large and move in and out for every task.
#[repr(align(128))]
struct Shelf<T>(Mutex<Vec<Box<T>>>);

pub(crate) struct Pool<T>(Vec<Shelf<T>>);

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Self((0..SHELVES).map(|_| Shelf(Mutex::default())).collect())
    }
}

impl<T> Pool<T> {
    pub fn lend<R>(&self, new: impl FnOnce() -> T, task: impl FnOnce(&mut T) -> R) -> R {
        let shelf = &self.0[rayon::current_thread_index().unwrap_or(0) % SHELVES];
        let idle = || shelf.0.lock().unwrap_or_else(PoisonError::into_inner);
        let found = idle().pop();
        let mut thing = found.unwrap_or_else(|| Box::new(new()));
        let result = task(&mut thing);
        idle().push(thing);
        result
    }
}
