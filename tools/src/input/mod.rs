//! Program text: getting it from files and pipes, and keeping it for messages.

mod decode;
mod sources;

use std::io::Read;
use std::path::{Path, PathBuf};

use crate::host::Files;
use crate::text::printable;
pub use decode::{InputError, Lines};
pub(crate) use sources::{Excerpt, Sources};

/// A whole source text, with `\n` for every line end.
#[derive(Clone, Debug)]
pub struct Program {
    /// What messages call it.
    pub name: String,
    /// Its text.
    pub text: String,
    /// The file that it came from, to which its `load`s are relative.
    pub path: Option<PathBuf>,
}

/// Input that cannot be used at all.
#[derive(Debug, thiserror::Error)]
#[error("cannot read {}: {cause}", printable(&kamin_core::shorten(.name, 200)))]
pub struct Unreadable {
    /// What messages call it.
    pub name: String,
    /// What is wrong with it.
    pub cause: InputError,
}

impl Program {
    /// A program that is in no file.
    pub fn from_text(name: &str, text: &str) -> Self {
        Self {
            name: name.to_owned(),
            text: text.replace("\r\n", "\n").replace('\r', "\n"),
            path: None,
        }
    }

    /// Decodes a file, however an editor saved it.
    pub fn from_file(files: &dyn Files, path: &Path) -> Result<Self, Unreadable> {
        let name = path.display().to_string();
        match files.open(path) {
            Ok(file) => Ok(Self { path: Some(path.to_owned()), ..Self::from_reader(&name, file)? }),
            Err(cause) => Err(Unreadable { name, cause: cause.into() }),
        }
    }

    /// Decodes all of a stream.
    pub fn from_reader(name: &str, reader: impl Read) -> Result<Self, Unreadable> {
        let name = name.to_owned();
        match Lines::new(reader).collect() {
            Ok(text) => Ok(Self { name, text, path: None }),
            Err(cause) => Err(Unreadable { name, cause }),
        }
    }
}
