//! Output of the analyser: files that are written atomically, and standard output.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use tempfile::NamedTempFile;

/// A name with one of these endings promises that format.
const FORMATS: [&str; 12] = [
    "bmp", "csv", "gif", "jpeg", "jpg", "pdf", "png", "sal", "sr", "svg", "vcd", "webp",
];

/// A file that takes its name only when complete, so a failure leaves an older one as it was.
pub struct PendingFile {
    path: PathBuf,
    file: BufWriter<NamedTempFile>,
}

impl PendingFile {
    /// `format` is its usual ending. `input` is the file being read, which must not be replaced.
    pub fn new(path: &Path, format: &str, input: &Path) -> Result<Self> {
        let real = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let is_input = input.canonicalize().is_ok_and(|input| input == real);
        ensure!(
            !is_input,
            "{} is the input; choose another name for the result",
            path.display()
        );
        let ending = path.extension().unwrap_or_default();
        let promises = |format: &str| ending.eq_ignore_ascii_case(format);
        ensure!(
            promises(format) || !FORMATS.into_iter().any(promises),
            "cannot write {}: the result is {}, so name it {}",
            path.display(),
            format.to_uppercase(),
            path.with_extension(format).display()
        );
        ensure!(
            real.is_file() || !real.exists(),
            "cannot write {}: it is not a plain file",
            path.display()
        );
        let folder = real
            .parent()
            .filter(|folder| *folder != Path::new(""))
            .unwrap_or(Path::new("."));
        ensure!(
            folder.is_dir(),
            "cannot write {}: there is no such folder",
            path.display()
        );
        // Made like any other file, where a temporary one would be readable by its owner alone.
        let file = tempfile::Builder::new().make_in(folder, |path| File::create_new(path));
        let file = file.with_context(|| format!("cannot write {}", path.display()))?;
        Ok(Self {
            path: real,
            file: BufWriter::new(file),
        })
    }

    pub fn commit(self) -> Result<()> {
        let Self { path, file } = self;
        let file = file.into_inner().map_err(io::IntoInnerError::into_error);
        let kept = file.and_then(|file| file.persist(&path).map_err(|failure| failure.error));
        kept.map(drop)
            .with_context(|| format!("cannot write {}", path.display()))
    }
}

impl Write for PendingFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

/// Standard output that lets the work finish when its reader, such as `head`, has left.
pub fn stdout() -> impl Write {
    BufWriter::new(IgnoreBrokenPipe(io::stdout().lock()))
}

struct IgnoreBrokenPipe<W>(W);

impl<W: Write> Write for IgnoreBrokenPipe<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        unless_closed(self.0.write(bytes), bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        unless_closed(self.0.flush(), ())
    }
}

fn unless_closed<T>(result: io::Result<T>, instead: T) -> io::Result<T> {
    match result {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(instead),
        other => other,
    }
}
