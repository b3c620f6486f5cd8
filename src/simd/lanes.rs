//! Sixteen of something outside the registers: values in memory, and sets of lanes.

pub(crate) const LANES: usize = 16;

/// How many entries a lane can pick among: what one AVX2 instruction can.
pub(crate) const TABLE: usize = 8;

/// A vector in memory, on a cache line of its own.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(64))]
pub(crate) struct Lanes<T>(pub [T; LANES]);

impl<T: Copy> Lanes<T> {
    pub const fn filled(value: T) -> Self {
        Self([value; LANES])
    }
}

impl<T> std::ops::Index<usize> for Lanes<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, lane: usize) -> &T {
        &self.0[lane % LANES]
    }
}

/// `std::array::from_fn` without the closure.
macro_rules! each {
    ($k:ident < 2 => $value:expr) => { $crate::simd::each!(@ $k, $value, 0 1) };
    ($k:ident < 3 => $value:expr) => { $crate::simd::each!(@ $k, $value, 0 1 2) };
    ($k:ident < 4 => $value:expr) => { $crate::simd::each!(@ $k, $value, 0 1 2 3) };
    ($k:ident < 16 => $value:expr) => { $crate::simd::each!(@ $k, $value, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15) };
    (@ $k:ident, $value:expr, $($index:literal)*) => { [$({ let $k: usize = $index; $value }),*] };
}
pub(crate) use each;

/// A bit for each lane. It iterates over those that are set, lowest first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct LaneSet(pub u32);

impl LaneSet {
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self((1 << LANES) - 1);

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    #[inline(always)]
    pub fn contains(self, lane: usize) -> bool {
        self.0 >> lane & 1 != 0
    }

    #[inline(always)]
    pub fn insert(&mut self, lane: usize) {
        self.0 |= 1 << lane;
    }

    /// The lowest lane, or 0 if there is none.
    #[inline(always)]
    pub fn first(self) -> usize {
        self.0.trailing_zeros() as usize % LANES
    }

    #[inline(always)]
    pub fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    #[inline(always)]
    pub fn within(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    #[inline(always)]
    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

impl Iterator for LaneSet {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let lane = (!self.is_empty()).then_some(self.first());
        self.0 &= self.0.wrapping_sub(1);
        lane
    }
}

/// The first sixteen values, with defaults for those that are lacking.
#[inline(always)]
pub(crate) fn sixteen<T: Copy + Default>(values: &[T]) -> [T; LANES] {
    match values.first_chunk() {
        Some(&whole) => whole,
        None => padded(values),
    }
}

/// Values that are too few to fill an array, followed by defaults.
#[cold]
pub(crate) fn padded<T: Copy + Default, const N: usize>(values: &[T]) -> [T; N] {
    std::array::from_fn(|place| values.get(place).copied().unwrap_or_default())
}
