//! What each output flag and its extension ask for.

use std::path::{Path, PathBuf};

use super::super::arguments::Outputs;
use super::super::usage;
use super::template::Template;
use crate::error::Result;
use crate::output::{PictureFormat, arrays, extension};
use crate::picture::Maps;
use crate::scene::Scene;

pub(super) struct Output {
    pub content: Content,
    pub template: Template,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Content {
    Picture(PictureFormat),
    Map(Map),
    Animation,
    Cameras,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Map {
    Depth,
    DepthExr,
    /// With its scale.
    DepthPng(f64),
    Ids,
    ObjectIds,
    Normals,
    Mask,
}

impl Content {
    /// Whether there is one for each frame, rather than for each model.
    pub fn is_per_frame(self) -> bool {
        matches!(self, Self::Picture(_) | Self::Map(_))
    }
}

impl Map {
    pub fn encode(self, maps: &Maps, scene: &Scene) -> Result<Vec<u8>> {
        Ok(match self {
            Self::Depth => arrays::npy(maps, "f4", &maps.depth),
            Self::DepthExr => arrays::depth_exr(maps)?,
            Self::DepthPng(scale) => arrays::depth_png(maps, scale)?,
            Self::Ids => arrays::npy(maps, "i4", &maps.ids),
            Self::ObjectIds => {
                let objects =
                    maps.ids.iter().map(|&id| scene.object_of(id).map_or(-1, |object| object as i32));
                arrays::npy(maps, "i4", &objects.collect::<Vec<i32>>())
            }
            Self::Normals => arrays::npy(maps, "f4", &maps.normals),
            Self::Mask => arrays::mask_png(maps)?,
        })
    }
}

impl Outputs {
    pub fn any(&self) -> bool {
        let Self { output, depth, ids, object_ids, normals, mask, save_cameras, .. } = self;
        [output, depth, ids, object_ids, normals, mask, save_cameras].iter().any(|path| path.is_some())
    }

    pub(super) fn list(&self) -> Result<Vec<Output>> {
        let map =
            |choices: &'static [&str], maps: [Map; 3]| {
                move |path: &Path| match choices.iter().position(|&choice| choice == extension(path)) {
                    Some(choice) => Ok(Content::Map(maps[choice])),
                    None if extension(path).is_empty() => Ok(Content::Map(maps[0])),
                    None => Err(usage(format!("this map can be saved only as .{}", choices.join(" or .")))
                        .in_file(path)),
                }
            };
        let picture = |path: &Path| {
            if extension(path) == "gif" {
                Ok(Content::Animation)
            } else {
                PictureFormat::of(path).map(Content::Picture)
            }
        };
        let output = |path: &Option<PathBuf>, content: &dyn Fn(&Path) -> Result<Content>| {
            path.as_ref().map(|path| Ok(Output { content: content(path)?, template: Template::new(path)? }))
        };
        let outputs = [
            output(&self.output, &picture),
            output(
                &self.depth,
                &map(&["npy", "exr", "png"], [Map::Depth, Map::DepthExr, Map::DepthPng(self.depth_scale)]),
            ),
            output(&self.ids, &map(&["npy"], [Map::Ids; 3])),
            output(&self.object_ids, &map(&["npy"], [Map::ObjectIds; 3])),
            output(&self.normals, &map(&["npy"], [Map::Normals; 3])),
            output(&self.mask, &map(&["png"], [Map::Mask; 3])),
            output(&self.save_cameras, &|_| Ok(Content::Cameras)),
        ];
        outputs.into_iter().flatten().collect()
    }
}
