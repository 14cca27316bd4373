//! Canvas calls a second hw.scm hw-1.scm. But a student may also call two exercises ex2.scm and ex2-18.scm. So
//! the later upload replaces just the names that both define.

use std::collections::HashMap;
use std::path::PathBuf;

use super::canvas::Version;
use super::contents::{Contents, Definition};
use super::roster::{Student, file_name};

/// What later uploads have made of one file.
#[derive(Default)]
pub(super) struct Revision {
    /// The files that define some of its names again, the latest last.
    pub(super) later: Vec<PathBuf>,
    /// Those names.
    pub(super) replaced: Vec<String>,
    /// Whether nothing of it is left to run.
    pub(super) is_whole: bool,
    /// Whether a `load` of its name means the latest version. It cannot, if that is the file which loads it.
    pub(super) is_loaded_as_latest: bool,
}

/// The revision of each of a student's `programs` that has one.
pub(super) fn revisions(
    student: &Student,
    programs: &[(&PathBuf, &Contents)],
) -> HashMap<PathBuf, Revision> {
    let mut revisions = HashMap::new();
    let versions: Vec<_> = programs.iter().map(|(path, _)| student.versions.get(*path)).collect();
    for (&(path, contents), version) in programs.iter().zip(&versions) {
        let Some(version) = version else { continue };
        let is_zipped = path.components().count() > 1;
        let revises = |(other, new): &&(&PathBuf, &Contents)| {
            new.has_forms
                && match contents.definitions.is_empty() {
                    // Prolog's clauses, say, bind no names to go by.
                    true => !is_zipped || other.file_name() == path.file_name(),
                    false => contents.definitions.iter().any(|old| new.defines(old.name())),
                }
        };
        let is_later =
            |(_, other): &(_, &Option<&Version>)| other.is_some_and(|it| it.is_later_than(version));
        let later: Vec<_> = programs
            .iter()
            .zip(&versions)
            .filter(is_later)
            .map(|(program, _)| program)
            .filter(revises)
            .collect();
        if later.is_empty() {
            continue;
        }
        let loads_it = |name: &PathBuf| file_name(name) == file_name(path);
        let is_built_on = !is_zipped && later.iter().any(|(_, new)| new.loads.iter().any(loads_it));
        let names = contents.definitions.iter().map(Definition::name);
        let mut replaced: Vec<String> = names
            .filter(|name| later.iter().any(|(_, new)| new.defines(name)))
            .map(str::to_owned)
            .collect();
        let is_whole = !is_built_on && replaced.len() == contents.definitions.len();
        replaced.dedup();
        let later = later.into_iter().map(|&(path, _)| path.clone()).collect();
        let is_loaded_as_latest = !is_zipped && !is_built_on;
        revisions.insert(path.clone(), Revision { later, replaced, is_whole, is_loaded_as_latest });
    }
    revisions
}
