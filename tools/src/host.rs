//! What the tools are handed by the program that they run in.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use kamin_core::{Dialect, Settings};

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
    /// Every dialect that users can name.
    pub dialects: &'static [Dialect],
    /// Where programs are loaded from.
    pub files: Arc<dyn Files>,
}

impl Host {
    /// The dialect that a file's name says it is written in.
    pub fn dialect_of(&self, path: &Path) -> Option<Dialect> {
        let extension = path.extension()?;
        self.dialects
            .iter()
            .copied()
            .find(|dialect| extension.eq_ignore_ascii_case(dialect.extension))
    }
}

/// Settings for a tool that runs programs unattended, and so must always get to the end.
pub fn bounded_settings() -> Settings {
    let mut settings = Settings::default();
    (settings.max_steps, settings.max_memory_mib) = (Some(20_000_000), 256);
    settings
}
