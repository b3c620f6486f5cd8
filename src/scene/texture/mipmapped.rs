//! A texture with its mip levels, which lie one after another, each with its bottom row first.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::bitmap::Bitmap;
use super::decoder::{self, Decoder, Texel, TextureKind};
use super::narrow::Narrow;
use super::shrink::{bordered_count, mip_chain, size_of_level};

pub(crate) struct Texture {
    pub width: u32,
    pub height: u32,
    pub kind: TextureKind,
    pub level_count: usize,
    /// Where each level begins among the texels.
    pub level_starts: [i32; Self::MAX_LEVELS],
    /// It has `narrow` until it has `wide`.
    wide: OnceLock<Vec<Texel>>,
    narrow: Mutex<Option<Arc<Narrow>>>,
}

/// How a texture holds its texels at one moment.
pub(crate) enum Form<'a> {
    Wide(&'a [Texel]),
    Narrow(Arc<Narrow>),
}

impl Texture {
    /// The texel value of 1.0.
    pub const ONE: f32 = decoder::ONE;
    pub const MAX_SIDE: u32 = 16384;
    pub const MAX_LEVELS: usize = 16;

    /// So few texels in a scene are widened at once, since their memory matters less than the detour.
    pub const FEW_TEXELS: usize = 1 << 21;

    /// The image's sides are from 1 to [`Self::MAX_SIDE`]. `None` if there is not enough memory.
    pub fn new(image: Arc<Bitmap>, kind: TextureKind, starts_wide: bool) -> Option<Self> {
        let decoder = Decoder::new(image, kind);
        let size = decoder.size();
        if starts_wide || size[0].max(size[1]) < 4 {
            return Self::of_rows(size, kind, &|y, row| decoder.row(y, row));
        }
        Some(Self { narrow: Mutex::new(Some(Arc::new(Narrow::new(decoder)?))), ..Self::hollow(size, kind) })
    }

    /// From the rows of the finest level.
    pub fn of_rows(
        size: [usize; 2],
        kind: TextureKind,
        fill: &(dyn Fn(usize, &mut [Texel]) + Sync),
    ) -> Option<Self> {
        Some(Self { wide: mip_chain(size, fill)?.into(), ..Self::hollow(size, kind) })
    }

    fn hollow(size: [usize; 2], kind: TextureKind) -> Self {
        let [width, height] = size.map(|side| side as u32);
        let level_count = width.max(height).ilog2() as usize + 1;
        let mut level_starts = [0; Self::MAX_LEVELS];
        for level in 0..level_count {
            level_starts[level + 1] = level_starts[level] + bordered_count(size_of_level(size, level)) as i32;
        }
        Self {
            width,
            height,
            kind,
            level_count,
            level_starts,
            wide: OnceLock::new(),
            narrow: Mutex::default(),
        }
    }

    #[inline]
    pub fn form(&self) -> Form<'_> {
        if let Some(texels) = self.wide.get() {
            return Form::Wide(texels);
        }
        let narrow = self.narrow.lock().unwrap_or_else(PoisonError::into_inner).clone();
        narrow.map_or_else(|| Form::Wide(self.wide.wait()), Form::Narrow)
    }

    /// Counts what was spent on its narrow form, and widens it once that pays. Other threads do not wait
    /// for that, and without the memory it stays narrow.
    pub fn spend(&self, narrow: &Narrow, cost: usize) {
        if narrow.spend(cost)
            && let Some(texels) = narrow.widen()
        {
            self.wide.get_or_init(|| texels);
            *self.narrow.lock().unwrap_or_else(PoisonError::into_inner) = None;
        }
    }
}

impl std::fmt::Debug for Texture {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Texture({}x{}, {:?})", self.width, self.height, self.kind)
    }
}
