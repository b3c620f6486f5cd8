//! DDS textures.

use super::{open_damaged, open_picture};
use crate::support::*;

/// `format` is the flags, the code, the bits a pixel and the four masks.
fn dds(width: u32, height: u32, format: [u32; 7], data: &[u8]) -> Vec<u8> {
    let mut fields = [0_u32; 32];
    fields[..5].copy_from_slice(&[u32::from_le_bytes(*b"DDS "), 124, 0x1007, height, width]);
    fields[19] = 32;
    fields[20..27].copy_from_slice(&format);
    fields.iter().flat_map(|field| field.to_le_bytes()).chain(data.iter().copied()).collect()
}

fn coded(width: u32, height: u32, code: &[u8; 4], data: &[u8]) -> Vec<u8> {
    dds(width, height, [4, u32::from_le_bytes(*code), 0, 0, 0, 0, 0], data)
}

fn dx10(width: u32, height: u32, format: u32, data: &[u8]) -> Vec<u8> {
    let extension = [format, 3, 0, 1, 0].map(u32::to_le_bytes);
    coded(width, height, b"DX10", &[extension.as_flattened(), data].concat())
}

/// A block of 16 bytes from values and their widths in bits, lowest first.
fn packed(fields: &[(u128, u32)]) -> Vec<u8> {
    fields.iter().rev().fold(0, |bits, &(value, width)| bits << width | value).to_le_bytes().to_vec()
}

/// A block of BC1 in which every pixel has the first colour.
fn color_block(rgb565: u16) -> Vec<u8> {
    [&rgb565.to_le_bytes()[..], &[0; 6]].concat()
}

fn channel_block(value: u8) -> Vec<u8> {
    vec![value, 0, 0, 0, 0, 0, 0, 0]
}

#[test]
fn every_block_compression_gives_its_colour() {
    let orange = color_block(0xfc00);
    // Mode 6 has ends of seven bits and a shared lowest one, and mode 11 has plain ends of ten bits.
    let bc7 = packed(&[(1 << 6, 7), (100, 14), (50, 14), (25, 14), (64, 14)]);
    let bc6h = packed(&[(3, 5), (495, 10), (429, 10), (0, 10)]);
    for (codes, formats, block, wanted) in [
        (&[b"DXT1"][..], 70..=72, orange.clone(), [255, 130, 0, 255]),
        (&[b"DXT1"], 71..=71, vec![0, 0, 1, 0, 255, 255, 255, 255], [0; 4]),
        (&[b"DXT3"], 73..=75, [vec![0x55; 8], orange.clone()].concat(), [255, 130, 0, 85]),
        (&[b"DXT5"], 76..=78, [channel_block(77), orange.clone()].concat(), [255, 130, 0, 77]),
        (&[b"ATI1", b"BC4U"], 79..=80, channel_block(77), [77, 77, 77, 255]),
        (&[b"BC4S"], 81..=81, channel_block(127), [255; 4]),
        (&[b"ATI2", b"BC5U"], 82..=83, [channel_block(77), channel_block(9)].concat(), [77, 9, 0, 255]),
        (&[b"BC5S"], 84..=84, [channel_block(0), channel_block(0x81)].concat(), [128, 0, 0, 255]),
        (&[], 94..=95, bc6h, [255, 64, 0, 255]),
        (&[], 97..=99, bc7, [200, 100, 50, 128]),
    ] {
        let legacy = codes.iter().map(|code| coded(4, 4, code, &block));
        for file in legacy.chain(formats.map(|format| dx10(4, 4, format, &block))) {
            assert_eq!(open_picture(&file).unwrap().rgba(), wanted.repeat(16));
        }
    }
    let premultiplied = coded(4, 4, b"DXT4", &[channel_block(165), color_block(0x0400)].concat());
    assert_eq!(open_picture(&premultiplied).unwrap().pixel(0, 0), [0, 201, 0, 165]);
}

