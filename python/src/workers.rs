//! The threads that do the work, while Python's own go on.
//!
//! A forked child has none of its parent's threads. So they are kept with the id of the process that
//! started them, and a child starts its own.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use frusta::{Error, ErrorKind, Renderer};
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::errors::OrRaise;

/// Nested tasks pile up on a thread's stack, each with a tile's scratch memory.
const STACK: usize = 16 << 20;
const MOST_THREADS: usize = 1024;

/// It is only locked by a thread that is attached to the interpreter, so never during a fork.
static WORKERS: Mutex<Option<Arc<Workers>>> = Mutex::new(None);
/// 0 is the default.
static ASKED_THREADS: AtomicUsize = AtomicUsize::new(0);
static RUNNING_JOBS: AtomicUsize = AtomicUsize::new(0);

pub(crate) struct Workers {
    process: u32,
    pool: ThreadPool,
    idle_renderers: Mutex<Vec<Renderer>>,
}

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Workers {
    fn get() -> frusta::Result<Arc<Self>> {
        let mut current = lock(&WORKERS);
        let (process, count) = (std::process::id(), ASKED_THREADS.load(Ordering::Relaxed));
        // Dropping a parent's pool would signal threads that are not there.
        std::mem::forget(current.take_if(|workers| workers.process != process));
        current.take_if(|workers| count != 0 && workers.pool.current_num_threads() != count);
        if let Some(workers) = &*current {
            return Ok(workers.clone());
        }

        let count = if count == 0 { default_thread_count() } else { count };
        let builder = ThreadPoolBuilder::new().num_threads(count).stack_size(STACK);
        let failed = |error| Error::new(ErrorKind::Io, format!("the threads cannot be started: {error}"));
        let pool = builder.thread_name(|number| format!("frusta {number}")).build().map_err(failed)?;
        Ok(current.insert(Arc::new(Self { process, pool, idle_renderers: Mutex::default() })).clone())
    }

    pub fn with_renderer<R>(&self, task: impl FnOnce(&mut Renderer) -> R) -> R {
        let idle = lock(&self.idle_renderers).pop();
        let mut renderer = idle.unwrap_or_default();
        let result = task(&mut renderer);
        lock(&self.idle_renderers).push(renderer);
        result
    }
}

fn default_thread_count() -> usize {
    // OpenMP's may be a list, with a count for each depth of nesting.
    let count_in = |name: &str| std::env::var(name).ok()?.split(',').next()?.trim().parse().ok();
    let asked =
        ["RAYON_NUM_THREADS", "OMP_NUM_THREADS"].into_iter().filter_map(count_in).find(|&count| count > 0);
    asked.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from)).min(MOST_THREADS)
}

/// Runs a job on the workers, with the GIL released. Whatever may use rayon must come this way.
pub(crate) fn work<T: Send>(
    py: Python<'_>,
    job: impl FnOnce(&Workers) -> frusta::Result<T> + Send,
) -> PyResult<T> {
    let workers = Workers::get().or_raise(py)?;
    RUNNING_JOBS.fetch_add(1, Ordering::SeqCst);
    let result = py.detach(|| {
        let result = catch_unwind(AssertUnwindSafe(|| workers.pool.install(|| job(&workers))));
        RUNNING_JOBS.fetch_sub(1, Ordering::SeqCst);
        result
    });
    let bug = |_| Err(Error::new(ErrorKind::Unsupported, "frusta met a fault of its own: please report it"));
    result.unwrap_or_else(bug).or_raise(py)
}

/// For the moment before a fork, so that the child inherits no lock that is held. It keeps the GIL,
/// so no other job starts.
#[pyfunction]
pub(crate) fn wait_for_work() {
    while RUNNING_JOBS.load(Ordering::SeqCst) != 0 {
        std::thread::sleep(Duration::from_micros(100));
    }
}

#[pyfunction]
pub(crate) fn set_threads(count: Option<usize>) {
    ASKED_THREADS.store(count.unwrap_or_else(default_thread_count).min(MOST_THREADS), Ordering::Relaxed);
}

#[pyfunction]
pub(crate) fn thread_count(py: Python<'_>) -> PyResult<usize> {
    Ok(Workers::get().or_raise(py)?.pool.current_num_threads())
}
