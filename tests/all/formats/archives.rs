//! Models in gzip and ZIP files.

use std::io::Write;

use flate2::Compression;
use flate2::write::{DeflateEncoder, GzEncoder};
use frusta::ErrorKind;
use rawzip::{CompressionMethod, ZipArchiveWriter};

use crate::support::*;

const LIBRARY: &str = "newmtl a\nKd 1 1 1\nmap_Kd C:\\Users\\artist\\Tiles.PNG\n";

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn zip(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut archive = ZipArchiveWriter::new(&mut bytes);
    for &(name, content) in members {
        let (mut entry, config) =
            archive.new_file(name).compression_method(CompressionMethod::DEFLATE).start().unwrap();
        let mut writer = config.wrap(DeflateEncoder::new(&mut entry, Compression::fast()));
        writer.write_all(content).unwrap();
        let (encoder, descriptor) = writer.finish().unwrap();
        encoder.finish().unwrap();
        entry.finish(descriptor).unwrap();
    }
    archive.finish().unwrap();
    bytes
}

/// With the square's library and texture on disk.
fn textured_folder() -> Folder {
    let folder = Folder::with(&[("m.obj", SQUARE), ("m.mtl", LIBRARY)]);
    quadrants().save(folder.path("tiles.png")).unwrap();
    folder
}

#[test]
fn a_packed_model_gives_the_picture_of_the_plain_one() {
    let folder = textured_folder();
    let wanted = framed(&folder.scene("m.obj"));
    let (model, library, tiles) = (SQUARE.as_bytes(), LIBRARY.as_bytes(), &folder.read("tiles.png")[..]);
    let source = zip(&[("m.obj", model), ("m.mtl", library)]);
    let download = zip(&[
        ("__MACOSX/Square/._m.obj", b"\0\x05\x16\x07"),
        ("Square/licence.txt", b"CC0"),
        ("Square/M.stl", b"the same model"),
        ("Square/m.obj", model),
        ("Square/m.mtl", library),
        ("Other/pictures/tiles.png", tiles),
    ]);
    for bytes in [zip(&[("source/m.zip", &source), ("textures/tiles.png", tiles)]), gzip(&download), download]
    {
        let scene = parse(bytes).unwrap();
        assert!(framed(&scene) == wanted && scene.warnings().is_empty(), "{:?}", scene.warnings());
    }

    folder.write("packed/square.obj.gz", [gzip(&model[..30]), gzip(&model[30..]), vec![0; 9]].concat());
    folder.write("packed/m.mtl", LIBRARY);
    folder.write("packed/tiles.png", tiles);
    folder.ok("packed/square.obj.gz --size 96x72 -o {name}.png");
    assert!(folder.picture("square.png") == wanted);
    folder.write("packed/tiles.obj", TRIANGLE);
    folder.fails("packed/square.obj.gz packed/tiles.obj -o packed/{name}.png", "tiles.png");
    assert_eq!(folder.read("packed/tiles.png"), tiles);
}

#[test]
fn a_zipped_model_names_only_what_is_in_its_archive() {
    let folder = textured_folder();
    let library = format!("newmtl a\nmap_Kd {}\n", folder.path("tiles.png").display());
    folder.write("m.zip", zip(&[("m.obj", SQUARE.as_bytes()), ("m.mtl", library.as_bytes())]));
    let files = folder.list(".");
    let scene = folder.scene("m.zip");
    assert!(scene.texture_count() == 0 && scene.warnings()[0].contains("is not in the archive"));
    assert_eq!((scene.sources(), folder.list(".")), (&[folder.path("m.zip")][..], files));
}

