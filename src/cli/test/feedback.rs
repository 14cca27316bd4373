//! `--feedback`: a file for each student.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use kamin_tools::grade::Grade;
use kamin_tools::grade::report::{self, FEEDBACK_HEADING};
use kamin_tools::grade::roster::Student;

use crate::cli::Fatal;
use crate::disk::shown;

const MAX_NAME_BYTES: usize = 150;

/// Makes the folder, and names each student's file in it. Only earlier feedback will be overwritten.
pub(super) fn prepare(folder: &Path, students: &[Student]) -> Result<Vec<PathBuf>, Fatal> {
    std::fs::create_dir_all(folder).map_err(|error| unwritable(folder, &error))?;
    let mut taken = HashSet::new();
    let file = |student: &Student| {
        let mut name: String = student
            .name
            .chars()
            .map(|mark| if mark.is_alphanumeric() || mark == '-' { mark } else { '_' })
            .collect();
        name = name[name.ceil_char_boundary(name.len().saturating_sub(MAX_NAME_BYTES))..]
            .trim_start_matches(['-', '_'])
            .to_owned();
        let numbered = (1..).map(|number| {
            if number == 1 && !name.is_empty() && !is_device(&name) {
                format!("{name}.txt")
            } else {
                format!("{name}_{number}.txt")
            }
        });
        // Some file systems ignore case.
        let path = folder.join(
            numbered.into_iter().find(|name| taken.insert(name.to_lowercase())).unwrap_or_default(),
        );
        if path.is_symlink()
            || std::fs::read(&path).is_ok_and(|old| !old.starts_with(FEEDBACK_HEADING.as_bytes()))
        {
            return Err(Fatal::Usage(format!(
                "{} is not feedback, and will not be overwritten",
                shown(&path)
            )));
        }
        Ok(path)
    };
    students.iter().map(file).collect()
}

/// On Windows these names mean devices, whatever extension follows. They are avoided on every system, since
/// the folder may be copied to Windows.
fn is_device(name: &str) -> bool {
    let name = name.to_lowercase();
    let port = name.strip_prefix("com").or(name.strip_prefix("lpt"));
    ["con", "prn", "aux", "nul"].contains(&name.as_str())
        || port.and_then(|number| number.parse().ok()).is_some_and(char::is_numeric)
}

pub(super) fn write(path: &Path, grade: &Grade) -> Result<(), Fatal> {
    std::fs::write(path, report::feedback(grade)).map_err(|error| unwritable(path, &error))
}

fn unwritable(path: &Path, error: &std::io::Error) -> Fatal {
    Fatal::Usage(format!("cannot write {}: {error}", shown(path)))
}
