//! The parts of a scene that several others may hold. Each is sent once, and checked when it arrives.

use std::sync::Arc;

use super::check;
use super::wire::{Reader, Wire, Writer, damaged};
use crate::error::Result;
use crate::scene::{Faces, Geometry, Material, Mesh, Model, Shape, Texture};

fn address<T: ?Sized>(shared: &Arc<T>) -> usize {
    Arc::as_ptr(shared).addr()
}

fn checked<T>(value: T, is_sound: impl FnOnce(&T) -> bool) -> Result<T> {
    Some(value).filter(is_sound).ok_or_else(damaged)
}

impl Wire for Arc<Model> {
    fn write(&self, writer: &mut Writer) -> Result<()> {
        writer.shared(address(self), |writer| Model::write(self, writer))
    }

    fn read(reader: &mut Reader) -> Result<Self> {
        reader.shared(|reader| checked(reader.next()?, check::model).map(Self::new))
    }
}

impl Wire for Arc<[Material]> {
    fn write(&self, writer: &mut Writer) -> Result<()> {
        writer.shared(address(self), |writer| writer.list(self))
    }

    fn read(reader: &mut Reader) -> Result<Self> {
        reader.shared(|reader| {
            checked(reader.next::<Vec<Material>>()?, |list| list.iter().all(check::material)).map(Self::from)
        })
    }
}

impl Wire for Mesh {
    fn write(&self, writer: &mut Writer) -> Result<()> {
        writer.shared(self.address(), |writer| {
            let shape = self.shape();
            shape.geometry.write(writer)?;
            shape.bounds.write(writer)?;
            shape.bulk.write(writer)?;
            shape.vertex_count.write(writer)?;
            self.faces().is_some().write(writer)?;
            self.faces().map_or(Ok(()), |faces| faces.write(writer))
        })
    }

    fn read(reader: &mut Reader) -> Result<Self> {
        reader.shared(|reader| {
            let geometry: Geometry = checked(reader.next()?, check::geometry)?;
            let shape = Shape::new(geometry, reader.next()?, reader.next()?, reader.next()?);
            let is_sound =
                |faces: &Option<Faces>| faces.iter().all(|faces| check::faces(faces, &shape.geometry));
            let faces = checked(reader.next()?, is_sound)?;
            Ok(Self::new(shape, faces))
        })
    }
}

impl Wire for Arc<Texture> {
    fn write(&self, writer: &mut Writer) -> Result<()> {
        writer.shared(address(self), |writer| {
            [self.width, self.height].write(writer)?;
            self.kind.write(writer)?;
            writer.list(self.finest_level())
        })
    }

    fn read(reader: &mut Reader) -> Result<Self> {
        reader.shared(|reader| {
            let is_side = |side: &u32| (1..=Texture::MAX_SIDE).contains(side);
            let [width, height] = checked(reader.next::<[u32; 2]>()?, |sides| sides.iter().all(is_side))?;
            let kind = reader.next()?;
            let count = (width as usize + 2) * (height as usize + 2);
            let finest = checked(reader.next::<Vec<[i16; 4]>>()?, |texels| texels.len() == count)?;
            Texture::from_finest_level(width, height, kind, &finest)
                .map(Self::new)
                .ok_or_else(|| crate::memory::lacking::<u64>(count))
        })
    }
}
