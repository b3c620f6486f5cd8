//! A scene as bytes, for another process that runs the same version.

mod check;
mod parts;
mod shared;
mod wire;

use wire::{Reader, Wire, Writer};

use crate::error::{Error, ErrorKind, Result};
use crate::scene::Scene;

const MAGIC: &[u8] = b"frusta scene, only for version ";

/// Numbers are in the sender's byte order.
const VERSION: &str = concat!(env!("CARGO_PKG_VERSION"), "\n");

impl Scene {
    /// The scene as bytes that [`from_bytes`](Self::from_bytes) makes an equal one of, with the same
    /// node ids. What it shares is sent once.
    ///
    /// This is for sending it to another process, and **not for storing it**: only the same version of
    /// frusta reads it.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let mut writer = Writer::default();
        writer.bytes(MAGIC)?;
        writer.bytes(VERSION.as_bytes())?;
        self.write(&mut writer)?;
        crc32fast::hash(&writer.bytes).write(&mut writer)?;
        Ok(writer.bytes)
    }

    /// The scene that [`to_bytes`](Self::to_bytes) of this version of frusta wrote. Anything else is an error.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let rest = bytes
            .strip_prefix(MAGIC)
            .ok_or_else(|| Error::invalid("these bytes are not a scene from frusta"))?;
        let Some(rest) = rest.strip_prefix(VERSION.as_bytes()) else {
            let cause = format!(
                "this scene was sent by another version than frusta {}: its bytes are for transport between equal versions",
                VERSION.trim_end()
            );
            return Err(Error::new(ErrorKind::Unsupported, cause));
        };
        let (rest, &sum) = rest.split_last_chunk().ok_or_else(wire::damaged)?;
        if crc32fast::hash(&bytes[..bytes.len() - sum.len()]) != u32::from_ne_bytes(sum) {
            return Err(wire::damaged());
        }
        Self::read(&mut Reader::new(rest))
    }
}
