//! The files being shown: loaded in the background, and again when they change.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant, SystemTime};

use frusta::{Error, ErrorKind, Loader, Motion, Result, Scene};

use crate::errors::invalid;
use crate::flags::MotionFlags;
use crate::models;
use crate::terminal::printable;

/// Paths are polled, not handles, so an editor that saves by renaming is seen like any other.
const POLL: Duration = Duration::from_millis(200);

pub(super) enum News {
    Loaded { motion: Motion, is_reload: bool },
    Failed { error: Error, is_reload: bool },
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Reason {
    Opened,
    Changed,
    Asked,
}

struct Loading {
    reason: Reason,
    result: mpsc::Receiver<Result<Motion>>,
    bytes_read: Arc<AtomicU64>,
    bytes: u64,
    began: SystemTime,
}

type Stamp = Option<(SystemTime, u64)>;

fn stamp(path: &Path) -> Stamp {
    path.metadata().ok().and_then(|metadata| Some((metadata.modified().ok()?, metadata.len())))
}

/// What keys can change, and only a new load can show.
#[derive(Clone)]
pub(super) struct Chosen {
    pub variant: Option<String>,
    pub motion: MotionFlags,
}

pub(super) struct Source {
    playlist: Vec<Vec<PathBuf>>,
    place: usize,
    loader: Loader,
    /// What the flags chose, and what is chosen for this model.
    first: Chosen,
    pub chosen: Chosen,
    /// Loading has its own threads, so that it never holds up a frame.
    pool: rayon::ThreadPool,
    loading: Option<Loading>,
    /// A load that waits for the one under way, whose result is then dropped.
    wanted: Option<Reason>,
    watched: Vec<(PathBuf, Stamp)>,
    polled: Instant,
    /// A change has been seen, and the files must now stay still for one poll.
    is_changing: bool,
}

impl Source {
    pub fn new(playlist: Vec<Vec<PathBuf>>, loader: Loader, chosen: Chosen) -> Result<Self> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(rayon::current_num_threads()).build();
        let pool = pool
            .map_err(|error| Error::new(ErrorKind::Io, format!("the threads cannot be started: {error}")))?;
        let wanted = Some(Reason::Opened);
        let polled = Instant::now();
        Ok(Self {
            playlist,
            place: 0,
            loader,
            first: chosen.clone(),
            chosen,
            pool,
            loading: None,
            wanted,
            watched: Vec::new(),
            polled,
            is_changing: false,
        })
    }

    pub fn models(&self) -> &[PathBuf] {
        &self.playlist[self.place]
    }

    pub fn has_others(&self) -> bool {
        self.playlist.len() > 1
    }

    pub fn title(&self) -> String {
        let names: Vec<_> = self
            .models()
            .iter()
            .take(3)
            .map(|path| path.file_name().unwrap_or_default().to_string_lossy())
            .collect();
        let place = if self.has_others() {
            format!(" ({} of {})", self.place + 1, self.playlist.len())
        } else {
            String::new()
        };
        printable(&names.join(", ")) + &place
    }

    /// From 0 to 1, while something loads.
    pub fn progress(&self) -> Option<f64> {
        self.loading.as_ref().map(|loading| {
            (loading.bytes_read.load(Ordering::Relaxed) as f64 / loading.bytes.max(1) as f64).min(1.0)
        })
    }

    pub fn step(&mut self, steps: isize) {
        if self.has_others() {
            self.place = (self.place as isize + steps).rem_euclid(self.playlist.len() as isize) as usize;
            self.chosen = self.first.clone();
            self.wanted = Some(Reason::Opened);
        }
    }

    pub fn reload(&mut self) {
        let is_opening = self.wanted == Some(Reason::Opened)
            || self.loading.as_ref().is_some_and(|loading| loading.reason == Reason::Opened);
        self.wanted = Some(if is_opening { Reason::Opened } else { Reason::Asked });
    }

    pub fn poll(&mut self, shown: Option<&Scene>) -> Option<News> {
        let Some(loading) = &self.loading else {
            self.watch();
            return self.wanted.take().and_then(|reason| self.start(reason));
        };
        let result = loading.result.try_recv().ok()?;
        let Loading { reason, began, .. } = self.loading.take().filter(|_| self.wanted.is_none())?;
        let result = result.and_then(|motion| {
            let scene = motion.rest();
            // What was missing may yet appear, which changes its folder.
            let folders = self.playlist[self.place]
                .iter()
                .filter(|_| !scene.warnings().is_empty())
                .map(|model| model.with_file_name("."));
            for path in scene
                .sources()
                .iter()
                .cloned()
                .chain(folders)
                .filter(|path| self.watched.iter().all(|(known, _)| known != path))
                .collect::<Vec<_>>()
            {
                // One that was saved while it was being read counts as changed.
                let stamp =
                    stamp(&path).filter(|(modified, _)| !(began..SystemTime::now()).contains(modified));
                self.watched.push((path, stamp));
            }
            shown
                .filter(|_| reason == Reason::Changed)
                .map_or(Ok(()), |old| refuse_half_written(old, scene))
                .map(|()| motion)
        });
        let is_reload = reason != Reason::Opened;
        Some(result.map_or_else(
            |error| News::Failed { error, is_reload },
            |motion| News::Loaded { motion, is_reload },
        ))
    }

    fn watch(&mut self) {
        if self.polled.elapsed() < POLL {
            return;
        }
        self.polled = Instant::now();
        let mut changed = false;
        for (path, known) in &mut self.watched {
            let now = stamp(path);
            changed |= std::mem::replace(known, now) != now;
        }
        if std::mem::replace(&mut self.is_changing, changed) && !changed {
            self.wanted.get_or_insert(Reason::Changed);
        }
    }

    fn start(&mut self, reason: Reason) -> Option<News> {
        let models = self.models().to_vec();
        if reason == Reason::Opened {
            self.watched = models.iter().map(|path| (path.clone(), stamp(path))).collect();
            self.is_changing = false;
        }
        let (sender, result) = mpsc::channel();
        let bytes_read = Arc::new(AtomicU64::new(0));
        let loader = self.loader.clone().progress(bytes_read.clone());
        let loader = self.chosen.variant.iter().fold(loader, Loader::variant);
        let bytes = models.iter().filter_map(|path| stamp(path)).map(|(_, length)| length).sum();
        self.loading = Some(Loading { reason, result, bytes_read, bytes, began: SystemTime::now() });
        let flags = self.chosen.motion.clone();
        self.pool.spawn(move || {
            _ = sender.send(models::load(&loader, &models, &flags).inspect(|motion| motion.rest().prepare()));
        });
        None
    }
}

/// A file that is cut short often still loads, with its faces or its materials gone.
fn refuse_half_written(old: &Scene, new: &Scene) -> Result<()> {
    let lost_looks = new.texture_count() < old.texture_count() || new.material_count() < old.material_count();
    let cause = match new.warnings().iter().find(|warning| !old.warnings().contains(warning)) {
        Some(warning) if lost_looks => warning.as_str(),
        _ if new.triangle_count() == 0 && old.triangle_count() > 0 => "the file now has no faces",
        _ => return Ok(()),
    };
    Err(invalid(format!("{cause}; press R to load it as it is")))
}
