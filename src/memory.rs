//! Memory whose size a file decides. Its lack is an ordinary error, where `Vec` would abort.

use std::sync::atomic::AtomicBool;

use bytemuck::Pod;

use crate::error::{Error, ErrorKind, Result};
use crate::parallel;

/// The least size of a page.
const PAGE: usize = 4096;

/// The error for a list of `count` values that could not be had.
#[cold]
pub(crate) fn lacking<T>(count: usize) -> Error {
    let megabytes = count.saturating_mul(size_of::<T>()).div_ceil(1_000_000);
    Error::new(ErrorKind::Limit, format!("there is not enough memory: {megabytes} MB more could not be had"))
}

/// Zeros whose pages cost nothing until they are written.
pub(crate) fn zeros<T: bytemuck::Zeroable>(count: usize) -> Result<Vec<T>> {
    let mut zeros = bytemuck::try_zeroed_vec(count).map_err(|()| lacking::<T>(count))?;
    ask_for_huge_pages(&mut zeros);
    Ok(zeros)
}

/// Faulting in a large list 4 KB at a time takes a tenth of the time from file to picture.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
pub(crate) fn ask_for_huge_pages<T>(values: &mut [T]) {
    const LEAST_BYTES: usize = 4 << 20;
    if size_of_val(values) >= LEAST_BYTES {
        // From the first page's start: a mapping that is advised in part can no longer grow in place.
        let before = values.as_ptr().addr() % PAGE;
        let start = values.as_mut_ptr().wrapping_byte_sub(before).cast();
        // SAFETY: the pages are mapped, and this advice changes none of their contents. It may be refused.
        let _ = unsafe {
            rustix::mm::madvise(start, before + size_of_val(values), rustix::mm::Advice::LinuxHugepage)
        };
    }
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn ask_for_huge_pages<T>(_: &mut [T]) {}

/// Zeros that will be read before they are written. Fresh memory that is read first costs two page
/// faults for each page and interrupts the other cores, so this writes to it.
pub(crate) fn written_zeros<T: Pod>(count: usize) -> Result<Vec<T>> {
    let mut zeros: Vec<T> = zeros(count)?;
    for zero in zeros.iter_mut().step_by(PAGE / size_of::<T>()) {
        *zero = std::hint::black_box(T::zeroed());
    }
    Ok(zeros)
}

/// Flags that any thread may raise, all false.
pub(crate) fn flags(count: usize) -> Result<Vec<AtomicBool>> {
    collect((0..count).map(|_| AtomicBool::new(false)))
}

/// Makes room for `more` values.
#[inline]
pub(crate) fn reserve<T>(list: &mut Vec<T>, more: usize) -> Result<()> {
    list.try_reserve(more).map_err(|_| lacking::<T>(list.len().saturating_add(more)))
}

pub(crate) fn with_capacity<T>(count: usize) -> Result<Vec<T>> {
    let mut list = Vec::new();
    list.try_reserve_exact(count).map_err(|_| lacking::<T>(count))?;
    Ok(list)
}

pub(crate) fn collect<T>(values: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>> {
    let mut list = with_capacity(values.len())?;
    list.extend(values);
    Ok(list)
}

pub(crate) fn copy<T: Copy>(values: &[T]) -> Result<Vec<T>> {
    let mut list = with_capacity(values.len())?;
    list.extend_from_slice(values);
    Ok(list)
}

pub(crate) fn extend<T>(list: &mut Vec<T>, values: impl ExactSizeIterator<Item = T>) -> Result<()> {
    reserve(list, values.len())?;
    list.extend(values);
    Ok(())
}

/// Joins lists in parallel. Those that it owns are freed as it goes.
pub(crate) fn concatenate<T: Pod + Send>(lists: Vec<impl AsRef<[T]> + Send>) -> Result<Vec<T>> {
    let mut all = zeros(lists.iter().map(|list| list.as_ref().len()).sum())?;
    let mut rest = &mut all[..];
    let places: Vec<&mut [T]> =
        lists.iter().map(|list| rest.split_off_mut(..list.as_ref().len()).unwrap_or_default()).collect();
    parallel::for_each(places.into_iter().zip(lists), |(place, list)| place.copy_from_slice(list.as_ref()));
    Ok(all)
}

/// Checks that this many bytes could be had now, before code that cannot fail takes them piece by
/// piece: another crate's, or a parser's inner loop.
pub(crate) fn check_room(bytes: usize) -> Result<()> {
    // Not worth the margin, which a small model under a tight cap would be refused for.
    const TRIFLE: usize = 16 << 20;
    if bytes < TRIFLE { Ok(()) } else { probe(bytes) }
}

fn probe(bytes: usize) -> Result<()> {
    // For other threads, which go on allocating. glibc could serve a smaller block from what it has
    // set aside for this thread alone, and would take it as a hint about the sizes that follow.
    const MARGIN: usize = 64 << 20;
    // An allocation that is never used would be optimized away.
    std::hint::black_box(with_capacity::<u8>(bytes.saturating_add(MARGIN))?);
    Ok(())
}

/// For the pieces of a long job, by their numbers. It stops the job while there is still room for
/// its bookkeeping, which would otherwise be the first to find none.
pub(crate) fn check_room_for_piece(number: usize) -> Result<()> {
    const PIECES_A_CHECK: usize = 16;
    if number % PIECES_A_CHECK == PIECES_A_CHECK - 1 { probe(0) } else { Ok(()) }
}

/// A file's bytes as an encoder writes them.
#[derive(Default)]
pub(crate) struct Bytes(pub Vec<u8>);

impl std::io::Write for Bytes {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        reserve(&mut self.0, bytes.len()).map_err(std::io::Error::other)?;
        self.0.extend_from_slice(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

/// Checks for room for about what `serde_json` takes to hold this text as a tree, since it aborts without.
pub(crate) fn check_room_for_json(text: &[u8]) -> Result<()> {
    const OBJECT: usize = 640;
    // With its list's room to grow.
    const VALUE: usize = 2 * size_of::<serde_json::Value>();
    let objects = memchr::memchr_iter(b'{', text).count();
    let values = memchr::memchr2_iter(b'[', b',', text).count();
    check_room(
        text.len()
            .saturating_add(objects.saturating_mul(OBJECT))
            .saturating_add(values.saturating_mul(VALUE)),
    )
}
