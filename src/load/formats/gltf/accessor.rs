//! Accessors: from a buffer view's bytes to numbers.

use super::buffers::Buffers;
use super::json::Json;
use crate::error::Result;
use crate::load::limits;
use crate::memory::collect;

/// An accessor without a buffer view may have this many elements, however small the file.
const FREE_ZEROS: usize = 1 << 16;

/// The elements of one of the document's `accessors`. Components that it lacks come from `default`.
pub(super) fn read<const N: usize>(
    buffers: &Buffers,
    accessor: Json,
    default: [f64; N],
) -> Result<Vec<[f64; N]>> {
    let Accessor { count, dense, sparse } = Accessor::open(buffers, accessor)?;
    let mut elements = match dense {
        Some(dense) => {
            let mut elements = collect(std::iter::repeat_n(default, count))?;
            for (index, element) in elements.iter_mut().enumerate() {
                dense.read(index, element);
            }
            elements
        }
        None => collect(std::iter::repeat_n([0.0; N], count))?,
    };
    if let Some(Sparse { count, indices, values }) = sparse {
        for index in 0..count {
            let mut place = [0.0];
            indices.read(index, &mut place);
            let element = elements.get_mut(place[0] as usize);
            let element = element.ok_or_else(|| accessor.fault("has a sparse index out of range"))?;
            *element = default;
            values.read(index, element);
        }
    }
    Ok(elements)
}

/// An accessor whose bytes are all there.
struct Accessor<'a> {
    count: usize,
    /// `None` stands for zeros.
    dense: Option<Elements<'a>>,
    sparse: Option<Sparse<'a>>,
}

/// Values that replace some of an accessor's elements.
struct Sparse<'a> {
    count: usize,
    indices: Elements<'a>,
    values: Elements<'a>,
}

impl<'a> Accessor<'a> {
    fn open(buffers: &'a Buffers, json: Json) -> Result<Self> {
        let count = json.get("count").whole()?;
        limits::check(count as u64, limits::GLTF_ELEMENTS * 3, "elements in one accessor")?;
        let layout = Layout {
            component: Component::of(json)?,
            width: width(json.get("type"))?,
            normalized: json.get("normalized").flag()?,
        };

        let dense = match json.get("bufferView").present() {
            Some(view) => {
                let stride = view.follow("bufferViews")?.get("byteStride").whole_or(0)?;
                Some(Elements::open(buffers, json, layout, stride, count)?)
            }
            // Zeros take no room in the file, so its size is what bounds them.
            None if count > FREE_ZEROS && count > FREE_ZEROS + buffers.unpacked_length() => {
                return Err(json.fault("has more elements than the file has bytes"));
            }
            None => None,
        };
        let sparse =
            json.get("sparse").present().map(|sparse| Sparse::open(buffers, sparse, layout)).transpose()?;
        if sparse.as_ref().is_some_and(|sparse| sparse.count > count) {
            return Err(json.fault("replaces more elements than it has"));
        }
        Ok(Self { count, dense, sparse })
    }
}

impl<'a> Sparse<'a> {
    fn open(buffers: &'a Buffers, json: Json, layout: Layout) -> Result<Self> {
        let count = json.get("count").whole()?;
        let indices = json.get("indices");
        let index_layout = Layout { component: Component::of(indices)?, width: 1, normalized: false };
        Ok(Self {
            count,
            indices: Elements::open(buffers, indices, index_layout, 0, count)?,
            values: Elements::open(buffers, json.get("values"), layout, 0, count)?,
        })
    }
}

struct Elements<'a> {
    bytes: &'a [u8],
    layout: Layout,
    stride: usize,
}

impl<'a> Elements<'a> {
    /// `owner` has the `bufferView` and the `byteOffset`. A stride of 0 means tightly packed.
    fn open(buffers: &'a Buffers, owner: Json, layout: Layout, stride: usize, count: usize) -> Result<Self> {
        let view = buffers.view(owner.get("bufferView"))?;
        let offset = owner.get("byteOffset").whole_or(0)?;
        let size = layout.component.size() * layout.width;
        let stride = stride.max(size);
        let length = count.checked_sub(1).map_or(0, |gaps| gaps.saturating_mul(stride).saturating_add(size));
        let bytes = view.get(offset..).and_then(|rest| rest.get(..length));
        let bytes = bytes.ok_or_else(|| owner.fault("reaches past the end of its buffer view"))?;
        Ok(Self { bytes, layout, stride })
    }

    /// Sets as many of `numbers` as an element has components.
    #[inline]
    fn read(&self, index: usize, numbers: &mut [f64]) {
        let element = &self.bytes[index * self.stride..];
        let size = self.layout.component.size();
        for (k, number) in numbers.iter_mut().take(self.layout.width).enumerate() {
            *number = self.layout.number(&element[k * size..]);
        }
    }
}

#[derive(Clone, Copy)]
struct Layout {
    component: Component,
    /// Components in an element.
    width: usize,
    normalized: bool,
}

impl Layout {
    #[inline]
    fn number(&self, bytes: &[u8]) -> f64 {
        let two = || [bytes[0], bytes[1]];
        let four = || [bytes[0], bytes[1], bytes[2], bytes[3]];
        let scaled = |value: f64, one: f64| if self.normalized { (value / one).max(-1.0) } else { value };
        match self.component {
            Component::I8 => scaled((bytes[0] as i8).into(), 127.0),
            Component::U8 => scaled(bytes[0].into(), 255.0),
            Component::I16 => scaled(i16::from_le_bytes(two()).into(), 32767.0),
            Component::U16 => scaled(u16::from_le_bytes(two()).into(), 65535.0),
            Component::U32 => u32::from_le_bytes(four()).into(),
            Component::F32 => f32::from_le_bytes(four()).into(),
        }
    }
}

fn width(shape: Json) -> Result<usize> {
    Ok(match shape.text()? {
        "SCALAR" => 1,
        "VEC2" => 2,
        "VEC3" => 3,
        "VEC4" | "MAT2" => 4,
        "MAT3" => 9,
        "MAT4" => 16,
        _ => return Err(shape.is_not("one of glTF's types, such as VEC3")),
    })
}

#[derive(Clone, Copy)]
enum Component {
    I8,
    U8,
    I16,
    U16,
    U32,
    F32,
}

impl Component {
    fn of(owner: Json) -> Result<Self> {
        let code = owner.get("componentType");
        Ok(match code.whole()? {
            5120 => Self::I8,
            5121 => Self::U8,
            5122 => Self::I16,
            5123 => Self::U16,
            5125 => Self::U32,
            5126 => Self::F32,
            _ => return Err(code.is_not("one of glTF's component types")),
        })
    }

    #[inline]
    fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::U32 | Self::F32 => 4,
        }
    }
}
