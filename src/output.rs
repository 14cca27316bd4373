//! Files that Kamin writes.

use std::path::Path;

use crate::strategy::dialect_of;
use crate::text::printable;

/// Writes a picture or a page, unless that would destroy a program.
pub(crate) fn save(path: &Path, content: &str) -> Result<(), String> {
    let name = printable(&path.display().to_string());
    if dialect_of(path).is_some() && path.exists() {
        return Err(format!(
            "{name} is a program, and will not be overwritten: name the file to write"
        ));
    }
    std::fs::write(path, content).map_err(|error| format!("cannot write {name}: {error}"))
}
