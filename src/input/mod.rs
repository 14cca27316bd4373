//! Program text: getting it from files and pipes, and keeping it for messages.

mod decode;
mod sources;

use std::fs::File;
use std::path::{Path, PathBuf};

pub(crate) use decode::{InputError, Lines};
pub(crate) use sources::{Excerpt, Sources};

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

    pub(crate) fn from_file(path: &Path) -> Result<Self, Unreadable> {
        let name = path.display().to_string();
        match File::open(path).map_err(InputError::from).and_then(|file| Lines::new(file).collect())
        {
            Ok(text) => Ok(Self { name, text, path: Some(path.to_owned()) }),
            Err(cause) => Err(Unreadable { name, cause }),
        }
    }

    /// The file at `path`, or all of standard input for `-`.
    pub(crate) fn from_argument(path: &Path) -> Result<Self, Unreadable> {
        if path != Path::new("-") {
            return Self::from_file(path);
        }
        match Lines::new(std::io::stdin()).collect() {
            Ok(text) => Ok(Self { name: STDIN.to_owned(), text, path: None }),
            Err(cause) => Err(Unreadable { name: STDIN.to_owned(), cause }),
        }
    }
}

/// What messages call standard input.
pub(crate) const STDIN: &str = "stdin";
