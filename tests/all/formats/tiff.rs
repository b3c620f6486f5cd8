//! TIFF textures.

use super::{open_damaged, open_picture};

const BITS: u16 = 258;
const PHOTOMETRIC: u16 = 262;
const SAMPLES: u16 = 277;
const ROWS_PER_STRIP: u16 = 278;
const PLANAR: u16 = 284;
const COLOR_MAP: u16 = 320;
const TILE_WIDTH: u16 = 322;
const TILE_LENGTH: u16 = 323;
const EXTRA_SAMPLES: u16 = 338;
const SUBSAMPLING: u16 = 530;
const REFERENCE_BLACK_WHITE: u16 = 532;

/// A file whose fields are all of 16 bits, with its directory last. `chunks` are strips or tiles.
fn tiff(is_big: bool, [width, height]: [u16; 2], fields: &[(u16, &[u16])], chunks: &[Vec<u8>]) -> Vec<u8> {
    let short = |number: u16| if is_big { number.to_be_bytes() } else { number.to_le_bytes() };
    let long =
        |number: usize| if is_big { (number as u32).to_be_bytes() } else { (number as u32).to_le_bytes() };
    let mut file = [*if is_big { b"MM" } else { b"II" }, short(42), [0; 2], [0; 2]].concat();
    let mut offsets = Vec::new();
    for chunk in chunks {
        offsets.push(file.len() as u16);
        file.extend(chunk);
    }
    let lengths: Vec<u16> = chunks.iter().map(|chunk| chunk.len() as u16).collect();
    let places = if fields.iter().any(|field| field.0 == TILE_WIDTH) { [324, 325] } else { [273, 279] };
    let size = [width, height];
    let mut fields =
        [fields, &[(256, &size[..1]), (257, &size[1..]), (places[0], &offsets), (places[1], &lengths)]]
            .concat();
    fields.sort();

    let mut directory = short(fields.len() as u16).to_vec();
    for (tag, values) in fields {
        let mut bytes: Vec<u8> = values.iter().flat_map(|&value| short(value)).collect();
        if bytes.len() > 4 {
            let offset = long(file.len());
            file.append(&mut bytes);
            bytes.extend(offset);
        }
        bytes.resize(4, 0);
        directory.extend([&short(tag)[..], &short(3), &long(values.len()), &bytes].concat());
    }
    file.splice(4..8, long(file.len()));
    [file, directory, vec![0; 4]].concat()
}

fn pixels(file: &[u8]) -> Vec<[u8; 4]> {
    open_picture(file).unwrap().rgba().as_chunks().0.to_vec()
}

fn palette_color(index: usize) -> [u8; 4] {
    [255 - index as u8, (index * 7) as u8, 30, 255]
}

/// Of 5×3 pixels that count up, in two strips. Each byte of the palette is multiplied by `widening`.
fn with_palette(is_big: bool, bits: usize, widening: u16) -> Vec<u8> {
    let count = 1 << bits;
    let channel = |k: usize| (0..count).map(move |index| u16::from(palette_color(index)[k]) * widening);
    let map: Vec<u16> = (0..3).flat_map(channel).collect();
    let row = |y: usize| {
        let packed = (0..5).fold(0_u64, |packed, x| packed << bits | ((5 * y + x) % count) as u64);
        (packed << (64 - 5 * bits)).to_be_bytes()[..(5 * bits).div_ceil(8)].to_vec()
    };
    let fields = [(BITS, &[bits as u16][..]), (PHOTOMETRIC, &[3]), (ROWS_PER_STRIP, &[2]), (COLOR_MAP, &map)];
    tiff(is_big, [5, 3], &fields, &[[row(0), row(1)].concat(), row(2)])
}

#[test]
fn a_palette_is_read_at_every_depth() {
    for bits in [1, 2, 4, 8] {
        let wanted: Vec<[u8; 4]> = (0..15).map(|pixel| palette_color(pixel % (1 << bits))).collect();
        for (is_big, widening) in [(false, 257), (true, 256), (false, 1)] {
            assert_eq!(pixels(&with_palette(is_big, bits, widening)), wanted, "{bits} bits, by {widening}");
        }
    }
}

