//! The flags that describe a picture. The main command, `bench` and suite files share them.

mod camera;
mod load;
mod machine;
mod motion;
mod optional;
mod picture;
mod render;
mod series;

pub(crate) use camera::CameraFlags;
pub(crate) use load::LoadFlags;
pub(crate) use machine::Machine;
pub(crate) use motion::MotionFlags;
pub(crate) use picture::PictureFlags;
pub(crate) use render::RenderFlags;
