//! Program text: getting it from files and pipes, and keeping it for messages.

mod decode;
mod fit;
mod language;
mod sources;

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::host::Files;
use crate::text::printable;
pub(crate) use decode::detect_encoding;
pub use decode::{InputError, Lines};
pub(crate) use sources::{Excerpt, Sources};

/// A whole source text, with `\n` for every line end.
#[derive(Clone, Debug)]
pub struct Program {
    /// What messages call it.
    pub name: String,
    /// Shared with the messages that quote it, since it can be large.
    pub(crate) text: Arc<String>,
    /// The file that it came from, to which its `load`s are relative.
    pub path: Option<PathBuf>,
    /// Where a text of another name has been added to it, and that name.
    addition: Option<(usize, &'static str)>,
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
        let text = if text.contains('\r') {
            text.replace("\r\n", "\n").replace('\r', "\n")
        } else {
            text.to_owned()
        };
        Self { name: name.to_owned(), text: Arc::new(text), path: None, addition: None }
    }

    /// This program and then `text`, whose places are given under a name of its own.
    pub fn followed_by(self, name: &'static str, text: &str) -> Self {
        let first = self.text.trim_end();
        let text = Arc::new(format!("{first}\n{}", Self::from_text(name, text).text));
        Self { addition: Some((first.len() + 1, name)), text, ..self }
    }

    /// Whether the two have the same text, apart from white space at the end.
    pub(crate) fn is_copy_of(&self, other: &Self) -> bool {
        self.text.trim_end() == other.text.trim_end()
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
            Ok(text) => Ok(Self { name, text: Arc::new(text), path: None, addition: None }),
            Err(cause) => Err(Unreadable { name, cause }),
        }
    }
}
