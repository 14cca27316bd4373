//! The machine's files: those that the tools read, and those that Kamin writes.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use kamin_core::ErrorKind;
use kamin_tools::host::{Files, Host};
use kamin_tools::input::{Program, Unreadable};
use kamin_tools::text::printable;

use crate::DIALECTS;

/// What messages call standard input.
pub(crate) const STDIN: &str = "stdin";

pub(crate) struct Disk;

impl Files for Disk {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>> {
        Ok(Box::new(File::open(path)?))
    }

    fn real_path(&self, path: &Path) -> Option<PathBuf> {
        path.canonicalize().ok()
    }

    fn is_file(&self, path: &Path) -> bool {
        path.is_file()
    }
}

/// What the command line hands to the tools.
pub(crate) fn host() -> Host {
    host_of(Disk)
}

/// The same with other `files` than the disk's.
pub(crate) fn host_of(files: impl Files + 'static) -> Host {
    Host::new(DIALECTS, files).naming_settings(|error| match error {
        ErrorKind::StepLimit(_) => Some("--max-steps"),
        ErrorKind::DepthLimit(_) => Some("--max-depth"),
        ErrorKind::MemoryLimit(_) => Some("--max-memory"),
        _ => None,
    })
}

pub(crate) fn read(path: &Path) -> Result<Program, Unreadable> {
    Program::from_file(&Disk, path)
}

/// The file at `path`, or all of standard input for `-`.
pub(crate) fn read_argument(path: &Path) -> Result<Program, Unreadable> {
    if path == Path::new("-") { Program::from_reader(STDIN, io::stdin()) } else { read(path) }
}

/// Refuses a `path` for a picture or a page if writing there might destroy someone's work: if it has
/// anything but markup in it, and is one of the `inputs` or is not named as markup.
pub(crate) fn check_replaceable(path: &Path, inputs: &[PathBuf]) -> Result<(), String> {
    let mut start = Vec::new();
    let is_read = path.is_file()
        && File::open(path).and_then(|file| file.take(64).read_to_end(&mut start)).is_ok();
    let start = start.trim_ascii_start().to_ascii_lowercase();
    let is_markup =
        ["<svg", "<?xml", "<!doctype", "<html"].iter().any(|tag| start.starts_with(tag.as_bytes()));
    let is_named_so = path.extension().is_some_and(|end| {
        ["svg", "html", "htm"].iter().any(|known| end.eq_ignore_ascii_case(known))
    });
    let real = Disk.real_path(path);
    let is_input = inputs.iter().any(|input| Disk.real_path(input) == real);
    let is_empty = path.metadata().is_ok_and(|file| file.len() == 0);
    if is_read && !is_empty && !is_markup && (is_input || !is_named_so) {
        return Err(format!(
            "{} is a program or other work, and will not be overwritten: name the file to write",
            shown(path)
        ));
    }
    Ok(())
}

/// Writes a picture or a page, unless that would destroy a program.
pub(crate) fn save(path: &Path, content: &str) -> Result<(), String> {
    check_replaceable(path, &[])?;
    std::fs::write(path, content).map_err(|error| format!("cannot write {}: {error}", shown(path)))
}

pub(crate) fn shown(path: &Path) -> String {
    printable(&path.display().to_string())
}
