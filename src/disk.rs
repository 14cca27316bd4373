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

struct Disk;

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
    Host::new(DIALECTS, Disk).naming_settings(|error| match error {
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

/// Writes a picture or a page, unless that would destroy a program.
pub(crate) fn save(path: &Path, content: &str) -> Result<(), String> {
    let name = printable(&path.display().to_string());
    if host().dialect_of(path).is_some() && path.exists() {
        return Err(format!(
            "{name} is a program, and will not be overwritten: name the file to write"
        ));
    }
    std::fs::write(path, content).map_err(|error| format!("cannot write {name}: {error}"))
}
