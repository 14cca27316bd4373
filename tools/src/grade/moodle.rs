//! Moodle's download. A folder is called owner_number_assignsubmission_file, or ends in another kind of submission.
//! In the download without folders, each file has that name before its own.
//!
//! The owner is a student or a group, and nothing in the name says which. Groups are numbered apart from students.
//! An older Moodle has a copy for each member of a group instead, whose owner is group-student.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use unicode_normalization::UnicodeNormalization;

use super::originals::Originals;
use super::roster::{Student, file_name};
use crate::host::Host;

const MARK: &str = "_assignsubmission_";

/// What the name of a folder or a file in the download says.
pub(super) struct Label<'a> {
    /// The owner's name and number.
    prefix: &'a str,
    pub(super) owner: &'a str,
    /// The group of those who are in no other has none.
    pub(super) number: Option<&'a str>,
    kind: &'a str,
    /// The file's own name, in the download without folders.
    original: &'a str,
}

impl<'a> Label<'a> {
    pub(super) fn parse(name: &'a str) -> Option<Self> {
        let (prefix, rest) = name.split_once(MARK)?;
        let (kind, original) = rest.split_once('_').unwrap_or((rest, ""));
        let is_number =
            |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        let numbered =
            prefix.trim_end_matches('_').rsplit_once('_').filter(|(_, number)| is_number(number));
        let owner = numbered.map_or(prefix, |(owner, _)| owner);
        Some(Self { prefix, owner, number: numbered.map(|(_, number)| number), kind, original })
    }
}

/// Whether `file` is named as in the download without folders.
pub fn is_moodle_upload(file: &Path) -> bool {
    Label::parse(&file_name(file)).is_some_and(|label| !label.original.is_empty())
}

/// A student for each of these folders, which come with their files. All that Moodle has for one owner becomes one
/// row, and there a "folder" may be a single upload.
pub fn in_folders(host: &Host, folders: Vec<(PathBuf, Vec<PathBuf>)>) -> Vec<Student> {
    let (mut rows, mut row_of) = (Vec::<Vec<_>>::new(), HashMap::new());
    for (folder, files) in folders {
        let prefix = Label::parse(&file_name(&folder)).map(|label| label.prefix.to_owned());
        let row = prefix.map_or(rows.len(), |prefix| *row_of.entry(prefix).or_insert(rows.len()));
        rows.extend((row == rows.len()).then(Vec::new));
        rows[row].push((folder, files));
    }
    rows.into_iter().filter_map(|folders| merged(host, folders)).collect()
}

fn merged(host: &Host, mut folders: Vec<(PathBuf, Vec<PathBuf>)>) -> Option<Student> {
    // The row is named after the uploads, rather than the comments or the typed text.
    folders.sort_by_key(|(folder, _)| {
        Label::parse(&file_name(folder)).is_none_or(|it| it.kind != "file")
    });
    let mut student = Student::of_folder(host, &folders.first()?.0, Vec::new());
    let is_flat = folders.iter().any(|(folder, _)| is_moodle_upload(folder));
    let mut originals = HashMap::new();
    for (folder, files) in folders {
        student.own_folders.extend(Student::confined_to(host, &folder).own_folders);
        let name = file_name(&folder);
        let Some(label) = Label::parse(&name).filter(|_| is_flat) else {
            student.files.extend(files);
            continue;
        };
        for file in files {
            let within = file.strip_prefix(&folder).unwrap_or(&file).components();
            let original: PathBuf = Path::new(label.original).components().chain(within).collect();
            student.files.push(original.clone());
            originals.insert(original, file);
        }
    }
    if let Some(label) = Label::parse(&student.name).filter(|_| is_flat) {
        student.name = format!("{}{MARK}{}", label.prefix, label.kind);
        let export = student.path.parent().unwrap_or(&student.path);
        student.own_folders = Student::confined_to(host, export).own_folders;
        student.originals = Some(Arc::new(Originals(originals)));
    }
    Some(student)
}

/// The words of a name, as they are both in the worksheet and in a file's name. In the latter Moodle drops some
/// marks and spells out `&`, and a Mac writes an accent apart from its letter.
pub(super) fn words(name: &str) -> Vec<String> {
    let name = name.replace("amp;", "").nfkc().collect::<String>().to_lowercase();
    let words = name.split(|mark: char| !mark.is_alphanumeric()).filter(|word| !word.is_empty());
    words.map(str::to_owned).collect()
}
