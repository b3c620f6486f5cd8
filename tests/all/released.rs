//! A program that uses all of the released Rust interface. It must keep compiling, so lines are only
//! ever added here, when a release adds to the interface.

use std::error::Error as StdError;
use std::fmt::{Debug, Display};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::str::FromStr;

use clap::ValueEnum;
use frusta::glam::{DMat4, DVec3, Vec2, Vec3};
use frusta::{Background, Bounds, Camera, CameraBuilder, Color, Cull, Error, ErrorKind, Frustum, Intrinsics};
use frusta::{Loader, Maps, Picture, Renderer, Result, Samples, Scene, SceneBuilder, Settings, Shading};
use frusta::{SimdLevel, SurfacePoint, Viewpoint, tobj};

/// Each type has these traits, and all the automatic ones.
macro_rules! traits {
    ($($($type:ty),+: [$($bounds:tt)*];)*) => {$(
        const _: () = {
            const fn has<T: Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + $($bounds)*>() {}
            $(has::<$type>();)+
        };
    )*};
}

traits! {
    Scene: [];
    Renderer: [Default];
    CameraBuilder: [Clone];
    Loader, SceneBuilder<'static>: [Clone + Default];
    Camera, Maps: [Clone + PartialEq];
    Settings: [Clone + PartialEq + Default];
    Picture: [Clone + Eq];
    Error: [Clone + Display + StdError];
    Bounds, Frustum, Intrinsics, SurfacePoint: [Copy + PartialEq];
    ErrorKind: [Copy + Eq];
    Color: [Copy + Eq + Display + FromStr<Err = Error>];
    Background: [Copy + Eq + Default];
    Viewpoint: [Copy + Eq + ValueEnum];
    Cull, Samples, Shading: [Copy + Eq + Default + ValueEnum];
    SimdLevel: [Copy + Eq + Default + ValueEnum + Display];
}

/// Each item has this type. A generic function is listed once for each kind of argument.
macro_rules! items {
    ($($($item:expr),+ => $type:ty;)*) => { $($(const _: $type = $item;)+)* };
}

type Mesh<'a> = SceneBuilder<'a>;
type Triples<'a, T> = &'a [[T; 3]];

