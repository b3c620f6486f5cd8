//! Finding a camera's photograph, and reading it to draw over.

use frusta::{CameraReader, ErrorKind, Picture};
use serde_json::json;

use super::files::{colmap, nerf};
use crate::support::*;

fn save_grey(folder: &Folder, name: &str, [width, height]: [u32; 2], level: u8) {
    let rgba = [level, level, level, 255].repeat((width * height) as usize);
    folder.write(name, "");
    Picture::from_rgba(width, height, rgba).unwrap().save(folder.path(name)).unwrap();
}

#[test]
fn a_photograph_comes_at_its_cameras_size_from_the_copy_that_suits_it() {
    for (folder, cameras) in
        [(colmap("PINHOLE 64 48 40 40 32 24", &["a.png"]), "sparse"), (nerf(json!({}), json!({})), "c.json")]
    {
        let open = |reader: CameraReader| {
            let picture = reader.open(folder.path(cameras))?.cameras()[0].open_photograph()?;
            Ok::<_, frusta::Error>((picture.width(), picture.height(), picture.pixel(3, 3)[0]))
        };
        assert!(open(CameraReader::new()).unwrap_err().to_string().contains("a.png' was not found"));
        save_grey(&folder, "images_4/a.png", [16, 12], 40);
        assert_eq!(open(CameraReader::new()).unwrap(), (64, 48, 40));
        save_grey(&folder, "images/a.png", [64, 48], 10);
        assert_eq!(open(CameraReader::new().scale(0.5)).unwrap(), (32, 24, 10));
        assert_eq!(open(CameraReader::new().scale(0.25)).unwrap(), (16, 12, 40));

        let elsewhere = || CameraReader::new().photos(folder.path("other"));
        assert!(open(elsewhere()).unwrap_err().to_string().contains("no such folder"));
        save_grey(&folder, "other/a.jpg", [64, 48], 128);
        assert_eq!(open(elsewhere()).unwrap(), (64, 48, 128));
        assert!(
            elsewhere().open(folder.path(cameras)).unwrap().sources().contains(&folder.path("other/a.jpg"))
        );
        save_grey(&folder, "other/a.png", [48, 64], 0);
        let error = open(elsewhere()).unwrap_err().to_string();
        assert!(error.ends_with("a.png: the picture is 48x64, and would be stretched at 64x48"), "{error}");
    }
}

#[test]
fn resizing_averages_light_and_keeps_the_shape() {
    let checks = |a: [u8; 4], b: [u8; 4]| Picture::from_rgba(2, 2, [a, b, b, a].concat()).unwrap();
    assert_close(checks([255; 4], [0, 0, 0, 255]).resized(1, 1).unwrap().pixel(0, 0), [byte(0.5); 3], 0.6);
    assert_eq!(checks([200, 0, 0, 255], [0, 255, 0, 0]).resized(1, 1).unwrap().pixel(0, 0), [200, 0, 0, 128]);
    let larger = checks([255; 4], [0, 0, 0, 255]).resized(4, 4).unwrap();
    assert_close(larger.pixel(1, 0), [byte(0.75); 3], 0.6);

    let odd = || Picture::from_rgba(101, 75, vec![77; 4 * 101 * 75]).unwrap();
    assert!(odd().resized(50, 38).unwrap().rgba().iter().all(|&byte| byte == 77));
    for [width, height] in [[50, 40], [75, 101], [0, 0]] {
        assert_eq!(odd().resized(width, height).unwrap_err().kind(), ErrorKind::Usage);
    }
}

#[test]
fn exif_turns_an_ordinary_picture_but_not_a_cameras_photograph() {
    let folder = colmap("PINHOLE 32 16 40 40 16 8", &["a.jpg"]);
    // Only the top-left corner is white.
    let rgba = (0..32 * 16)
        .flat_map(|pixel| if pixel % 32 < 8 && pixel / 32 < 8 { [255; 4] } else { [0, 0, 0, 255] });
    Picture::from_rgba(32, 16, rgba.collect()).unwrap().save(folder.path("plain.jpg")).unwrap();
    let plain = folder.read("plain.jpg");

    // Where that corner shows, by the sides that EXIF gives to the first row and the first column.
    let corners = [[0, 0], [31, 0], [31, 15], [0, 15], [0, 0], [15, 0], [15, 31], [0, 31]];
    for (orientation, [x, y]) in (1..).zip(corners) {
        let exif = b"\xff\xe1\0\x22Exif\0\0MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0";
        folder.write(
            "images/a.jpg",
            [&plain[..2], exif, &[orientation, 0, 0, 0, 0, 0, 0], &plain[2..]].concat(),
        );
        let upright = Picture::open_upright(folder.path("images/a.jpg")).unwrap();
        assert_eq!(upright.width(), if orientation < 5 { 32 } else { 16 });
        assert!(upright.pixel(x, y)[0] > 240, "{orientation}");

        let file = CameraReader::new().open(folder.path("sparse")).unwrap();
        assert!(file.cameras()[0].open_photograph().unwrap() == folder.picture("plain.jpg"));
    }
}
