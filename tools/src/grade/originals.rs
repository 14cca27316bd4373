//! In a flat export every file has been renamed. A student's programs still see the names that they gave.

use std::collections::HashMap;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use crate::host::Files;

/// One student's files: the one on the disk behind each original name.
#[derive(Default)]
pub(super) struct Originals(pub(super) HashMap<PathBuf, PathBuf>);

impl Originals {
    /// Only a zip file keeps its folders, so if the whole path is not known its last part is tried.
    pub(super) fn find(&self, path: &Path) -> Option<&Path> {
        let mut plain = PathBuf::new();
        for part in path.components() {
            match part {
                Component::ParentDir => drop(plain.pop()),
                Component::Normal(name) => plain.push(name),
                _ => {}
            }
        }
        self.0
            .get(&plain)
            .or_else(|| self.0.get(Path::new(path.file_name()?)))
            .map(PathBuf::as_path)
    }
}

/// One student's files under their original names, and no others.
pub(super) struct Renamed {
    pub(super) originals: Arc<Originals>,
    pub(super) disk: Arc<dyn Files>,
}

impl Files for Renamed {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>> {
        self.disk.open(self.originals.find(path).ok_or(io::ErrorKind::NotFound)?)
    }

    fn real_path(&self, path: &Path) -> Option<PathBuf> {
        self.disk.real_path(self.originals.find(path)?)
    }

    fn is_file(&self, path: &Path) -> bool {
        self.originals.find(path).is_some_and(|real| self.disk.is_file(real))
    }
}
