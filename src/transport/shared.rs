//! The parts of a scene that several others may hold. Each is sent once, and checked when it arrives.

use std::sync::Arc;

use super::check;
use super::wire::{Reader, Wire, Writer, damaged};
use crate::error::Result;
use crate::scene::{Bitmap, Faces, Form, Geometry, Material, Mesh, Model, Shape, Texel, Texture};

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
            // The count of an image's channels, or 0 for the finest level with its border.
            match self.form() {
                Form::Narrow(narrow) => {
                    narrow.image().channels.write(writer)?;
                    writer.list(&narrow.image().bytes)
                }
                Form::Wide(texels) => {
                    0_usize.write(writer)?;
                    writer.list(&texels[..self.level_starts[1] as usize])
                }
            }
        })
    }

    fn read(reader: &mut Reader) -> Result<Self> {
        reader.shared(|reader| {
            let is_side = |side: &u32| (1..=Texture::MAX_SIDE).contains(side);
            let [width, height] = checked(reader.next::<[u32; 2]>()?, |sides| sides.iter().all(is_side))?;
            let [columns, rows] = [width as usize, height as usize];
            let kind = reader.next()?;
            let texture = match checked(reader.next::<usize>()?, |&channels| channels <= 4)? {
                0 => {
                    let texels =
                        checked(reader.next::<Vec<Texel>>()?, |all| all.len() == (columns + 2) * (rows + 2))?;
                    let row_at = |y: usize| &texels[(y + 1) * (columns + 2) + 1..][..columns];
                    Texture::of_rows([columns, rows], kind, &|y, row| row.copy_from_slice(row_at(y)))
                }
                channels => {
                    let bytes =
                        checked(reader.next::<Vec<u8>>()?, |all| all.len() == columns * rows * channels)?;
                    Texture::new(Arc::new(Bitmap { width, height, channels, bytes }), kind, false)
                }
            };
            texture.map(Self::new).ok_or_else(|| crate::memory::lacking::<Texel>(columns * rows))
        })
    }
}
