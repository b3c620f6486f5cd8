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
//! - [`Scene::add`] places a [`Mesh`], a [`Light`] or another scene as a node, which can then move.
//!   A mesh can take new vertices, and a [`Material`] made in code.
//! - A [`Motion`] is a glTF's animation, and gives a scene for any time.
//! - A [`Camera`] is fitted to the scene, except for what its [`CameraBuilder`] is told.
//!   A [`CameraFile`] holds those of COLMAP, NeRF or an earlier run, and a [`Distortion`] is a real lens.
//! - [`Settings`] say how it is drawn, and may light it with an [`Environment`].
//! - A [`Renderer`] draws in the current rayon pool: a [`Picture`], a [`Frame`] of any [`Output`]s,
//!   the caller's buffers, or the caller's own shading of each [`SurfacePoint`].
//! - Pictures and maps save themselves, and an [`Animation`] saves many pictures as one file.
//! - [`assert_matches_reference`] holds a picture against a file in a test, and a [`Difference`]
//!   compares any two.
//!
//! Of the default features, `cli` and `window` are only for the program, and a library user can turn them off.
//! `formats` is all of `3mf`, `collada`, `draco`, `fbx`, `ktx2` and `meshopt`, which each read what they name.
//! `fbx` needs a C compiler. Every other format is always read.
//!
//! Items that this documentation hides serve the program and the Python package, and may change in any release.

mod camera;
mod camera_file;
mod color;
mod compare;
mod environment;
mod error;
mod frame;
mod load;
mod memory;
mod output;
mod parallel;
mod picture;
mod pipeline;
mod pyramid;
mod render;
mod scene;
mod settings;
mod shade;
mod simd;
mod transport;

pub use {glam, tobj};

pub use camera::{Camera, CameraBuilder, Distortion, Frustum, Intrinsics, Viewpoint};
pub use camera_file::{CameraFile, CameraReader, StoredCamera};
pub use color::Color;
pub use compare::{Difference, StoredPicture, Tolerance, assert_matches_reference};
pub use environment::Environment;
pub use error::{Error, ErrorKind, Result};
pub use frame::{Frame, Output};
pub use load::{Coordinate, Input, Loader, MaterialBuilder, MeshBuilder, Motion, SceneBuilder, TextureMap};
#[doc(hidden)]
pub use output::write_whole;
pub use output::{Animation, AnimationFormat, MapFormat, PictureFormat};
pub use picture::{Maps, Picture};
pub use render::{RENDER_VERSION, Renderer};
pub use scene::{
    Alpha, Bounds, LayerMap, Light, LightKind, Material, Mesh, ModelCamera, NodeId, Scene, Thing, Wrap,
};
pub use settings::{Background, Cull, Lights, Pyrender, Samples, Settings, Shading, SimdLevel, Tone};
pub use shade::SurfacePoint;
