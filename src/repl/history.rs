//! The file that keeps a REPL's entries from one run to the next.

use std::io::{self, Write};
use std::path::PathBuf;

use rustyline::error::ReadlineError;
use rustyline::history::{FileHistory, History};

use crate::disk::shown;

/// History is a convenience: the REPL works where there is none and none can be written.
pub(super) struct HistoryFile {
    path: PathBuf,
    has_warned: bool,
}

impl HistoryFile {
    pub(super) fn named(name: &str) -> Option<Self> {
        Some(Self {
            path: dirs::data_dir()?.join("kamin").join(format!("{name}.history")),
            has_warned: false,
        })
    }

    pub(super) fn load(&self, history: &mut FileHistory) {
        // If this fails then so will saving, which says so.
        let _ = self.path.parent().map(std::fs::create_dir_all);
        let _ = self.mend().map_err(ReadlineError::from).and_then(|()| history.load(&self.path));
    }

    /// Saves the new entries. The first failure is reported.
    pub(super) fn append(&mut self, history: &mut FileHistory) {
        // Another program may have written to the file since it was loaded.
        let _ = self.mend();
        if let Err(error) = history.append(&self.path)
            && !std::mem::replace(&mut self.has_warned, true)
        {
            let _ = writeln!(
                io::stderr(),
                "warning: cannot save the history in {}: {error}",
                shown(&self.path)
            );
        }
    }

    /// Replaces bytes that are not UTF-8, at the first of which rustyline would give up.
    fn mend(&self) -> io::Result<()> {
        let Err(damaged) = String::from_utf8(std::fs::read(&self.path)?) else { return Ok(()) };
        let mended = self.path.with_extension("mended");
        std::fs::copy(&self.path, &mended)?;
        std::fs::write(&mended, String::from_utf8_lossy(damaged.as_bytes()).as_bytes())?;
        std::fs::rename(mended, &self.path)
    }
}