items! {
    frusta::RENDER_VERSION, Camera::MAX_SIDE => u32;
    frusta::assert_matches_reference => fn(&Picture, &'static str);
    frusta::assert_matches_reference => fn(&Picture, PathBuf);

    Scene::open => fn(&'static str) -> Result<Scene>;
    Scene::open => fn(PathBuf) -> std::result::Result<Scene, Error>;
    Scene::from_tobj => fn(&[tobj::Model], &[tobj::Material], &'static Path) -> Result<Scene>;
    Scene::builder => for<'a> fn(Triples<'a, f32>, Triples<'a, u32>) -> Mesh<'a>;
    Scene::bounds => fn(&Scene) -> Bounds;
    Scene::triangle_count => fn(&Scene) -> usize;
    Scene::warnings, Scene::objects => fn(&Scene) -> &[String];
    Scene::object_of => fn(&Scene, i32) -> Option<usize>;
    Scene::prepare => fn(&Scene);
    Bounds::center, Bounds::size => fn(Bounds) -> DVec3;

    Mesh::lines => fn(Mesh<'static>, &'static [[u32; 2]]) -> Mesh<'static>;
    Mesh::points => fn(Mesh<'static>, &'static [u32]) -> Mesh<'static>;
    Mesh::normals, Mesh::vertex_colors => fn(Mesh<'static>, &'static [[f32; 3]]) -> Mesh<'static>;
    Mesh::uvs => fn(Mesh<'static>, &'static [[f32; 2]]) -> Mesh<'static>;
    Mesh::color => fn(Mesh<'static>, Color) -> Mesh<'static>;
    Mesh::texture => fn(Mesh<'static>, &'static Picture) -> Mesh<'static>;
    Mesh::build => fn(&Mesh<'static>) -> Result<Scene>;

    Loader::new => fn() -> Loader;
    Loader::confine, Loader::texture => fn(Loader, &'static str) -> Loader;
    Loader::confine, Loader::texture => fn(Loader, PathBuf) -> Loader;
    Loader::crease => fn(Loader, f32) -> Loader;
    Loader::strict => fn(Loader, bool) -> Loader;
    Loader::open => fn(&Loader, String) -> Result<Scene>;
    Loader::open_all => fn(&Loader, [&'static str; 2]) -> Result<Scene>;
    Loader::open_all => fn(&Loader, &'static [PathBuf]) -> Result<Scene>;
    Loader::read => fn(&Loader, std::fs::File, PathBuf) -> Result<Scene>;

    Camera::framing => fn(&Scene, u32, u32) -> Result<Camera>;
    Camera::builder => fn(u32, u32) -> CameraBuilder;
    Camera::width, Camera::height => fn(&Camera) -> u32;
    Camera::eye => fn(&Camera) -> DVec3;
    Camera::frustum => fn(&Camera) -> Frustum;
    Camera::intrinsics => fn(&Camera) -> Option<Intrinsics>;
    Camera::view_from_world, Camera::clip_from_view, Camera::pose => fn(&Camera) -> DMat4;

    CameraBuilder::eye, CameraBuilder::target, CameraBuilder::up => fn(CameraBuilder, DVec3) -> CameraBuilder;
    CameraBuilder::eye, CameraBuilder::target, CameraBuilder::up => fn(CameraBuilder, [f64; 3]) -> CameraBuilder;
    CameraBuilder::fov, CameraBuilder::zoom => fn(CameraBuilder, f64) -> CameraBuilder;
    CameraBuilder::near, CameraBuilder::far => fn(CameraBuilder, f64) -> CameraBuilder;
    CameraBuilder::orbit => fn(CameraBuilder, f64, f64) -> CameraBuilder;
    CameraBuilder::view => fn(CameraBuilder, Viewpoint) -> CameraBuilder;
    CameraBuilder::pose => fn(CameraBuilder, DMat4) -> CameraBuilder;
    CameraBuilder::frustum => fn(CameraBuilder, Frustum) -> CameraBuilder;
    CameraBuilder::intrinsics => fn(CameraBuilder, Intrinsics) -> CameraBuilder;
    CameraBuilder::orthographic => fn(CameraBuilder, bool) -> CameraBuilder;
    CameraBuilder::build => fn(&CameraBuilder, &Scene) -> Result<Camera>;
    CameraBuilder::turntable, CameraBuilder::sphere => fn(&CameraBuilder, &Scene, u32) -> Result<Vec<Camera>>;

    Frustum::symmetric => fn(f64, f64, f64, f64) -> Frustum;
    Frustum::perspective_lh, Frustum::perspective_rh => fn(&Frustum) -> DMat4;
    Frustum::orthographic_lh, Frustum::orthographic_rh => fn(&Frustum) -> DMat4;

    Renderer::new => fn() -> Renderer;
    Renderer::with_simd => fn(SimdLevel) -> Result<Renderer>;
    Renderer::simd => fn(&Renderer) -> SimdLevel;
    Renderer::render => fn(&mut Renderer, &Scene, &Camera, &Settings) -> Result<Picture>;
    Renderer::render_into => fn(&mut Renderer, &Scene, &Camera, &Settings, &mut [u8]) -> Result<()>;
    Renderer::maps => fn(&mut Renderer, &Scene, &Camera, &Settings) -> Result<Maps>;

    Settings::with_shading => fn(Settings, Shading) -> Settings;
    Settings::with_samples => fn(Settings, Samples) -> Settings;
    Settings::with_background => fn(Settings, Background) -> Settings;

    Picture::from_rgba => fn(u32, u32, Vec<u8>) -> Result<Picture>;
    Picture::open => fn(&'static Path) -> Result<Picture>;
    Picture::width, Picture::height => fn(&Picture) -> u32;
    Picture::rgba => fn(&Picture) -> &[u8];
    Picture::pixel => fn(&Picture, u32, u32) -> [u8; 4];
    Picture::save => fn(&Picture, &'static str) -> Result<()>;
    Picture::to_png => fn(&Picture) -> Result<Vec<u8>>;

    Error::kind => fn(&Error) -> ErrorKind;
    Error::path => fn(&Error) -> Option<&Path>;
    Error::line => fn(&Error) -> Option<u64>;

    Color::rgb(1, 2, 3) => Color;
    Background::Backdrop, Background::Solid(Color::rgb(1, 2, 3)), Background::Transparent => Background;
    Bounds { min: DVec3::ZERO, max: DVec3::ONE } => Bounds;
    Intrinsics { fx: 1_f64, fy: 1_f64, cx: 0_f64, cy: 0_f64 } => Intrinsics;
    Frustum { left: 0_f64, right: 1_f64, bottom: 0_f64, top: 1_f64, near: 1_f64, far: 2_f64 } => Frustum;
}

/// A program can cast a variant to its number.
#[test]
fn variants_keep_their_numbers() {
    macro_rules! in_order {
        ($($type:ident: $($variant:ident)*;)*) => {$(
            for (number, variant) in [$($type::$variant),*].into_iter().enumerate() {
                assert_eq!(variant as usize, number, "{variant:?}");
            }
        )*};
    }
    in_order! {
        Cull: None Back Front;
        ErrorKind: Io Invalid Unsupported Limit Camera Usage;
        Samples: One Four Eight Sixteen;
        Shading: Studio Phong Unlit Normals Depth Wireframe;
        SimdLevel: Auto Scalar Sse4 Avx2 Avx512 Neon;
        Viewpoint: Front Back Left Right Top Bottom Iso;
    }
}

#[test]
fn settings_keep_their_fields_and_defaults() {
    let Settings { shading, samples, background, cull, color, point_size, .. } = Settings::default();
    assert_eq!((shading, samples, cull), (Shading::Studio, Samples::Four, Cull::None));
    assert_eq!((background, color, point_size), (Background::Backdrop, None::<Color>, 3_f32));
    let Settings { flat, edges, shadows, ambient_occlusion, ground, .. } = Settings::default();
    assert_eq!([flat, edges, shadows, ambient_occlusion, ground], [false; 5]);
}

/// The model and the shader are borrowed, so neither may come to need a longer life.
#[test]
fn maps_and_surface_points_keep_their_fields() {
    let model = b"v -1 -1 0\nv 3 -1 0\nv -1 3 0\nf 1 2 3".to_vec();
    let scene = Loader::new().read(&model[..], "model").unwrap();
    let camera = Camera::builder(1, 1).eye([0.0, 0.0, 2.0]).build(&scene).unwrap();

    let Maps { width, height, depth, ids, normals, .. } =
        Renderer::new().maps(&scene, &camera, &Settings::default()).unwrap();
    let fields: (u32, u32, Vec<f32>, Vec<i32>, Vec<[f32; 3]>) = (width, height, depth, ids, normals);
    assert_eq!(fields, (1, 1, vec![2.0], vec![0], vec![[0.0, 0.0, 1.0]]));

    let red = Vec3::X;
    let shader = |point: &SurfacePoint| {
        let SurfacePoint { position, normal, uv, base_color, id, object, .. } = *point;
        let _: (DVec3, Vec3, Vec2, Vec3, u32, u32) = (position, normal, uv, base_color, id, object);
        red
    };
    let picture = Renderer::new().render_with(&scene, &camera, &Settings::default(), shader).unwrap();
    assert_eq!(picture.pixel(0, 0), [255, 0, 0, 255]);
}
