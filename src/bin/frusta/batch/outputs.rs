//! What each output flag and its extension ask for.

use std::path::Path;

use frusta::{AnimationFormat, Error, MapFormat, PictureFormat, Result};

use super::template::Template;
use crate::arguments::{Format, Outputs};
use crate::errors::usage;
use crate::files::extension;

pub(super) struct Output {
    pub content: Content,
    pub template: Template,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Content {
    Picture(PictureFormat),
    Map(MapFormat),
    ObjectIds,
    Animation(AnimationFormat),
    Cameras,
}

impl Content {
    /// What a frame must hold for it.
    pub fn source(self) -> frusta::Output {
        match self {
            Self::Map(format) => format.output(),
            Self::ObjectIds => frusta::Output::Ids,
            Self::Picture(_) | Self::Animation(_) | Self::Cameras => frusta::Output::Color,
        }
    }

    pub fn shows_background(self) -> bool {
        matches!(self, Self::Picture(_) | Self::Animation(_) | Self::Map(MapFormat::LinearExr))
    }

    pub fn lacks_alpha(self) -> bool {
        matches!(self, Self::Picture(PictureFormat::Jpeg) | Self::Animation(AnimationFormat::Mp4))
    }

    /// Whether there is one for each frame, rather than for each model.
    pub fn is_per_frame(self) -> bool {
        matches!(self, Self::Picture(_) | Self::Map(_) | Self::ObjectIds)
    }
}

impl Outputs {
    pub fn any(&self) -> bool {
        let Self { output, depth, ids, object_ids, normals, barycentrics, mask, save_cameras, .. } = self;
        [output, depth, ids, object_ids, normals, barycentrics, mask, save_cameras]
            .iter()
            .any(|path| path.is_some())
    }

    pub(super) fn list(&self) -> Result<Vec<Output>> {
        let mut outputs = Vec::new();
        if let Some(path) = &self.output {
            outputs.push(Output { content: picture(path, self.format)?, template: Template::new(path)? });
        }
        let depths = [
            ("npy", Content::Map(MapFormat::DepthNpy)),
            ("exr", Content::Map(MapFormat::DepthExr)),
            ("png", Content::Map(MapFormat::DepthPng { scale: self.depth_scale })),
        ];
        for (path, choices) in [
            (&self.depth, &depths[..]),
            (&self.ids, &[("npy", Content::Map(MapFormat::IdsNpy))]),
            (&self.object_ids, &[("npy", Content::ObjectIds)]),
            (&self.normals, &[("npy", Content::Map(MapFormat::NormalsNpy))]),
            (&self.barycentrics, &[("npy", Content::Map(MapFormat::BarycentricsNpy))]),
            (&self.mask, &[("png", Content::Map(MapFormat::MaskPng))]),
        ] {
            if let Some(path) = path {
                outputs.push(Output { content: map(path, choices)?, template: Template::new(path)? });
            }
        }
        if let Some(path) = &self.save_cameras {
            outputs.push(Output { content: Content::Cameras, template: Template::new(path)? });
        }
        Ok(outputs)
    }
}

fn picture(path: &Path, format: Option<Format>) -> Result<Content> {
    Ok(match format {
        Some(Format::Png) => Content::Picture(PictureFormat::Png),
        Some(Format::Jpeg) => Content::Picture(PictureFormat::Jpeg),
        Some(Format::Webp) => Content::Picture(PictureFormat::WebP),
        Some(Format::Exr) => Content::Map(MapFormat::LinearExr),
        Some(Format::Gif) => Content::Animation(AnimationFormat::Gif),
        Some(Format::Apng) => Content::Animation(AnimationFormat::Apng),
        Some(Format::Mp4) => Content::Animation(AnimationFormat::Mp4),
        Some(Format::Webm) => Content::Animation(AnimationFormat::WebM),
        None if extension(path) == "exr" => Content::Map(MapFormat::LinearExr),
        None => match AnimationFormat::of(path) {
            Ok(format) => Content::Animation(format),
            Err(_) => Content::Picture(PictureFormat::of(path).map_err(|_| unknown_format(path))?),
        },
    })
}

fn unknown_format(path: &Path) -> Error {
    let cause = format!(
        "a picture cannot be saved as .{}: use .png, .jpg, .webp, .exr, .gif, .apng, .mp4 or .webm",
        extension(path)
    );
    usage(cause).in_file(path)
}

/// The choice with this extension, or the first if there is none.
fn map(path: &Path, choices: &[(&str, Content)]) -> Result<Content> {
    let extension = extension(path);
    match choices.iter().find(|(choice, _)| extension.is_empty() || *choice == extension) {
        Some(&(_, content)) => Ok(content),
        None => {
            let names: Vec<&str> = choices.iter().map(|&(name, _)| name).collect();
            Err(usage(format!("this map can be saved only as .{}", names.join(" or ."))).in_file(path))
        }
    }
}
