//! What the compression extensions share: fallbacks, cargo features, and damaged data.

use serde_json::{Value, json};

use super::{Gltf, assert_is_sample, sample};
use crate::support::*;

/// Each with its cargo feature, and whether this build has that.
const CODECS: [(&str, &str, bool); 4] = [
    ("KHR_draco_mesh_compression", "draco", cfg!(feature = "draco")),
    ("EXT_meshopt_compression", "meshopt", cfg!(feature = "meshopt")),
    ("KHR_meshopt_compression", "meshopt", cfg!(feature = "meshopt")),
    ("KHR_texture_basisu", "ktx2", cfg!(feature = "ktx2")),
];

/// The sample, with the extension too. That points at a few bytes which no decoder accepts.
fn with_useless(name: &str) -> Gltf {
    let mut gltf = sample();
    let view = gltf.view(b"\xabKTX 20\xbb\r\n\x1a\n");
    let image = gltf.push("images", json!({"bufferView": view}));
    let (owner, extension) = match name {
        "KHR_draco_mesh_compression" => {
            (&mut gltf.json["meshes"][0]["primitives"][0], json!({"bufferView": view}))
        }
        "KHR_texture_basisu" => (&mut gltf.json["textures"][0], json!({"source": image})),
        _ => (
            &mut gltf.json["bufferViews"][0],
            json!({"buffer": 0, "byteLength": 4, "byteStride": 12, "count": 4, "mode": "ATTRIBUTES"}),
        ),
    };
    owner["extensions"] = json!({name: extension});
    gltf
}

/// Its error, or else its warnings.
fn complaint(gltf: &Gltf) -> String {
    parse(gltf.glb()).map_or_else(|error| error.to_string(), |scene| scene.warnings().concat())
}

#[test]
fn the_plain_form_is_read_unless_the_codec_is_required_or_alone() {
    for (name, feature, is_built) in CODECS {
        let both = with_useless(name);
        assert_is_sample(both.glb());

        let required = both.clone().with("extensionsRequired", json!([name]));
        let mut alone = both.with("buffers", json!([{"byteLength": 48}]));
        match feature {
            "draco" => alone.json["accessors"][0]["bufferView"] = Value::Null,
            "meshopt" => alone.json["bufferViews"][0]["buffer"] = 1.into(),
            _ => alone.json["textures"][0]["source"] = Value::Null,
        }
        let wanted = if is_built { "cut short".to_owned() } else { format!("--features {feature}") };
        for said in [complaint(&required), complaint(&alone)] {
            assert!(said.contains(&wanted), "{name}: {said}");
        }
    }
}

#[test]
fn a_texture_codec_that_is_not_read_is_named_unless_there_is_a_plain_image() {
    let mut gltf = sample();
    gltf.json["textures"][0]["extensions"] = json!({"EXT_texture_avif": {"source": 1}});
    assert_is_sample(gltf.glb());
    gltf.json["textures"][0]["source"] = Value::Null;
    assert!(gltf.warning().contains("EXT_texture_avif"));
}

#[test]
#[cfg(any(feature = "draco", feature = "meshopt"))]
fn a_compressed_model_bends_and_swells_like_its_plain_form() {
    let open = |name| frusta::Motion::open(project(&format!("tests/suite/models/tube-{name}.glb"))).unwrap();
    let plain = open("plain");
    for (name, is_built) in [("draco", cfg!(feature = "draco")), ("meshopt", cfg!(feature = "meshopt"))] {
        let Some(motion) = is_built.then(|| open(name)) else { continue };
        assert_eq!(motion.rest().warnings(), [""; 0]);
        for time in [0.0, 0.4, 1.0] {
            let [ours, theirs] = [&motion, &plain].map(|motion| motion.at(time).unwrap());
            assert_eq!(ours.triangle_count(), 144);
            assert!(ours.bounds().min.abs_diff_eq(theirs.bounds().min, 1e-3), "{name} at {time}");
            assert!(ours.bounds().max.abs_diff_eq(theirs.bounds().max, 1e-3), "{name} at {time}");

            let camera = frusta::Camera::framing(&theirs, 96, 72).unwrap();
            let [ours, theirs] = [ours, theirs].map(|scene| render(&scene, &camera, &Default::default()));
            let differing = ours.rgba().iter().zip(theirs.rgba()).filter(|(a, b)| a.abs_diff(**b) > 3);
            assert!(differing.count() < 60, "{name} at {time}");
        }
    }
}

/// Run as a program, since a panic that is caught is still printed.
#[test]
#[cfg(all(feature = "draco", feature = "meshopt", feature = "ktx2"))]
fn no_decoder_panics_at_damaged_data() {
    let (folder, mut random) = (Folder::new(), fastrand::Rng::with_seed(5));
    for name in ["draco.glb", "meshopt.glb", "ktx2.glb", "mesh.drc", "points.drc"] {
        let seed = std::fs::read(project(&format!("fuzz/seeds/{name}"))).unwrap();
        let start = seed.windows(4).position(|word| word == b"BIN\0").unwrap_or(6);
        for round in 0..100 {
            let mut bytes = seed.clone();
            for _ in 0..random.usize(1..4) {
                bytes[random.usize(start..seed.len())] ^= 1 << random.u8(..8);
            }
            folder.write(&format!("in/{}-{round}.glb", name.replace('.', "-")), bytes);
        }
    }
    let ran = folder.run("in --size 8x8 -o out/{name}.png");
    assert!(!ran.errors.contains("panicked") && ran.errors.contains("damaged"), "{}", ran.errors);
    assert!((100..500).contains(&folder.list("out").len()), "{}", ran.errors);
}
