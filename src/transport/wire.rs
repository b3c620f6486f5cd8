//! Values as bytes, one after another.

use std::any::Any;
use std::collections::HashMap;

use bytemuck::Pod;
use glam::{Affine2, DAffine3, DMat3, DMat4, DVec3, Vec2, Vec3, Vec4};

use crate::error::{Error, Result};
use crate::memory;

pub(super) fn damaged() -> Error {
    Error::invalid("the bytes are damaged")
}

pub(super) trait Wire: Sized {
    fn write(&self, writer: &mut Writer) -> Result<()>;
    fn read(reader: &mut Reader) -> Result<Self>;

    fn write_all(values: &[Self], writer: &mut Writer) -> Result<()> {
        values.iter().try_for_each(|value| value.write(writer))
    }

    fn read_all(count: usize, reader: &mut Reader) -> Result<Vec<Self>> {
        let mut values = Vec::new();
        for _ in 0..count {
            memory::reserve(&mut values, 1)?;
            values.push(Self::read(reader)?);
        }
        Ok(values)
    }
}

#[derive(Default)]
pub(super) struct Writer {
    pub bytes: Vec<u8>,
    /// The shared values that have been written, by their addresses.
    numbers: HashMap<usize, usize>,
}

pub(super) struct Reader<'a> {
    rest: &'a [u8],
    shared: Vec<Box<dyn Any>>,
}

impl Writer {
    pub fn bytes(&mut self, bytes: &[u8]) -> Result<()> {
        memory::reserve(&mut self.bytes, bytes.len())?;
        self.bytes.extend_from_slice(bytes);
        Ok(())
    }

    pub fn list<T: Wire>(&mut self, values: &[T]) -> Result<()> {
        values.len().write(self)?;
        T::write_all(values, self)
    }

    /// Writes the value at an address the first time, and after that only its number.
    pub fn shared(&mut self, address: usize, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let known = self.numbers.get(&address).copied();
        known.write(self)?;
        if known.is_none() {
            write(self)?;
            self.numbers.insert(address, self.numbers.len());
        }
        Ok(())
    }
}

impl<'a> Reader<'a> {
    pub fn new(rest: &'a [u8]) -> Self {
        Self { rest, shared: Vec::new() }
    }

    pub fn next<T: Wire>(&mut self) -> Result<T> {
        T::read(self)
    }

    fn bytes(&mut self, count: usize) -> Result<&'a [u8]> {
        self.rest.split_off(..count).ok_or_else(damaged)
    }

    pub fn shared<T: Any + Clone>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if let Some(number) = self.next::<Option<usize>>()? {
            return self
                .shared
                .get(number)
                .and_then(|value| value.downcast_ref())
                .cloned()
                .ok_or_else(damaged);
        }
        let value = read(self)?;
        self.shared.push(Box::new(value.clone()));
        Ok(value)
    }

    fn plain<T: Pod>(&mut self, count: usize) -> Result<Vec<T>> {
        let bytes = self.bytes(count.saturating_mul(size_of::<T>()))?;
        let mut values = memory::zeros(count)?;
        bytemuck::cast_slice_mut(&mut values).copy_from_slice(bytes);
        Ok(values)
    }
}

/// Types that any bytes are a value of.
macro_rules! plain {
    ($($type:ty),*) => {$(
        impl Wire for $type {
            fn write(&self, writer: &mut Writer) -> Result<()> {
                writer.bytes(bytemuck::bytes_of(self))
            }

            fn read(reader: &mut Reader) -> Result<Self> {
                reader.bytes(size_of::<Self>()).map(bytemuck::pod_read_unaligned)
            }

            fn write_all(values: &[Self], writer: &mut Writer) -> Result<()> {
                writer.bytes(bytemuck::cast_slice(values))
            }

            fn read_all(count: usize, reader: &mut Reader) -> Result<Vec<Self>> {
                reader.plain(count)
            }
        }
    )*};
}
plain!(u8, u32, i32, usize, f32, f64, [u32; 3], [i16; 4], Vec2, Vec3, Vec4, DVec3, DMat3, DMat4, DAffine3);

/// Structs, by all their fields.
macro_rules! by_fields {
    ($($type:ty { $($field:ident),* $(,)? })*) => {$(
        impl Wire for $type {
            fn write(&self, writer: &mut Writer) -> Result<()> {
                $(self.$field.write(writer)?;)*
                Ok(())
            }

            fn read(reader: &mut Reader) -> Result<Self> {
                Ok(Self { $($field: reader.next()?),* })
            }
        }
    )*};
}
pub(super) use by_fields;

/// Enums without fields, by all their variants in order.
macro_rules! by_variants {
    ($($type:ty { $($variant:ident),* })*) => {$(
        impl Wire for $type {
            fn write(&self, writer: &mut Writer) -> Result<()> {
                match self {
                    $(Self::$variant)|* => (*self as u8).write(writer),
                }
            }

            fn read(reader: &mut Reader) -> Result<Self> {
                [$(Self::$variant),*].get(usize::from(reader.next::<u8>()?)).copied().ok_or_else(damaged)
            }
        }
    )*};
}
pub(super) use by_variants;

by_fields! {
    std::ops::Range<u32> { start, end }
    Affine2 { matrix2, translation }
    glam::Mat2 { x_axis, y_axis }
}

impl Wire for bool {
    fn write(&self, writer: &mut Writer) -> Result<()> {
        u8::from(*self).write(writer)
    }

    fn read(reader: &mut Reader) -> Result<Self> {
        Ok(reader.next::<u8>()? != 0)
    }
}

impl<T: Wire> Wire for Option<T> {
    fn write(&self, writer: &mut Writer) -> Result<()> {
        self.is_some().write(writer)?;
        T::write_all(self.as_slice(), writer)
    }

    fn read(reader: &mut Reader) -> Result<Self> {
        reader.next::<bool>()?.then(|| reader.next()).transpose()
    }
}

impl<T: Wire> Wire for [T; 2] {
    fn write(&self, writer: &mut Writer) -> Result<()> {
        T::write_all(self, writer)
    }

    fn read(reader: &mut Reader) -> Result<Self> {
        Ok([reader.next()?, reader.next()?])
    }
}

impl<T: Wire> Wire for Vec<T> {
    fn write(&self, writer: &mut Writer) -> Result<()> {
        writer.list(self)
    }

    fn read(reader: &mut Reader) -> Result<Self> {
        T::read_all(reader.next()?, reader)
    }
}

impl Wire for String {
    fn write(&self, writer: &mut Writer) -> Result<()> {
        writer.list(self.as_bytes())
    }

    fn read(reader: &mut Reader) -> Result<Self> {
        Self::from_utf8(reader.next()?).map_err(|_| damaged())
    }
}

impl Wire for std::path::PathBuf {
    fn write(&self, writer: &mut Writer) -> Result<()> {
        writer.list(self.to_string_lossy().as_bytes())
    }

    fn read(reader: &mut Reader) -> Result<Self> {
        reader.next::<String>().map(Self::from)
    }
}
