//! A DDS file's header, in its Direct3D 9 and 10 forms.

use super::blocks::Compression;
use super::plain::Plain;
use crate::error::{Error, ErrorKind, Result};
use crate::load::files::text;

const LENGTH: usize = 128;
/// With the extension that the code `DX10` announces.
const LENGTH_10: usize = 148;

// The flags of the pixel format.
const HAS_ALPHA: u32 = 0x1;
const ALPHA_ONLY: u32 = 0x2;
const HAS_CODE: u32 = 0x4;
const RGB: u32 = 0x40;
const LUMINANCE: u32 = 0x2_0000;

#[derive(Clone, Copy)]
pub(super) enum Layout {
    Blocks(Compression),
    Plain(Plain),
}

impl Layout {
    pub fn lacks_blue(self) -> bool {
        match self {
            Self::Plain(Plain::Masks(_, [red, green, blue, _])) => red != 0 && green != 0 && blue == 0,
            other => matches!(other, Self::Blocks(Compression::Bc5 { .. })),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Opacity {
    Straight,
    Premultiplied,
    /// Whatever the fourth channel holds.
    Opaque,
}

pub(super) struct Header {
    pub width: u32,
    pub height: u32,
    pub layout: Layout,
    pub opacity: Opacity,
}

impl Header {
    /// Also returns the data after it.
    pub fn parse(file: &[u8]) -> Result<(Self, &[u8])> {
        let field = |at: usize| {
            let bytes = file.get(at..).and_then(<[u8]>::first_chunk);
            bytes
                .map(|&bytes| u32::from_le_bytes(bytes))
                .ok_or_else(|| Error::invalid("the image is cut short"))
        };
        let flags = field(80)?;
        let code = field(84)?.to_le_bytes();
        let mut opacity = Opacity::Straight;
        let mut length = LENGTH;
        let layout = if flags & HAS_CODE == 0 {
            of_masks(flags, field(88)?, [field(92)?, field(96)?, field(100)?, field(104)?])?
        } else if &code == b"DX10" {
            length = LENGTH_10;
            opacity = match field(144)? & 7 {
                2 => Opacity::Premultiplied,
                3 => Opacity::Opaque,
                _ => Opacity::Straight,
            };
            of_dxgi_format(field(128)?)?
        } else {
            if matches!(&code, b"DXT2" | b"DXT4") {
                opacity = Opacity::Premultiplied;
            }
            of_code(code)?
        };
        let header = Self { width: field(16)?, height: field(12)?, layout, opacity };
        Ok((header, file.get(length..).unwrap_or_default()))
    }
}

fn unsupported(format: &str) -> Error {
    let cause =
        format!("the DDS format {format} is not read: save it as BC1 to BC7, or as plain RGB or RGBA");
    Error::new(ErrorKind::Unsupported, cause)
}

fn of_masks(flags: u32, bits: u32, [red, green, blue, alpha]: [u32; 4]) -> Result<Layout> {
    if !matches!(bits, 8 | 16 | 24 | 32) || flags & (RGB | LUMINANCE | ALPHA_ONLY) == 0 {
        return Err(unsupported(&format!("of {bits} bits with the flags {flags:#x}")));
    }
    let all = u32::MAX >> (32 - bits);
    let has_alpha = flags & (HAS_ALPHA | ALPHA_ONLY) != 0;
    let masks = if flags & RGB != 0 && green | blue != 0 {
        [red, green, blue, if has_alpha { alpha } else { 0 }]
    } else if flags & (RGB | LUMINANCE) != 0 {
        // Some writers put these masks outside the pixel.
        let or_usual = |mask: u32, usual: u32| if mask & all == 0 { usual } else { mask };
        let grey = or_usual(red, 0xff);
        [grey, grey, grey, if has_alpha { or_usual(alpha, 0xff00) } else { 0 }]
    } else {
        [0, 0, 0, alpha]
    };
    Ok(Layout::Plain(Plain::Masks(bits as usize / 8, masks.map(|mask| mask & all))))
}

fn of_code(code: [u8; 4]) -> Result<Layout> {
    of_dxgi_format(match &code {
        b"DXT1" => 71,
        b"DXT2" | b"DXT3" => 74,
        b"DXT4" | b"DXT5" => 77,
        b"ATI1" | b"BC4U" => 80,
        b"BC4S" => 81,
        b"ATI2" | b"BC5U" => 83,
        b"BC5S" => 84,
        // Direct3D 9's own numbers, for formats that masks cannot describe.
        [36, 0, 0, 0] => 11,
        [111, 0, 0, 0] => 54,
        [113, 0, 0, 0] => 10,
        [114, 0, 0, 0] => 41,
        [116, 0, 0, 0] => 2,
        [number, 0, 0, 0] => return Err(unsupported(&number.to_string())),
        _ => return Err(unsupported(&text::quoted(&code))),
    })
}

/// By `DXGI_FORMAT`. A format's typeless and sRGB variants hold the same bytes, and it is the use
/// of a texture that says whether they are colours.
fn of_dxgi_format(format: u32) -> Result<Layout> {
    let masks = |size: usize, masks: [u32; 4]| Layout::Plain(Plain::Masks(size, masks));
    Ok(match format {
        2 => Layout::Plain(Plain::Floats(4)),
        6 => Layout::Plain(Plain::Floats(3)),
        10 => Layout::Plain(Plain::Halves(4)),
        11 => Layout::Plain(Plain::Words),
        24 => masks(4, [0x3ff, 0xf_fc00, 0x3ff0_0000, 0xc000_0000]),
        27..=29 => masks(4, [0xff, 0xff00, 0xff_0000, 0xff00_0000]),
        35 => masks(4, [0xffff, 0xffff_0000, 0, 0]),
        41 => Layout::Plain(Plain::Floats(1)),
        48 | 49 => masks(2, [0xff, 0xff00, 0, 0]),
        54 => Layout::Plain(Plain::Halves(1)),
        56 => masks(2, [0xffff, 0xffff, 0xffff, 0]),
        60 | 61 => masks(1, [0xff, 0xff, 0xff, 0]),
        65 => masks(1, [0, 0, 0, 0xff]),
        70..=72 => Layout::Blocks(Compression::Bc1),
        73..=75 => Layout::Blocks(Compression::Bc2),
        76..=78 => Layout::Blocks(Compression::Bc3),
        79..=81 => Layout::Blocks(Compression::Bc4 { is_signed: format == 81 }),
        82..=84 => Layout::Blocks(Compression::Bc5 { is_signed: format == 84 }),
        85 => masks(2, [0xf800, 0x7e0, 0x1f, 0]),
        86 => masks(2, [0x7c00, 0x3e0, 0x1f, 0x8000]),
        87 | 90 | 91 => masks(4, [0xff_0000, 0xff00, 0xff, 0xff00_0000]),
        88 | 92 | 93 => masks(4, [0xff_0000, 0xff00, 0xff, 0]),
        94..=96 => Layout::Blocks(Compression::Bc6h { is_signed: format == 96 }),
        97..=99 => Layout::Blocks(Compression::Bc7),
        115 => masks(2, [0xf00, 0xf0, 0xf, 0xf000]),
        _ => return Err(unsupported(&format!("DXGI {format}"))),
    })
}
