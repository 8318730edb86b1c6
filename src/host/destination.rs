//! Where results go. A file is replaced whole or not at all.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use crate::support::{Setting, wording};
use crate::{Error, Format};
use same_file::Handle;

const BUFFER: usize = 1 << 16;
const MOST_LINKS: usize = 40;

/// Where a result is written.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Destination {
    /// Chosen by no path, or by `-`.
    StandardOutput,
    /// A pipe or a device, which cannot be replaced.
    Stream(PathBuf),
    /// With its links followed, so that they stay links.
    File(PathBuf),
}

impl Destination {
    /// Fails early, before a long job, if the path cannot be written or is one of the inputs.
    pub fn new(path: Option<&Path>, inputs: &[&Path]) -> Result<Self, Error> {
        let Some(path) = path.filter(|path| *path != Path::new("-")) else { return Ok(Self::StandardOutput) };
        let refuse = |cause: &dyn Display| Error::new(format!("cannot write {}: {cause}", path.display()));
        match fs::metadata(path) {
            Ok(existing) if existing.is_dir() => {
                return Err(refuse(&"it is a folder").with_hint("name a file in it"));
            }
            Ok(existing) if !existing.is_file() => return Ok(Self::Stream(path.into())),
            Ok(_) if inputs.iter().any(|input| is_same_file(input, path)) => {
                return Err(refuse(&"it would overwrite the input").with_hint("choose another name"));
            }
            Ok(_)
                if ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"]
                    .iter()
                    .any(|open| path.starts_with(open)) =>
            {
                return Ok(Self::Stream(path.into()));
            }
            Ok(existing) if existing.permissions().readonly() => return Err(refuse(&"it is read-only")),
            Err(cause) if cause.kind() != ErrorKind::NotFound => return Err(refuse(&cause)),
            _ => {}
        }
        let follow = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
        let resolved =
            std::iter::successors(Some(path.to_owned()), follow).take(MOST_LINKS).last().unwrap_or_default();
        let absolute = std::path::absolute(resolved).map_err(|cause| refuse(&cause))?;
        match absolute.parent().zip(absolute.file_name()).filter(|_| !path.to_string_lossy().ends_with('/')) {
            Some((folder, name)) => {
                Ok(Self::File(folder.canonicalize().map_err(|cause| refuse(&cause))?.join(name)))
            }
            None => Err(refuse(&"it names no file")),
        }
    }

    /// Returns false if the reader of a pipe left early, which is no error.
    pub fn write_unless(
        &self,
        is_interrupted: &dyn Fn() -> bool,
        contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<bool, Error> {
        let (name, result) = match self {
            Self::StandardOutput => (Path::new("standard output"), buffered(io::stdout().lock(), contents)),
            Self::Stream(path) => (
                &**path,
                File::options().append(true).open(path).and_then(|stream| buffered(stream, contents)),
            ),
            Self::File(path) => (&**path, replace(path, is_interrupted, contents)),
        };
        match result {
            Err(cause) if cause.kind() == ErrorKind::BrokenPipe => Ok(false),
            other => other.map(|()| true).map_err(|cause| {
                let of_the_device = |cause| Error::new(format!("cannot write {}: {cause}", name.display()));
                cause.downcast::<Error>().unwrap_or_else(of_the_device)
            }),
        }
    }
}

/// The format that is named, or else the one that the path's extension tells, or else `.crn`.
pub fn format_for(
    name: Option<&str>,
    path: Option<&Path>,
    destination: &Destination,
) -> Result<Format, Error> {
    let extension = path.and_then(Path::extension).map(|extension| extension.to_string_lossy());
    match (name, extension, destination) {
        (Some(name), ..) => name.parse(),
        (None, Some(extension), Destination::File(_)) => extension.parse().map_err(|_| {
            let known = "use .crn, .xml, .ant, .bngl, .net, .prism, .json or .dot, or name the format with ";
            Error::new(format!("unknown format for the extension `.{extension}`"))
                .with_hint(wording![known, Setting::Format])
        }),
        (None, extension, _) => {
            Ok(extension.and_then(|extension| extension.parse().ok()).unwrap_or(Format::Crn))
        }
    }
}

fn is_same_file(input: &Path, output: &Path) -> bool {
    // Opening a named pipe to compare it could block, and would cut off its writer.
    let input = match input.to_str() {
        Some("-") => Handle::stdin(),
        _ if input.is_file() => Handle::from_path(input),
        _ => return false,
    };
    matches!((input, Handle::from_path(output)), (Ok(input), Ok(output)) if input == output)
}

fn buffered(out: impl Write, contents: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(BUFFER, out);
    contents(&mut out).and_then(|()| out.flush())
}

fn replace(
    path: &Path,
    is_interrupted: &dyn Fn() -> bool,
    contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let create = |draft: &Path| File::options().write(true).create_new(true).open(draft);
    let draft = tempfile::Builder::new()
        .prefix(".pp2crn")
        .make_in(path.parent().expect("the path is absolute"), create)?;
    if let Ok(earlier) = fs::metadata(path) {
        draft.as_file().set_permissions(earlier.permissions())?;
    }
    buffered(Interruptible(draft.as_file(), is_interrupted), contents)?;
    draft.as_file().sync_all()?;
    Interruptible(draft.as_file(), is_interrupted).flush()?;
    draft.persist(path).map(drop).map_err(|failure| failure.error)
}

/// Fails after Ctrl-C, so that the draft is dropped.
struct Interruptible<'a>(&'a File, &'a dyn Fn() -> bool);

impl Write for Interruptible<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.flush().and_then(|()| self.0.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        if self.1() { Err(io::Error::other("interrupted")) } else { Ok(()) }
    }
}
