//! The flags that say how models are read.

use std::path::PathBuf;

use clap::Args;
use frusta::Loader;

use super::machine::Machine;
use super::optional::with;

#[derive(Args, Clone)]
#[command(next_help_heading = "Loading")]
pub(crate) struct LoadFlags {
    /// A colour texture for a model that has texture coordinates but no texture
    #[arg(long, value_name = "FILE")]
    pub texture: Option<PathBuf>,
    /// Where the file has no normals, edges sharper than this stay sharp [default: 40]
    #[arg(long, value_name = "DEGREES", allow_hyphen_values = true)]
    pub crease: Option<f32>,
    /// A glTF material variant, by name or by number from 0
    #[arg(long, value_name = "NAME")]
    pub variant: Option<String>,
    /// Read no file that a model names unless it is inside this folder
    #[arg(long, value_name = "DIR")]
    pub confine: Option<PathBuf>,
    /// Turn warnings into errors
    #[arg(long)]
    pub strict: bool,
}

impl LoadFlags {
    pub fn loader(&self, machine: &Machine) -> Loader {
        let loader = Loader::new().strict(self.strict).simd(machine.simd);
        let loader = with(loader, self.texture.clone(), Loader::texture);
        let loader = with(loader, self.variant.clone(), Loader::variant);
        with(with(loader, self.crease, Loader::crease), self.confine.clone(), Loader::confine)
    }
}
