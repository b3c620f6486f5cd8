//! Renderers that tasks borrow, so that frames reuse their allocations.

use std::sync::{Mutex, MutexGuard, PoisonError};

use frusta::{Renderer, Result, SimdLevel};

pub(crate) struct Renderers {
    simd: SimdLevel,
    idle: Mutex<Vec<Renderer>>,
}

impl Renderers {
    /// All will use the first one's instruction set.
    pub fn new(first: Renderer) -> Self {
        Self { simd: first.simd(), idle: Mutex::new(vec![first]) }
    }

    pub fn lend<T>(&self, work: impl FnOnce(&mut Renderer) -> Result<T>) -> Result<T> {
        let found = self.idle().pop();
        let mut renderer = match found {
            Some(renderer) => renderer,
            None => Renderer::with_simd(self.simd)?,
        };
        let result = work(&mut renderer);
        self.idle().push(renderer);
        result
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Renderer>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
