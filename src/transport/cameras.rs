//! What a user has said about a camera.

use super::wire::{Reader, Wire, Writer, by_fields, damaged};
use crate::camera::{CameraBuilder, Distortion, Frustum, Intrinsics, Lens, Orbit, Place};
use crate::error::Result;

by_fields! {
    CameraBuilder { width, height, place, target, up, lens, skew, distortion, orthographic, zoom, near, far }
    Orbit { azimuth, elevation }
    Frustum { left, right, bottom, top, near, far }
    Intrinsics { fx, fy, cx, cy }
}

fn tagged(tag: u8, value: &impl Wire, writer: &mut Writer) -> Result<()> {
    tag.write(writer)?;
    value.write(writer)
}

impl Wire for Place {
    fn write(&self, writer: &mut Writer) -> Result<()> {
        match self {
            Self::Orbit(orbit) => tagged(0, orbit, writer),
            Self::Eye(eye) => tagged(1, eye, writer),
            Self::Pose(pose, eye) => tagged(2, pose, writer).and_then(|()| eye.write(writer)),
        }
    }

    fn read(reader: &mut Reader) -> Result<Self> {
        match reader.next::<u8>()? {
            0 => reader.next().map(Self::Orbit),
            1 => reader.next().map(Self::Eye),
            2 => Ok(Self::Pose(reader.next()?, reader.next()?)),
            _ => Err(damaged()),
        }
    }
}

impl Wire for Distortion {
    fn write(&self, writer: &mut Writer) -> Result<()> {
        self.is_fisheye().write(writer)?;
        writer.list(self.coefficients())
    }

    fn read(reader: &mut Reader) -> Result<Self> {
        let model = if reader.next()? { Self::fisheye } else { Self::opencv };
        model(&reader.next::<Vec<f64>>()?).map_err(|_| damaged())
    }
}

impl Wire for Lens {
    fn write(&self, writer: &mut Writer) -> Result<()> {
        match self {
            Self::Fov(degrees) => tagged(0, degrees, writer),
            Self::Frustum(frustum) => tagged(1, frustum, writer),
            Self::Intrinsics(intrinsics) => tagged(2, intrinsics, writer),
            Self::Matrix(matrix) => tagged(3, matrix, writer),
        }
    }

    fn read(reader: &mut Reader) -> Result<Self> {
        match reader.next::<u8>()? {
            0 => reader.next().map(Self::Fov),
            1 => reader.next().map(Self::Frustum),
            2 => reader.next().map(Self::Intrinsics),
            3 => reader.next().map(Self::Matrix),
            _ => Err(damaged()),
        }
    }
}
