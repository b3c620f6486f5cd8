//! KTX2 images.

use frusta::{ErrorKind, Picture, Scene};

use crate::support::*;

const RGBA8: u32 = 43;
// Places in the file.
const WIDTH: usize = 20;
const FACES: usize = 36;
const SUPERCOMPRESSION: usize = 44;
const DESCRIPTOR: usize = 48;
const GLOBAL_DATA: usize = 64;
const FIRST_LEVEL: usize = 80;

fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(project(&format!("tests/suite/textures/{name}"))).unwrap()
}

fn open(file: &[u8]) -> frusta::Result<Picture> {
    let folder = Folder::new();
    folder.write("image", file);
    Picture::open(folder.path("image"))
}

fn word(file: &[u8], place: usize) -> usize {
    u32::from_le_bytes(*file[place..].first_chunk().unwrap()) as usize
}

fn patched(mut file: Vec<u8>, place: usize, bytes: &[u8]) -> Vec<u8> {
    file[place..][..bytes.len()].copy_from_slice(bytes);
    file
}

/// Of 2×2 pixels. Its data format descriptor is blank.
fn uncompressed(format: u32, level: &[u8], entries: &[&str]) -> Vec<u8> {
    let mut keys = Vec::new();
    for entry in entries {
        keys.extend((entry.len() as u32).to_le_bytes().iter().chain(entry.as_bytes()));
        keys.resize(keys.len().next_multiple_of(4), 0);
    }
    let [keys_length, level_length] = [keys.len() as u32, level.len() as u32];
    let header = [format, 1, 2, 2, 0, 0, 1, 1, 0, 104, 44, 148, keys_length, 0, 0, 0, 0];
    let index = [148 + keys_length, 0, level_length, 0, level_length, 0];
    let words: Vec<u8> = header.into_iter().chain(index).flat_map(u32::to_le_bytes).collect();
    [b"\xabKTX 20\xbb\r\n\x1a\n", &words[..], &[0; 44], &keys, level].concat()
}

#[test]
fn both_codecs_give_the_reference_transcoders_pixels() {
    for name in ["etc1s", "etc1s-alpha", "uastc", "uastc-zstd"] {
        let [ours, theirs] =
            ["ktx2", "decoded.png"].map(|end| open(&fixture(&format!("{name}.{end}"))).unwrap());
        assert_eq!((ours.width(), ours.height()), (45, 30));
        assert!(ours.rgba() == theirs.rgba(), "{name}");
    }
}

#[test]
fn a_second_slice_that_is_called_green_is_green() {
    for (name, place, channel) in [("etc1s-alpha", 47, 4), ("uastc-zstd", 31, 5)] {
        let file = fixture(&format!("{name}.ktx2"));
        let [red, .., alpha] = open(&file).unwrap().pixel(5, 8);
        let place = word(&file, DESCRIPTOR) + place;
        assert_eq!(open(&patched(file, place, &[channel])).unwrap().pixel(5, 8), [red, alpha, 0, 255]);
    }
}

#[test]
fn uncompressed_channels_follow_their_swizzle_orientation_and_alpha() {
    let bytes: Vec<u8> = (1..=16).collect();
    let first = |format, entries: &[&str]| open(&uncompressed(format, &bytes, entries)).unwrap().pixel(0, 0);
    let of_formats = [9, 16, 29, RGBA8].map(|format| first(format, &[]));
    assert_eq!(of_formats, [[1, 1, 1, 255], [1, 2, 0, 255], [1, 2, 3, 255], [1, 2, 3, 4]]);
    assert_eq!(first(RGBA8, &["KTXorientation\0rd\0", "KTXswizzle\0b0r1\0"]), [3, 0, 1, 255]);
    assert_eq!(first(16, &["KTXswizzle\0rrrg\0"]), [1, 1, 1, 2]);
    let turned = ["ld", "ru", "lu"].map(|way| first(RGBA8, &[&format!("KTXorientation\0{way}\0")])[0]);
    assert_eq!(turned, [5, 9, 13]);

    let premultiplied = patched(uncompressed(RGBA8, &[10, 20, 51, 51].repeat(4), &[]), 104 + 15, &[1]);
    assert_eq!(open(&premultiplied).unwrap().pixel(1, 1), [50, 100, 255, 51]);
}

