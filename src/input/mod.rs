//! Program text: getting it from files and pipes, and keeping it for messages.

mod decode;
mod sources;

use std::io::Read;
use std::path::{Path, PathBuf};

pub(crate) use decode::{InputError, Lines};
pub(crate) use sources::{Excerpt, Sources};

use crate::host::Files;
use crate::text::printable;

/// A whole source text, with `\n` for every line end.
#[derive(Clone, Debug)]
pub(crate) struct Program {
    /// What messages call it.
    pub(crate) name: String,
    pub(crate) text: String,
    /// The file that it came from, to which its `load`s are relative.
    pub(crate) path: Option<PathBuf>,
}

/// Input that cannot be used at all.
#[derive(Debug, thiserror::Error)]
#[error("cannot read {}: {cause}", printable(&kamin_core::shorten(.name, 200)))]
pub(crate) struct Unreadable {
    pub(crate) name: String,
    pub(crate) cause: InputError,
}

impl Program {
    pub(crate) fn from_text(name: &str, text: &str) -> Self {
        Self {
            name: name.to_owned(),
            text: text.replace("\r\n", "\n").replace('\r', "\n"),
            path: None,
        }
    }

    /// Decodes a file, however an editor saved it.
    pub(crate) fn from_file(files: &dyn Files, path: &Path) -> Result<Self, Unreadable> {
        let name = path.display().to_string();
        match files.open(path) {
            Ok(file) => Ok(Self { path: Some(path.to_owned()), ..Self::from_reader(&name, file)? }),
            Err(cause) => Err(Unreadable { name, cause: cause.into() }),
        }
    }

    /// Decodes all of a stream.
    pub(crate) fn from_reader(name: &str, reader: impl Read) -> Result<Self, Unreadable> {
        let name = name.to_owned();
        match Lines::new(reader).collect() {
            Ok(text) => Ok(Self { name, text, path: None }),
            Err(cause) => Err(Unreadable { name, cause }),
        }
    }
}
