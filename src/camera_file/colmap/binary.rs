//! cameras.bin and images.bin: a count and then records, all little-endian.

use super::records::{Lens, MODELS, Photograph};
use crate::error::{Error, ErrorKind, Result};

/// Two coordinates and an id.
const POINT_BYTES: u64 = 24;

pub(super) fn lenses(bytes: &[u8]) -> Result<Vec<Lens>> {
    let mut rest = Rest(bytes);
    (0..rest.u64()?).map(|_| rest.lens()).collect()
}

pub(super) fn photographs(bytes: &[u8]) -> Result<Vec<Photograph>> {
    let mut rest = Rest(bytes);
    (0..rest.u64()?).map(|_| rest.photograph()).collect()
}

fn cut_short() -> Error {
    Error::invalid("the file is cut short, or is not one of COLMAP's")
}

/// What is still to be read.
struct Rest<'a>(&'a [u8]);

impl<'a> Rest<'a> {
    fn take(&mut self, length: u64) -> Result<&'a [u8]> {
        self.0.split_off(..usize::try_from(length).unwrap_or(usize::MAX)).ok_or_else(cut_short)
    }

    fn array<const N: usize>(&mut self) -> Result<[u8; N]> {
        self.take(N as u64)?.try_into().map_err(|_| cut_short())
    }

    fn u32(&mut self) -> Result<u32> {
        self.array().map(u32::from_le_bytes)
    }

    fn u64(&mut self) -> Result<u64> {
        self.array().map(u64::from_le_bytes)
    }

    fn f64(&mut self) -> Result<f64> {
        self.array().map(f64::from_le_bytes)
    }

    fn lens(&mut self) -> Result<Lens> {
        let id = self.u32()?;
        let model_id = self.u32()?;
        let Some(model) = MODELS.get(model_id as usize) else {
            let cause = format!(
                "camera {id} has model {model_id}, and frusta knows COLMAP's models up to {}",
                MODELS.len() - 1
            );
            return Err(Error::new(ErrorKind::Unsupported, cause));
        };
        let size = [self.u64()?, self.u64()?].map(|side| u32::try_from(side).unwrap_or(u32::MAX));
        let parameters = (0..model.parameter_count).map(|_| self.f64()).collect::<Result<_>>()?;
        Ok(Lens { id, model, size, parameters })
    }

    fn photograph(&mut self) -> Result<Photograph> {
        let id = self.u32()?;
        let mut pose = [0.0; 7];
        for number in &mut pose {
            *number = self.f64()?;
        }
        let lens = self.u32()?;
        let length = memchr::memchr(0, self.0).ok_or_else(cut_short)?;
        let name = String::from_utf8_lossy(&self.take(length as u64 + 1)?[..length]).into_owned();
        let point_count = self.u64()?;
        self.take(point_count.saturating_mul(POINT_BYTES))?;
        Ok(Photograph { id, pose, lens, name })
    }
}