#[test]
fn it_is_a_texture_in_an_mtl_and_in_a_gltf() {
    let folder = Folder::with(&[("m.obj", SQUARE), ("m.mtl", "newmtl a\nmap_Kd t.png")]);
    folder.write("t.png", uncompressed(29, &[0, 255, 255].repeat(4), &[]));
    assert_eq!(probe(&folder.scene("m.obj"), 0.2, 0.3), [0, 255, 255, 255]);
    let scene = Scene::open(project("tests/suite/models/ktx2.glb")).unwrap();
    assert_eq!((scene.texture_count(), scene.warnings().len()), (4, 0));
}

#[test]
fn faults_are_named() {
    let [etc1s, uastc, packed] = ["etc1s.ktx2", "uastc.ktx2", "uastc-zstd.ktx2"].map(fixture);
    let endpoints = word(&etc1s, GLOBAL_DATA) + 20 + 20 * word(&etc1s, 40);
    for (file, place, bytes, kind, cause) in [
        (&uastc, FACES, &[6][..], ErrorKind::Unsupported, "cube map"),
        (&uastc, 12, &[145], ErrorKind::Unsupported, "Vulkan format 145"),
        (&uastc, SUPERCOMPRESSION, &[3], ErrorKind::Unsupported, "supercompression scheme 3"),
        (&uastc, WIDTH, &[0, 0, 1], ErrorKind::Limit, "pixels on a side"),
        (&uastc, WIDTH, &[200], ErrorKind::Invalid, "cut short"),
        (&uastc, FIRST_LEVEL, &[255; 16], ErrorKind::Invalid, "cut short"),
        // The mode that is reserved.
        (&uastc, word(&uastc, FIRST_LEVEL), &[0x45], ErrorKind::Invalid, "UASTC data is damaged"),
        (&packed, WIDTH, &[200], ErrorKind::Invalid, "Zstandard data is damaged"),
        (&packed, word(&packed, FIRST_LEVEL), &[0], ErrorKind::Invalid, "Zstandard data is damaged"),
        (&etc1s, endpoints, &[0; 8], ErrorKind::Invalid, "ETC1S data is damaged"),
    ] {
        let error = open(&patched(file.clone(), place, bytes)).unwrap_err();
        assert!(error.kind() == kind && error.cause().contains(cause), "{cause}: {error}");
    }
    for length in [12, 90, 300, etc1s.len() - 1] {
        assert!(open(&etc1s[..length]).unwrap_err().cause().contains("cut short"), "{length}");
    }
}

#[test]
fn a_huffman_table_of_one_long_code_is_refused_before_it_is_used() {
    // One symbol. Of 21 lengths' own codes, only that for length 16 exists, and that symbol has it.
    let table: u128 = 1 | 21 << 14 | 1 << (19 + 3 * 20);
    let etc1s = fixture("etc1s.ktx2");
    let endpoints = word(&etc1s, GLOBAL_DATA) + 20 + 20 * word(&etc1s, 40);
    let bits = (0..4).flat_map(|_| (0..83).map(|bit| (table >> bit) as u8 & 1)).chain([1; 20]);
    let bytes: Vec<u8> = Vec::from_iter(bits)
        .chunks(8)
        .map(|bits| bits.iter().rev().fold(0, |byte, bit| 2 * byte + bit))
        .collect();
    let error = open(&patched(etc1s, endpoints, &bytes)).unwrap_err();
    assert!(error.cause().contains("its ETC1S data is damaged"), "{error}");
}
