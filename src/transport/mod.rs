//! Scenes and cameras as bytes, for another process that runs the same version.

mod cameras;
mod check;
mod materials;
mod parts;
mod shared;
mod wire;

use wire::{Reader, Wire, Writer};

use crate::camera::CameraBuilder;
use crate::error::{Error, ErrorKind, Result};
use crate::scene::Scene;

const VERSION: &str = env!("CARGO_PKG_VERSION");

impl Scene {
    /// The scene as bytes that [`from_bytes`](Self::from_bytes) makes an equal one of, with the same
    /// node ids. What it shares is sent once.
    ///
    /// This is for sending it to another process, and **not for storing it**: only the same version of
    /// frusta reads it.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        pack("scene", self)
    }

    /// The scene that [`to_bytes`](Self::to_bytes) of this version of frusta wrote. Anything else is an error.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        unpack("scene", bytes)
    }
}

impl CameraBuilder {
    /// Like [`Scene::to_bytes`], this is for transport between equal versions. A
    /// [`CameraFile`](crate::CameraFile) stores cameras.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        pack("camera", self)
    }

    /// The builder that [`to_bytes`](Self::to_bytes) of this version of frusta wrote.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        unpack("camera", bytes)
    }
}

fn opening(what: &str) -> String {
    format!("frusta {what}, only for version ")
}

/// Numbers are in the sender's byte order.
fn pack(what: &str, value: &impl Wire) -> Result<Vec<u8>> {
    let mut writer = Writer::default();
    writer.bytes(format!("{}{VERSION}\n", opening(what)).as_bytes())?;
    value.write(&mut writer)?;
    crc32fast::hash(&writer.bytes).write(&mut writer)?;
    Ok(writer.bytes)
}

fn unpack<T: Wire>(what: &str, bytes: &[u8]) -> Result<T> {
    let rest = bytes.strip_prefix(opening(what).as_bytes());
    let rest = rest.ok_or_else(|| Error::invalid(format!("these bytes are not a {what} from frusta")))?;
    let Some(rest) = rest.strip_prefix(format!("{VERSION}\n").as_bytes()) else {
        let cause = format!(
            "this {what} is not from frusta {VERSION}: its bytes are for transport between equal versions"
        );
        return Err(Error::new(ErrorKind::Unsupported, cause));
    };
    let (rest, &sum) = rest.split_last_chunk().ok_or_else(wire::damaged)?;
    if crc32fast::hash(&bytes[..bytes.len() - sum.len()]) != u32::from_ne_bytes(sum) {
        return Err(wire::damaged());
    }
    Reader::new(rest).next()
}
