//! Starting the viewer from flags.

use std::path::PathBuf;

use frusta::Result;

use crate::arguments::Render;
use crate::errors::{io, usage};
use crate::flags::LoadFlags;
use crate::models;
use crate::outcome::Outcome;
use crate::series::Series;
use crate::terminal;
use crate::viewer::{self, Start};

pub(crate) fn run(arguments: &Render) -> Result<Outcome> {
    let series = &arguments.flags.series;
    let batch = &arguments.batch;
    if series.turntable.or(series.views).is_some()
        || series.cameras.is_some()
        || batch.shard.is_some()
        || batch.skip_existing
    {
        return Err(usage(
            "many cameras and batches need files to write: use -o, for example -o 'out/{frame}.png'",
        ));
    }
    if arguments.flags.picture.background_file().is_some() {
        return Err(usage("a window has no fixed size for a background picture: use -o"));
    }
    let renderer = arguments.machine.start()?;
    let settings = arguments.flags.settings()?;
    Series::new(&arguments.flags)?.idle_flags().iter().for_each(|(_, note)| terminal::note(note));
    let mut playlist = Vec::new();
    for path in arguments.models.iter().filter(|path| !models::is_standard_stream(path)) {
        if path.metadata().map_err(|error| io(path, error))?.is_dir() {
            playlist.extend(models::in_folder(path)?.into_iter().map(|model| vec![model]));
        }
    }
    let files: Vec<PathBuf> = arguments.models.iter().filter(|path| !path.is_dir()).cloned().collect();
    playlist.splice(0..0, (!files.is_empty()).then_some(files));
    let listed = batch.from_list.as_deref().map(models::in_list).transpose()?;
    playlist.extend(listed.into_iter().flatten().map(|model| vec![model]));
    if playlist.is_empty() {
        return Err(usage("the list names no model"));
    }
    // The viewer chooses the variant for each load.
    let load = LoadFlags { variant: None, ..arguments.flags.load.clone() };
    let start =
        Start { playlist, loader: load.loader(&arguments.machine), settings, flags: &arguments.flags };
    viewer::run(start, renderer).map(|()| Outcome::Success)
}
