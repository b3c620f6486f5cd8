//! Work shared among the threads of the current rayon pool.
//!
//! Each use of rayon's own iterators compiles its whole scheduler again, which came to a fifth of
//! the library's build. Here it is compiled once, and a task costs a lock. So make tasks large.

use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Vertices or triangles enough that handing out a task costs nothing.
pub(crate) const ITEMS_A_TASK: usize = 1 << 14;

/// Runs two tasks, perhaps at once.
pub(crate) fn join<A: Send, B: Send>(a: impl FnOnce() -> A + Send, b: impl FnOnce() -> B + Send) -> (A, B) {
    let (mut a, mut first) = (Some(a), None);
    let (mut b, mut second) = (Some(b), None);
    run_both(&mut || first = a.take().map(|a| a()), &mut || second = b.take().map(|b| b()));
    first.zip(second).expect("both tasks ran")
}

/// Runs a task for each item. Items are made one at a time, in order, while earlier tasks run.
pub(crate) fn for_each<I: Iterator + Send>(items: I, task: impl Fn(I::Item) + Sync) {
    let workers = rayon::current_num_threads().min(items.size_hint().1.unwrap_or(usize::MAX));
    let items = Mutex::new(items.fuse());
    let next = || lock(&items).next();
    run_workers(workers, &|| {
        while let Some(item) = next() {
            task(item);
        }
    });
}

/// Each item's result, in the items' order.
pub(crate) fn map<I: Iterator + Send, R: Send>(items: I, task: impl Fn(I::Item) -> R + Sync) -> Vec<R> {
    let results: Mutex<Vec<Option<R>>> = Mutex::default();
    for_each(items.enumerate(), |(number, item)| {
        let result = task(item);
        let mut results = lock(&results);
        if results.len() <= number {
            results.resize_with(number + 1, || None);
        }
        results[number] = Some(result);
    });
    let results = results.into_inner().unwrap_or_else(PoisonError::into_inner);
    results.into_iter().map(|result| result.expect("every task ran")).collect()
}

/// Calls `update` with each value and its index, [`ITEMS_A_TASK`] in a task.
pub(crate) fn update<T: Send>(values: &mut [T], update: impl Fn(usize, &mut T) + Sync) {
    for_each(values.chunks_mut(ITEMS_A_TASK).enumerate(), |(number, values)| {
        for (index, value) in (number * ITEMS_A_TASK..).zip(values) {
            update(index, value);
        }
    });
}

/// Splits the values at their medians, and sorts a part on each thread. The standard library's sort is about
/// twice as fast as rayon's.
pub(crate) fn sort<T: Ord + Send>(values: &mut [T]) {
    sort_in_parts(values, rayon::current_num_threads());
}

fn sort_in_parts<T: Ord + Send>(values: &mut [T], parts: usize) {
    if parts == 1 || values.len() <= ITEMS_A_TASK {
        return values.sort_unstable();
    }
    let (lesser, _, greater) = values.select_nth_unstable(values.len() / parts * (parts / 2));
    run_both(&mut || sort_in_parts(lesser, parts / 2), &mut || sort_in_parts(greater, parts - parts / 2));
}

/// The numbers below `count`, in pieces of this size.
pub(crate) fn pieces(count: usize, size: usize) -> impl Iterator<Item = Range<usize>> + Send {
    (0..count.div_ceil(size)).map(move |piece| piece * size..count.min((piece + 1) * size))
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn run_both(a: &mut (dyn FnMut() + Send), b: &mut (dyn FnMut() + Send)) {
    rayon::join(a, b);
}

fn run_workers(count: usize, work: &(dyn Fn() + Sync)) {
    match count {
        0 => {}
        1 => work(),
        _ => run_both(&mut || run_workers(count / 2, work), &mut || run_workers(count - count / 2, work)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_keep_their_order_at_any_number_of_threads() {
        for threads in [1, 2, 7] {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            let sums =
                pool.install(|| map(pieces(1000, 7), |piece| map(piece, |n| n * n).iter().sum::<usize>()));
            let wanted: Vec<usize> =
                Vec::from_iter((0..1000).map(|n| n * n)).chunks(7).map(|n| n.iter().sum()).collect();
            assert_eq!(sums, wanted);

            let mut values = vec![0; 3 * ITEMS_A_TASK + 5];
            pool.install(|| update(&mut values, |index, value| *value += index));
            assert!(values.iter().copied().eq(0..values.len()));

            fastrand::Rng::with_seed(1).shuffle(&mut values);
            pool.install(|| sort(&mut values));
            assert!(values.iter().copied().eq(0..values.len()));
        }
    }
}
