//! Generates everything in assets/: `cargo run --release --example assets`.

mod gears;
mod hall;
mod lighthouse;
mod model;
mod sky;
mod textures;
mod vases;

use std::path::Path;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("assets");
    lighthouse::build().save(&folder, "lighthouse")?;
    hall::build().save(&folder, "hall")?;
    gears::build().save(&folder, "gears")?;
    vases::save(&folder)?;
    sky::save(&folder)?;
    textures::save_all(&folder)
}
