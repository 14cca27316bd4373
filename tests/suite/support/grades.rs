//! Grades small classes.

use serde_json::Value;

use super::Folder;

/// One field of every row of `kamin test --json`.
pub(crate) fn column(report: &Value, field: &str) -> Value {
    report["submissions"].as_array().unwrap().iter().map(|row| row[field].clone()).collect()
}

/// A folder with `checks`, and a file in `class` for each of `works`.
pub(crate) fn class_of(extension: &str, checks: &str, works: &[&str]) -> Folder {
    let folder = Folder::new().with(&format!("checks.{extension}"), checks);
    let add =
        |folder: Folder, (index, work)| folder.with(&format!("class/{index:02}.{extension}"), work);
    works.iter().enumerate().fold(folder, add)
}

/// The score of each of `works`. Flags may follow the `extension`.
pub(crate) fn scores(extension: &str, checks: &str, works: &[&str]) -> Value {
    let (extension, flags) = extension.split_once(' ').unwrap_or((extension, ""));
    let line =
        format!("kamin test --checks checks.{extension} class --json --max-steps 90000 {flags}");
    column(&class_of(extension, checks, works).run(&line, "").json(), "score")
}
