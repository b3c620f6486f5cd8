//! Textures that Pillow writes, against what Pillow reads back.

use crate::support::*;

const SCRIPT: &str = r#"
from PIL import Image, ImageFilter
import io, random, struct
random.seed(1)
noise = Image.frombytes("RGBA", (45, 38), random.randbytes(45 * 38 * 4))
source = noise.filter(ImageFilter.GaussianBlur(2))
def save(name, mode, **options):
    (source.convert("RGB").quantize() if mode == "P" else source.convert(mode)).save(name, **options)
    Image.open(name).convert("RGBA").save(name + ".png")
for mode in ["1", "L", "LA", "P", "RGB", "RGBA", "CMYK", "YCbCr"]:
    for compression in ["tiff_lzw", "tiff_adobe_deflate", "packbits"]:
        save(f"{mode}-{compression}.tif", mode, compression=compression)
for mode in ["L", "RGB", "YCbCr"]:
    save(f"{mode}-jpeg.tif", mode, compression="jpeg")
for mode in ["L", "LA", "RGB", "RGBA"]:
    save(f"{mode}.dds", mode)

def save_bytes(name, data, original=None):
    open(name, "wb").write(data)
    Image.open(original or name).convert("RGBA").save(name + ".png")

# Any bytes are blocks. Bit 7 keeps BC7 from its reserved mode.
for dxgi in [71, 74, 77, 80, 83, 95, 98]:
    header = struct.pack("<4s4I56x2I4s40x5I", b"DDS ", 124, 0x1007, 38, 45, 32, 4, b"DX10", dxgi, 3, 0, 1, 0)
    blocks = [bytes([random.randrange(128, 256)]) + random.randbytes(15) for _ in range(120)]
    save_bytes(f"{dxgi}.dds", header + b"".join(blocks))

# Pillow does not subsample the JPEG inside a TIFF, so this wraps one that is.
jpeg = io.BytesIO()
source.convert("RGB").save(jpeg, "JPEG", subsampling="4:2:0")
fields = {256: 45, 257: 38, 258: 8, 259: 7, 262: 6, 273: 110, 277: 3, 279: jpeg.tell()}
directory = b"".join(struct.pack("<2H2I", tag, 3, 1, value) for tag, value in fields.items())
save_bytes("420-jpeg.tif", b"II*\0" + struct.pack("<IH", 8, 8) + directory + bytes(4) + jpeg.getvalue(), jpeg)
"#;

#[test]
#[ignore = "needs Python with Pillow"]
fn tiff_and_dds_are_read_as_pillow_reads_them() {
    let folder = Folder::with(&[("write.py", SCRIPT)]);
    folder.shell("python3 write.py");
    let names: Vec<String> =
        folder.list("").iter().filter_map(|name| name.strip_suffix(".png")).map(str::to_owned).collect();
    assert_eq!(names.len(), 39);
    for name in names {
        let ours = folder.picture(&name);
        let theirs = folder.picture(&format!("{name}.png"));
        let worst = ours.rgba().iter().zip(theirs.rgba()).map(|(ours, &theirs)| ours.abs_diff(theirs)).max();
        // JPEG decoders round, and spread chroma, each in their own way.
        let allowed = if name.contains("jpeg") { 5 } else { 1 };
        assert!(ours.width() == theirs.width() && worst <= Some(allowed), "{name} is {worst:?} away");
    }
}
