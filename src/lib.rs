//! A software rasterizer: meshes to pictures with no GPU, and the same pixels on every CPU.
//!
//! ```
//! use frusta::{Camera, Renderer, Scene, Settings};
//!
//! let scene = Scene::open("assets/lighthouse.obj")?;
//! let camera = Camera::framing(&scene, 640, 480)?;
//! let picture = Renderer::new().render(&scene, &camera, &Settings::default())?;
//! picture.save(std::env::temp_dir().join("lighthouse.png"))?;
//! # Ok::<(), frusta::Error>(())
//! ```
//!
//! - A [`Scene`] comes from a file, through a [`Loader`] if it needs options, or from slices
//!   through [`Scene::builder`]. Threads can share it.
//! - A [`Camera`] is fitted to the scene, except for what its [`CameraBuilder`] is told.
//! - A [`Renderer`] draws in the current rayon pool: a [`Picture`], the caller's buffer, [`Maps`]
//!   of depth, ids and normals, or the caller's own shading of each [`SurfacePoint`].
//! - [`assert_matches_reference`] holds a picture against a file in a test.
//!
//! The default features, `cli` and `window`, are only for the program. A library user can turn them off.

mod camera;
#[cfg(feature = "cli")]
mod cli;
mod color;
mod compare;
mod error;
mod load;
mod output;
mod parallel;
mod picture;
mod pipeline;
mod render;
mod scene;
mod settings;
mod shade;
mod simd;
#[cfg(feature = "window")]
mod viewer;

pub use {glam, tobj};

pub use camera::{Camera, CameraBuilder, Frustum, Intrinsics, Viewpoint};
/// The program's entry point, which is no part of the library's interface.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main as run_program;
pub use color::Color;
pub use compare::assert_matches_reference;
pub use error::{Error, ErrorKind, Result};
pub use load::{Loader, SceneBuilder};
pub use picture::{Maps, Picture};
pub use render::{RENDER_VERSION, Renderer};
pub use scene::{Bounds, Scene};
pub use settings::{Background, Cull, Samples, Settings, Shading, SimdLevel};
pub use shade::SurfacePoint;
