//! Scratch memory that tasks borrow. There is never more of it than there are tasks under way.

use std::sync::{Mutex, PoisonError};

/// Boxed, because the things are large and move in and out for every task.
pub(crate) struct Pool<T>(Mutex<Vec<Box<T>>>);

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Self(Mutex::new(Vec::new()))
    }
}

impl<T> Pool<T> {
    pub fn lend<R>(&self, new: impl FnOnce() -> T, task: impl FnOnce(&mut T) -> R) -> R {
        let idle = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let found = idle().pop();
        let mut thing = found.unwrap_or_else(|| Box::new(new()));
        let result = task(&mut thing);
        idle().push(thing);
        result
    }
}
