//! Which language a command runs a file in, when no flag says.

use std::io::Write;
use std::path::{Path, PathBuf};

use kamin_core::{Dialect, abbreviate};
use kamin_tools::input::Program;
use kamin_tools::text::printable;

use super::Fatal;
use crate::DIALECTS;
use crate::console::Console;
use crate::disk::host;

/// A file of checks is weighed with at most this many of the files beside it.
const MAX_NEIGHBOURS: usize = 100;

/// The language of the files that `kamin run` is given. If their names leave a choice, it comes with a
/// note that says so.
pub(super) fn of_files(files: &[PathBuf]) -> Result<(Dialect, Option<String>), Fatal> {
    let host = host();
    let mut weighed = files.to_vec();
    if let Some(first) = files.first().filter(|first| rivals(first).len() > 1)
        && files.iter().all(|path| host.has_only_checks(path))
    {
        weighed.extend(neighbours(first));
    }
    let agrees = |dialect: &Dialect| {
        files.iter().all(|path| {
            rivals(path)
                .first()
                .is_none_or(|other| [dialect.extension, "scm"].contains(&other.extension))
        })
    };
    let is_named = files.first().is_some_and(|first| !rivals(first).is_empty());
    let found = host.dialect_of_all(weighed.iter().map(PathBuf::as_path)).filter(|_| is_named);
    let dialect = found.filter(agrees).ok_or_else(|| {
        let known: Vec<String> = DIALECTS
            .iter()
            .map(|dialect| format!(".{} ({})", dialect.extension, dialect.name))
            .collect();
        Fatal::Usage(format!(
            "expected files of one dialect, whose names end in {}",
            known.join(", ")
        ))
    })?;
    let is_declared = files.iter().any(|path| rivals(path).len() == 1);
    let other =
        rivals(&files[0]).into_iter().find(|other| other.name != dialect.name && !is_declared);
    let doubt = other.map(|Dialect { name, extension, .. }| {
        let guess = format!(
            "a .{extension} file does not name its language, so {} is a guess",
            dialect.name
        );
        format!("{guess}; --dialect {name} would run it as that")
    });
    Ok((dialect, doubt))
}

fn rivals(path: &Path) -> Vec<Dialect> {
    host().dialects_named_by(path).collect()
}

/// The files of the same extension in the same folder, in the order of their names.
fn neighbours(path: &Path) -> Vec<PathBuf> {
    let entries =
        Path::new(".").join(path).with_file_name("").read_dir().into_iter().flatten().flatten();
    let mut paths: Vec<PathBuf> = entries
        .map(|entry| entry.path())
        .filter(|other| other.extension() == path.extension())
        .collect();
    paths.sort();
    paths.truncate(MAX_NEIGHBOURS);
    paths
}

/// The tools run Kamin's Scheme. This is the language to run instead, if `program` is plainly in another
/// that has a choice of strategies. `flag` is how the user could choose.
pub(super) fn instead_of_scheme(
    program: &Program,
    has_prelude: bool,
    flag: &str,
    console: &Console,
) -> Result<Option<Dialect>, Fatal> {
    let (host, scheme) = (host(), kamin_scheme::DIALECT);
    let Some(path) = &program.path else { return Ok(None) };
    // An extension from outside Kamin, such as Racket's, is never Kamin's Scheme.
    if let [only] = rivals(path)[..]
        && path.extension().is_some_and(|extension| !extension.eq_ignore_ascii_case(only.extension))
    {
        return Ok(Some(only));
    }
    let Some((own, word)) =
        host.better_fit(program, scheme, has_prelude).filter(|(own, _)| own.has_strategies)
    else {
        return Ok(None);
    };
    let (word, name) = (printable(&abbreviate(word)), own.name);
    writeln!(
        console.errors(),
        "note: `{word}` does not fit Kamin's Scheme, so this is run as {name}; {flag} chooses"
    )?;
    Ok(Some(own))
}
