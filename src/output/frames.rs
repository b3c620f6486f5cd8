//! An animation's frames, drawn a few at a time and handed on in order.

use crate::error::{Error, ErrorKind, Result};
use crate::parallel;
use crate::picture::Picture;

pub(super) struct Frames<'a> {
    /// At least one.
    pub count: usize,
    pub draw: &'a (dyn Fn(usize) -> Result<Picture> + Sync),
}

impl Frames<'_> {
    /// Gives `take` each frame, as `prepare` leaves it on any thread. They must have the size of the first,
    /// which the caller has drawn.
    pub fn in_order(
        &self,
        first: Picture,
        prepare: &(dyn Fn(Picture) -> Result<Vec<u8>> + Sync),
        take: &mut dyn FnMut(Vec<u8>) -> Result<()>,
    ) -> Result<()> {
        let size = (first.width, first.height);
        take(prepare(first)?)?;
        let draw = |frame: usize| {
            let picture = (self.draw)(frame)?;
            if (picture.width, picture.height) != size {
                let cause = format!(
                    "frame {frame} is {}x{}, and the first is {}x{}: they must have one size",
                    picture.width, picture.height, size.0, size.1
                );
                return Err(Error::new(ErrorKind::Usage, cause));
            }
            prepare(picture)
        };
        for some in parallel::pieces(self.count - 1, rayon::current_num_threads()) {
            for prepared in parallel::map(some, |earlier| draw(earlier + 1)) {
                take(prepared?)?;
            }
        }
        Ok(())
    }
}
