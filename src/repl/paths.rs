//! Paths as they are typed in the REPL: just as they are, spaces and all, or in double quotes.

use std::path::{MAIN_SEPARATOR_STR, Path, is_separator};

use kamin_tools::text::printable;
use rustyline::completion::Pair;

const TAKE_A_PATH: [&str; 5] = [":load ", ":diagram ", ":graph ", "(load ", "(use "];

/// The path in the argument of a command.
pub(crate) fn path_in(argument: &str) -> &Path {
    Path::new(argument.trim_matches('"'))
}

/// If `before` ends in a path, where its last name starts, and what that could be.
pub(super) fn complete(before: &str) -> Option<(usize, Vec<Pair>)> {
    let line = before.rsplit('\n').next()?.trim_start();
    let typed = TAKE_A_PATH.iter().find_map(|command| line.strip_prefix(command))?;
    let typed = typed.trim_start().trim_start_matches('"');
    let start = typed.rsplit(is_separator).next()?;
    let folder = Path::new(".").join(&typed[..typed.len() - start.len()]);
    let candidate = |entry: std::fs::DirEntry| {
        let name = entry
            .file_name()
            .into_string()
            .ok()
            .filter(|name| name.starts_with(start) && *name == printable(name))?;
        let name = name + if entry.path().is_dir() { MAIN_SEPARATOR_STR } else { "" };
        Some(Pair { display: name.clone(), replacement: name })
    };
    let mut candidates: Vec<Pair> =
        folder.read_dir().into_iter().flatten().flatten().filter_map(candidate).collect();
    candidates.sort_by(|one, other| one.display.cmp(&other.display));
    Some((before.len() - start.len(), candidates))
}
