//! Reading the numbers of a short line, eight digits at a time.

/// A longer line is declined.
const LONGEST_LINE: usize = 256;

/// The text from a line's keyword on. Its fixed size spares a check of bounds at every byte.
pub(super) type Window = [u8; LONGEST_LINE + 8];

#[derive(Clone, Copy)]
pub(super) struct Integer {
    pub value: i32,
    /// The eight bytes from its start.
    spelling: u64,
    length: usize,
}

pub(super) struct Cursor<'a> {
    window: &'a Window,
    /// Past the longest line it reads from the start again, and [`Self::line_end`] refuses the result.
    place: usize,
}

impl<'a> Cursor<'a> {
    /// At the first word from this place on.
    #[inline(always)]
    pub fn new(window: &'a Window, place: usize) -> Self {
        let mut cursor = Self { window, place };
        while cursor.take(b' ') {}
        cursor
    }

    #[inline(always)]
    fn rest(&self) -> &'a [u8] {
        &self.window[self.place % LONGEST_LINE..]
    }

    #[inline(always)]
    fn next_eight(&self) -> u64 {
        u64::from_le_bytes(self.rest().as_chunks().0[0])
    }

    /// Steps over this byte, if it is next.
    #[inline(always)]
    pub fn take(&mut self, byte: u8) -> bool {
        let is_next = self.rest()[0] == byte;
        if is_next {
            self.place += 1;
        }
        is_next
    }

    /// Its place, if the line ends there.
    #[inline(always)]
    pub fn line_end(&self) -> Option<usize> {
        (matches!(self.rest()[0], b'\n' | b'\r') && self.place < LONGEST_LINE).then_some(self.place)
    }

    /// Steps to the next word or the line's end, unless the word goes on.
    #[inline(always)]
    pub fn end_word(&mut self) -> Option<()> {
        if !self.take(b' ') {
            return self.line_end().map(drop);
        }
        while self.take(b' ') {}
        Some(())
    }

    /// A whole word.
    #[inline(always)]
    pub fn number(&mut self) -> Option<f64> {
        let start = self.place;
        let value = match self.short_decimal() {
            Some(value) => value,
            None => {
                self.place = start;
                let (value, length) = any_number(self.rest())?;
                self.place += length;
                value
            }
        };
        self.end_word().map(|()| value)
    }

    /// Such as -12.345678, sooner than `fast_float2` would. Both sides of the division are exact, so the
    /// quotient is the nearest number to what is written.
    #[inline(always)]
    fn short_decimal(&mut self) -> Option<f64> {
        const POWERS: [u32; 9] = [1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];
        const LEAST_INEXACT: u64 = 1 << f64::MANTISSA_DIGITS;
        let is_negative = self.rest()[0] == b'-';
        self.place += usize::from(is_negative);
        let (whole, _) = self.digits()?;
        self.take(b'.').then_some(())?;
        let (fraction, length) = self.digits()?;
        let scaled = u64::from(whole) * u64::from(POWERS[length]) + u64::from(fraction);
        let value = scaled as f64 / f64::from(POWERS[length]);
        let signed = f64::from_bits(value.to_bits() | u64::from(is_negative) << 63);
        (scaled < LEAST_INEXACT && self.rest()[0] <= b' ').then_some(signed)
    }

    #[inline(always)]
    pub fn integer(&mut self) -> Option<Integer> {
        let (start, spelling) = (self.place, self.next_eight());
        let value = if self.take(b'-') { -(self.digits()?.0 as i32) } else { self.digits()?.0 as i32 };
        Some(Integer { value, spelling, length: self.place - start })
    }

    /// One that is likely to repeat an earlier one, which is quicker to check than to read.
    #[inline(always)]
    pub fn integer_like(&mut self, Integer { value, spelling, length }: Integer) -> Option<i32> {
        let here = self.next_eight();
        let goes_on = || ((here >> (8 * length)) as u8).is_ascii_digit();
        if length < 8 && (here ^ spelling) << (64 - 8 * length) == 0 && !goes_on() {
            self.place += length;
            return Some(value);
        }
        self.integer().map(|integer| integer.value)
    }

    /// The value of one to eight digits, and their count. More are left for the caller to stumble on.
    #[inline(always)]
    fn digits(&mut self) -> Option<(u32, usize)> {
        const EACH_BYTE: u64 = u64::MAX / 255;
        let digits = self.next_eight() ^ (EACH_BYTE * u64::from(b'0'));
        // Adding 118 sets the top bit of a byte above 9. A carry only spoils bytes after the first such.
        let length =
            ((digits.wrapping_add(EACH_BYTE * 118) | digits) & (EACH_BYTE * 128)).trailing_zeros() / 8;
        let digits = digits.checked_shl(64 - 8 * length)?;
        let pairs = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
        let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
        self.place += length as usize;
        Some(((fours.wrapping_mul(10_000 << 32 | 1) >> 32) as u32, length as usize))
    }
}

#[inline(never)]
fn any_number(text: &[u8]) -> Option<(f64, usize)> {
    fast_float2::parse_partial(text).ok()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::padded;

    #[test]
    fn numbers_have_the_bits_that_the_standard_library_gives_them() {
        let mut random = fastrand::Rng::with_seed(3);
        for _ in 0..20_000 {
            let [whole, fraction] =
                [0; 2].map(|_| String::from_iter((0..random.u8(..11)).map(|_| random.digit(10))));
            let [sign, exponent] =
                [["", "-", "+"], ["", "", "e-3"]].map(|choices| choices[random.usize(..3)]);
            let word = format!("{sign}{whole}.{fraction}{exponent}");
            let value = Cursor::new(&padded(format!("{word}\n").as_bytes()), 0).number();
            assert_eq!(value.map(f64::to_bits), word.parse().ok().map(f64::to_bits), "{word}");
        }
    }

    #[test]
    fn a_line_is_read_right_or_declined_at_any_length() {
        for spaces in 230..270 {
            let line = format!("1.5{}2.25 3e1\n", " ".repeat(spaces));
            let window = padded(line.as_bytes());
            let mut cursor = Cursor::new(&window, 0);
            let mut read =
                || Some(([cursor.number()?, cursor.number()?, cursor.number()?], cursor.line_end()?));
            assert_eq!(read(), (line.len() <= LONGEST_LINE).then_some(([1.5, 2.25, 30.0], line.len() - 1)));
        }
    }
}