/// Of 7×5 pixels. Luma counts up, and Cr is 50 above neutral in every other unit.
fn with_chroma([across, down]: [usize; 2]) -> Vec<u8> {
    let unit = |column: usize, row: usize| {
        let luma = |k: usize| (100 + column * across + k % across + 7 * (row * down + k / across)) as u8;
        let cr = if (column + row).is_multiple_of(2) { 128 } else { 178 };
        (0..across * down).map(luma).chain([128, cr]).collect::<Vec<u8>>()
    };
    let strip = |row: usize| (0..7_usize.div_ceil(across)).flat_map(|column| unit(column, row)).collect();
    let strips: Vec<Vec<u8>> = (0..5_usize.div_ceil(down)).map(strip).collect();
    let subsampling = [across as u16, down as u16];
    let fields = [
        (BITS, &[8, 8, 8][..]),
        (PHOTOMETRIC, &[6]),
        (SAMPLES, &[3]),
        (ROWS_PER_STRIP, &subsampling[1..]),
        (SUBSAMPLING, &subsampling),
    ];
    tiff(across == 2, [7, 5], &fields, &strips)
}

#[test]
fn luma_and_chroma_are_read_at_every_subsampling() {
    for [across, down] in [[1, 1], [2, 1], [2, 2], [4, 1], [4, 2], [4, 4]] {
        let color = |pixel: usize| {
            let luma = 100 + pixel as u8;
            let is_grey = (pixel % 7 / across + pixel / 7 / down).is_multiple_of(2);
            if is_grey { [luma, luma, luma, 255] } else { [luma + 70, luma - 36, luma, 255] }
        };
        assert_eq!(
            pixels(&with_chroma([across, down])),
            (0..35).map(color).collect::<Vec<_>>(),
            "{across}x{down}"
        );
    }
    let video = [
        (BITS, &[8][..]),
        (PHOTOMETRIC, &[6]),
        (SAMPLES, &[3]),
        (SUBSAMPLING, &[1, 1]),
        (REFERENCE_BLACK_WHITE, &[16, 235, 128, 240, 128, 240]),
    ];
    assert_eq!(
        pixels(&tiff(false, [2, 1], &video, &[vec![16, 128, 128, 235, 128, 128]])),
        [[0, 0, 0, 255], [255; 4]]
    );
}

#[test]
fn grey_inks_and_planes_are_read() {
    let one_row = |width, fields: &[(u16, &[u16])], data: &[u8]| {
        pixels(&tiff(true, [width, 1], fields, &[data.to_vec()]))
    };
    assert_eq!(one_row(2, &[(PHOTOMETRIC, &[0])], &[0x80]), [[0, 0, 0, 255], [255; 4]]);
    assert_eq!(one_row(1, &[(BITS, &[4]), (PHOTOMETRIC, &[1])], &[0x30]), [[51, 51, 51, 255]]);
    let grey_and_alpha = [(BITS, &[16][..]), (PHOTOMETRIC, &[1]), (SAMPLES, &[2]), (EXTRA_SAMPLES, &[2])];
    assert_eq!(one_row(1, &grey_and_alpha, &[7, 0, 9, 0]), [[7, 7, 7, 9]]);
    let inks = [(BITS, &[8][..]), (PHOTOMETRIC, &[5]), (SAMPLES, &[4])];
    assert_eq!(one_row(1, &inks, &[255, 0, 54, 51]), [[0, 204, 160, 255]]);

    // The tiles reach past the image, to the right and below.
    let planes = [
        (BITS, &[8][..]),
        (PHOTOMETRIC, &[2]),
        (SAMPLES, &[3]),
        (PLANAR, &[2]),
        (TILE_WIDTH, &[16]),
        (TILE_LENGTH, &[16]),
    ];
    let tiles = [1, 2, 3, 4, 5, 6].map(|value| vec![value; 256]);
    let wanted = [[[1, 3, 5, 255]].repeat(3 * 16), [[2, 4, 6, 255]].repeat(3 * 2)].concat();
    assert_eq!(pixels(&tiff(false, [3, 18], &planes, &tiles)), wanted);
}

#[test]
fn a_damaged_directory_is_no_panic() {
    for file in [with_palette(false, 2, 257), with_chroma([2, 2]), with_chroma([1, 1])] {
        assert!(open_damaged(&file, file.len() - 130..file.len()) > 10);
    }
}
