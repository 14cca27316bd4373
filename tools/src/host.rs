//! What the tools are handed by the program that they run in.

use std::collections::HashSet;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use kamin_core::{Dialect, ErrorKind, Interpreter, Settings};

use crate::audience::Audience;

/// A sample of each notation that only some dialects have.
pub(crate) const NOTATIONS: [&str; 6] = ["#t", "#f", "\"text\"", "#\\a", "1.5", "[+ 1 2]"];

/// The one way that the tools read files.
pub trait Files: Send + Sync {
    /// The bytes of the file at `path`.
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>>;

    /// The one name of what is at `path`, with every link followed. `None` if nothing is there.
    fn real_path(&self, path: &Path) -> Option<PathBuf>;

    /// Whether `path` leads to a plain file, rather than a folder, a pipe or a device.
    fn is_file(&self, path: &Path) -> bool;
}

/// The dialects and files that the tools may use.
#[derive(Clone)]
pub struct Host {
    pub(crate) dialects: &'static [Dialect],
    pub(crate) files: Arc<dyn Files>,
    pub(crate) audience: Audience,
    setting_behind: fn(&ErrorKind) -> Option<&'static str>,
    /// The names that each dialect starts with.
    vocabularies: Arc<OnceLock<Vec<HashSet<String>>>>,
}

impl Host {
    /// A host whose users can name `dialects`, and load programs from `files`.
    pub fn new(dialects: &'static [Dialect], files: impl Files + 'static) -> Self {
        Self {
            dialects,
            files: Arc::new(files),
            audience: Audience::Terminal,
            setting_behind: |_| None,
            vocabularies: Arc::default(),
        }
    }

    /// Says what users call the setting behind an error, such as a limit's flag.
    pub fn naming_settings(self, setting_behind: fn(&ErrorKind) -> Option<&'static str>) -> Self {
        Self { setting_behind, ..self }
    }

    pub(crate) fn for_page(self) -> Self {
        Self { audience: Audience::Page, ..self }
    }

    pub(crate) fn setting_behind(&self, error: &ErrorKind) -> Option<&'static str> {
        (self.setting_behind)(error)
    }

    /// The dialects in which `name` is built in, or which can evaluate it if it is one of the [`NOTATIONS`].
    pub(crate) fn dialects_with(&self, name: &str) -> impl Iterator<Item = &Dialect> {
        let vocabulary = |&dialect| {
            let mut interpreter = Interpreter::new(dialect, Settings::default(), io::sink());
            let mut names: HashSet<String> =
                interpreter.environment().names().map(str::to_owned).collect();
            let readable =
                NOTATIONS.into_iter().filter(|sample| interpreter.eval_text(sample).is_ok());
            names.extend(readable.map(str::to_owned));
            names
        };
        let vocabularies =
            self.vocabularies.get_or_init(|| self.dialects.iter().map(vocabulary).collect());
        self.dialects
            .iter()
            .zip(vocabularies)
            .filter_map(move |(dialect, names)| names.contains(name).then_some(dialect))
    }
}

/// Settings for a tool that runs programs unattended, and so must always get to the end.
pub fn bounded_settings() -> Settings {
    let mut settings = Settings::default();
    (settings.max_steps, settings.max_memory_mib) = (Some(20_000_000), 256);
    settings
}