#[test]
fn an_archive_that_cannot_be_opened_says_why() {
    let model = TRIANGLE.as_bytes();
    let plain = zip(&[("m.obj", model)]);
    let directory = plain.windows(4).position(|mark| mark == b"PK\x01\x02").unwrap();
    let changed = |place: usize, to: &[u8]| {
        let mut bytes = plain.clone();
        bytes[directory + place..][..to.len()].copy_from_slice(to);
        bytes
    };
    for (bytes, cause) in [
        (zip(&[("a.obj", model), ("b/c.ply", model)]), "holds 2 models ('a.obj', 'b/c.ply')"),
        (zip(&[("a.txt", model), ("b.txt", model)]), "holds no model"),
        (zip(&[]), "holds no model"),
        (zip(&[("a.png", model), ("scene.usdc", model)]), "scene.usdc: this is a USD file"),
        (zip(&[("in/m.obj", b"v 0 0 0\nf 1 2 3\n")]), "in/m.obj:2: vertex index 2"),
        (plain[..plain.len() - 30].to_vec(), "damaged or cut short"),
        (gzip(model)[..20].to_vec(), "damaged or cut short"),
        (changed(8, &[1]), "password"),
        (changed(10, &[14]), "packed by method"),
        (changed(16, &[0; 4]), "checksum"),
        (changed(24, &[0, 0, 0, 0x70]), "unpacked bytes are past the limit"),
        (gzip(&gzip(&gzip(&plain))), "4 archives, one inside another, are past the limit"),
    ] {
        let error = parse(bytes).unwrap_err().to_string();
        assert!(error.starts_with("nowhere/model") && error.contains(cause), "{error}");
    }
}

#[test]
fn a_gzip_bomb_is_refused() {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::best());
    encoder.write_all(&vec![b'\n'; 1 << 20]).unwrap();
    let error = parse(encoder.finish().unwrap().repeat(1 << 13)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert!(error.cause().contains("past the limit of 268435456"), "{error}");
}

#[test]
fn a_folder_gives_one_picture_for_each_stem_and_none_for_archives() {
    let off = "OFF 3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n";
    let folder =
        Folder::with(&[("in/a.obj", TRIANGLE), ("in/a.off", "bad"), ("in/b.off", off), ("in/b.xyz", "bad")]);
    folder.write("in/c.zip", zip(&[("c.obj", TRIANGLE.as_bytes())]));
    folder.write("in/d.obj.gz", gzip(TRIANGLE.as_bytes()));
    folder.ok("in --size 16x16 -o out/{name}.png");
    assert_eq!(folder.list("out"), ["a.png", "b.png"]);
}

#[test]
fn a_name_finds_the_member_that_it_means() {
    let folder = textured_folder();
    let wanted = framed(&folder.scene("m.obj"));
    let (tiles, other) =
        (folder.read("tiles.png"), std::fs::read(project("tests/suite/textures/plain.png")).unwrap());
    for (name, meant, not_meant) in [
        ("C:/art/red/t.png", "maps/red/t.png", "maps/blue/t.png"),
        ("t.png", "t.png", "T.png"),
        ("caf\u{e9}.png", "cafe\u{301}.png", "cafe.png"),
    ] {
        let library = format!("newmtl a\nKd 1 1 1\nmap_Kd {name}\n");
        let members = [
            ("m.obj", SQUARE.as_bytes()),
            ("m.mtl", library.as_bytes()),
            (not_meant, &other),
            (meant, &tiles),
        ];
        assert!(framed(&parse(zip(&members)).unwrap()) == wanted, "{name}");
    }
    let library = format!("newmtl a\nmap_Kd {}t.png\n", "a/".repeat(1 << 18));
    let scene = parse(zip(&[("m.obj", SQUARE.as_bytes()), ("m.mtl", library.as_bytes())])).unwrap();
    assert!(scene.warnings()[0].ends_with("is not in the archive"));
}

#[test]
fn a_model_that_is_left_out_gets_a_note() {
    let scene =
        parse(zip(&[("offset.xyz", b"1 2 3"), ("b/m.off", b"bad"), ("a/m.obj", TRIANGLE.as_bytes())]))
            .unwrap();
    assert!(
        scene.notes()[0].ends_with("'a/m.obj' is read, and not 'b/m.off', 'offset.xyz'"),
        "{:?}",
        scene.notes()
    );
}