#[test]
fn blocks_may_reach_past_the_image() {
    let blocks = [0xf800, 0x07e0, 0x001f, 0xffe0].map(color_block).concat();
    let picture = open_picture(&coded(5, 7, b"DXT1", &blocks)).unwrap();
    assert_eq!([picture.width(), picture.height()], [5, 7]);
    for (x, y) in (0..7).flat_map(|y| (0..5).map(move |x| (x, y))) {
        assert_eq!(picture.pixel(x, y), quadrants().pixel(x / 4 * 8, y / 4 * 8));
    }
    let cut = open_picture(&coded(5, 7, b"DXT1", &blocks[..31])).unwrap_err();
    assert!(cut.to_string().ends_with("image: the image is cut short"));
    assert!(open_picture(&coded(4, 4, b"UYVY", &blocks)).unwrap_err().to_string().contains("'UYVY'"));
}

#[test]
fn uncompressed_pixels_follow_their_masks() {
    let masked = |flags, bits, [red, green, blue, alpha]: [u32; 4], pixel: &[u8]| {
        dds(3, 2, [flags, 0, bits, red, green, blue, alpha], &pixel.repeat(6))
    };
    let typed = |format, pixel: &[u8]| dx10(3, 2, format, &pixel.repeat(6));
    let bgra = [0xff_0000, 0xff00, 0xff, 0xff00_0000];
    for (file, wanted) in [
        (masked(0x41, 32, bgra, &[1, 2, 3, 4]), [3, 2, 1, 4]),
        (masked(0x40, 32, bgra, &[1, 2, 3, 4]), [3, 2, 1, 255]),
        (masked(0x40, 24, [0xff, 0xff00, 0xff_0000, 0], &[1, 2, 3]), [1, 2, 3, 255]),
        (masked(0x40, 16, [0xf800, 0x7e0, 0x1f, 0], &[0, 0xfc]), [255, 130, 0, 255]),
        (masked(0x2_0000, 8, [0xff, 0, 0, 0], &[7]), [7, 7, 7, 255]),
        (masked(0x2_0001, 16, [0xff, 0, 0, 0xff00], &[7, 9]), [7, 7, 7, 9]),
        (masked(0x2, 8, [0, 0, 0, 0xff], &[7]), [255, 255, 255, 7]),
        (typed(29, &[1, 2, 3, 4]), [1, 2, 3, 4]),
        (typed(91, &[1, 2, 3, 4]), [3, 2, 1, 4]),
        (typed(115, &[0x21, 0x43]), [51, 34, 17, 68]),
        (typed(11, &[1, 1, 2, 2, 3, 3, 4, 4]), [1, 2, 3, 4]),
        (typed(10, &[0, 0x34, 0, 0x44, 0, 0xbc, 0, 0x3c]), [64, 255, 0, 255]),
        (typed(41, &0.2_f32.to_le_bytes()), [51, 51, 51, 255]),
    ] {
        assert_eq!(open_picture(&file).unwrap().rgba(), wanted.repeat(6));
    }
}

#[test]
fn two_channels_make_the_same_normal_map_as_three() {
    let folder = Folder::with(&[("m.obj", SQUARE), ("m.mtl", "newmtl a\nKd 0.8 0.8 0.8\nbump n")]);
    let shaded = |image: Vec<u8>| {
        folder.write("n", image);
        framed(&folder.scene("m.obj")).pixel(48, 36)
    };
    let three = shaded(dx10(1, 1, 28, &[204, 128, 230, 255]));
    let two = shaded(coded(4, 4, b"ATI2", &[channel_block(204), channel_block(128)].concat()));
    assert_close(two, three.map(f64::from), 1.0);
    assert!(three[0].abs_diff(shaded(dx10(1, 1, 28, &[128, 128, 255, 255]))[0]) > 3);
}

#[test]
fn any_bytes_are_blocks_and_a_damaged_header_is_no_panic() {
    let mut random = fastrand::Rng::with_seed(1);
    let noise: Vec<u8> = (0..128 * 128).map(|_| random.u8(..)).collect();
    for format in [71, 74, 77, 80, 81, 83, 84, 95, 96, 98] {
        assert_eq!(open_picture(&dx10(128, 128, format, &noise)).unwrap().width(), 128);
    }
    assert!(open_damaged(&dx10(9, 9, 98, &noise), 76..148) > 100);
    assert!(open_damaged(&dds(9, 9, [0x41, 0, 32, 0xff, 0xff00, 0xff_0000, 0], &noise), 4..108) > 100);
}
