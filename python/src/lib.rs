//! `frusta._native`: the library's types, for the Python package to wrap. That checks and converts
//! the arguments, so arrays arrive here contiguous and of the right type.

mod arrays;
mod backing;
mod camera;
mod draw;
mod environment;
mod errors;
mod material;
mod mesh;
mod motion;
mod pyrender;
mod saving;
mod scene;
mod workers;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::backing::Backing;
    #[pymodule_export]
    use crate::camera::{Camera, read_cameras};
    #[pymodule_export]
    use crate::draw::{Settings, draw, encode_png, save_picture};
    #[pymodule_export]
    use crate::environment::Environment;
    #[pymodule_export]
    use crate::material::{Material, Texture, linear_color, parse_color};
    #[pymodule_export]
    use crate::mesh::Mesh;
    #[pymodule_export]
    use crate::motion::Motion;
    #[pymodule_export]
    use crate::pyrender::{drop_alpha, paint, smooth_normals};
    #[pymodule_export]
    use crate::saving::{save_animation, save_linear};
    #[pymodule_export]
    use crate::scene::{Light, Scene, load};
    #[pymodule_export]
    use crate::workers::{set_threads, thread_count, wait_for_work};

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
        module.add("RENDER_VERSION", frusta::RENDER_VERSION)
    }
}
