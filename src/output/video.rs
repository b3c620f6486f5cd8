//! MP4 and WebM, by piping frames to ffmpeg. It writes a temporary file, and never sees the output's name.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::process::{Child, Command, Stdio};

use super::file::unspoolable;
use super::frames::Frames;
use crate::error::{Error, ErrorKind, Result};
use crate::memory;
use crate::picture::Picture;

/// ffmpeg's own choice is the matrix of standard television, which players do not assume of larger pictures.
const COLOR: &str = "-vf scale=out_color_matrix=bt709:out_range=tv -color_range tv -colorspace bt709 \
    -color_primaries bt709 -color_trc iec61966-2-1";
/// An encoder's output depends on its count of threads, and a container would hold a random number.
const REPEATABLE: &str = "-threads 4 -fflags +bitexact -flags +bitexact";
/// Of what ffmpeg says when it fails.
const MOST_QUOTED: u64 = 600;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Container {
    Mp4,
    WebM,
}

impl Container {
    fn options(self) -> &'static str {
        match self {
            Self::Mp4 => "-c:v h264 -crf 18 -pix_fmt yuv420p -movflags +faststart -f mp4",
            Self::WebM => "-c:v libvpx-vp9 -crf 24 -b:v 0 -cpu-used 2 -row-mt 1 -pix_fmt yuva420p -f webm",
        }
    }

    /// The H.264 that players take has only even sides.
    fn size_for(self, picture: &Picture) -> [u32; 2] {
        [picture.width, picture.height]
            .map(|side| side.next_multiple_of(if self == Self::Mp4 { 2 } else { 1 }))
    }

    fn raw_frame(self, picture: Picture) -> Result<Vec<u8>> {
        if self == Self::Mp4 && picture.rgba.as_chunks::<4>().0.iter().any(|pixel| pixel[3] != 255) {
            let cause = "MP4 cannot hold a transparent background: use .webm or .apng";
            return Err(Error::new(ErrorKind::Usage, cause));
        }
        let size = self.size_for(&picture);
        if size == [picture.width, picture.height] { Ok(picture.rgba) } else { padded(&picture, size) }
    }
}

/// With its last column and its last row repeated.
fn padded(picture: &Picture, [width, height]: [u32; 2]) -> Result<Vec<u8>> {
    let mut bytes = memory::with_capacity(4 * width as usize * height as usize)?;
    let rows = picture.rgba.chunks(4 * picture.width as usize);
    for row in rows.clone().chain(rows.last()).take(height as usize) {
        bytes.extend_from_slice(row);
        bytes.extend_from_slice(&row[row.len() - 4 * (width - picture.width) as usize..]);
    }
    Ok(bytes)
}

/// A temporary file that holds the video.
pub(super) fn encode(frames: &Frames, fps: f64, container: Container) -> Result<File> {
    let first = (frames.draw)(0)?;
    let [width, height] = container.size_for(&first);
    let spool = Spool::new().map_err(unspoolable)?;
    let messages = tempfile::tempfile().map_err(unspoolable)?;
    let input =
        format!("-f rawvideo -pixel_format rgba -video_size {width}x{height} -framerate {fps} -i pipe:0");
    let options = ["-hide_banner -loglevel error -y", &input, COLOR, REPEATABLE, container.options()];
    let mut ffmpeg = Command::new("ffmpeg")
        .args(options.iter().flat_map(|options| options.split_whitespace()))
        .arg(spool.address())
        .stdin(Stdio::piped())
        .stdout(spool.standard_output().map_err(unspoolable)?)
        .stderr(messages.try_clone().map_err(unspoolable)?)
        .spawn()
        .map_err(not_started)?;

    let took_all = feed(&mut ffmpeg, frames, first, container).inspect_err(|_| _ = ffmpeg.kill());
    let status = ffmpeg.wait()?;
    let file = spool.into_file();
    if took_all? && status.success() && file.metadata()?.len() > 0 {
        return Ok(file);
    }
    let said = quote(&messages).ok().filter(|said| !said.is_empty());
    let why = said.unwrap_or_else(|| format!("it ended with no video and no message ({status})"));
    Err(Error::new(ErrorKind::Io, format!("ffmpeg failed: {why}")))
}

/// Returns whether ffmpeg took every frame. If not, it has the reason itself.
fn feed(ffmpeg: &mut Child, frames: &Frames, first: Picture, container: Container) -> Result<bool> {
    let Some(mut pipe) = ffmpeg.stdin.take() else { return Ok(false) };
    let mut is_closed = false;
    let fed = frames.in_order(first, &|picture| container.raw_frame(picture), &mut |bytes| {
        Ok(pipe.write_all(&bytes).inspect_err(|_| is_closed = true)?)
    });
    if is_closed { Ok(false) } else { fed.map(|()| true) }
}

fn not_started(error: io::Error) -> Error {
    if error.kind() != io::ErrorKind::NotFound {
        return Error::new(
            ErrorKind::Io,
            format!("ffmpeg cannot be started: {}", Error::of_io(&error).cause()),
        );
    }
    let cause = "video needs the program ffmpeg, which is not on the PATH: install it, as with \
        `apt install ffmpeg`, `brew install ffmpeg` or `winget install ffmpeg`, or use .apng or .gif";
    Error::new(ErrorKind::Unsupported, cause)
}

/// The start of its messages, on one line.
fn quote(mut messages: &File) -> io::Result<String> {
    let mut bytes = Vec::new();
    messages.rewind()?;
    messages.take(MOST_QUOTED).read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).trim().lines().collect::<Vec<&str>>().join("; "))
}

/// A file that ffmpeg can open and seek in. On Linux it has no name, so a killed run leaves nothing.
#[cfg(target_os = "linux")]
struct Spool(File);

#[cfg(target_os = "linux")]
impl Spool {
    fn new() -> io::Result<Self> {
        tempfile::tempfile().map(Self)
    }

    fn address(&self) -> OsString {
        "file:/proc/self/fd/1".into()
    }

    fn standard_output(&self) -> io::Result<Stdio> {
        self.0.try_clone().map(Stdio::from)
    }

    fn into_file(self) -> File {
        self.0
    }
}

#[cfg(not(target_os = "linux"))]
struct Spool(tempfile::NamedTempFile);

#[cfg(not(target_os = "linux"))]
impl Spool {
    fn new() -> io::Result<Self> {
        tempfile::NamedTempFile::new().map(Self)
    }

    fn address(&self) -> OsString {
        ["file:".as_ref(), self.0.path().as_os_str()].into_iter().collect()
    }

    fn standard_output(&self) -> io::Result<Stdio> {
        Ok(Stdio::null())
    }

    fn into_file(self) -> File {
        self.0.into_file()
    }
}
