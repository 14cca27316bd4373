//! Moodle's download.

use std::collections::HashMap;
use std::path::PathBuf;

use super::roster::Student;
use crate::host::Host;

/// A student for each of these folders, which come with their files. Moodle makes several folders for
/// one student, and those become one row.
#[doc(hidden)]
pub fn in_folders(host: &Host, folders: Vec<(PathBuf, Vec<PathBuf>)>) -> Vec<Student> {
    let (mut students, mut row_of) = (Vec::<Student>::new(), HashMap::new());
    for (folder, files) in folders {
        let mut next = Student::of_folder(host, &folder, files);
        let owner = next.name.split_once(MOODLE_MARK).map(|(owner, _)| owner.to_owned());
        let row =
            owner.map_or(students.len(), |owner| *row_of.entry(owner).or_insert(students.len()));
        match students.get_mut(row) {
            None => students.push(next),
            Some(student) => {
                // The row is named after the folder of uploads.
                if next.name.contains(&format!("{MOODLE_MARK}file")) {
                    std::mem::swap(student, &mut next);
                }
                student.files.extend(next.files);
                student.own_folders.extend(next.own_folders);
            }
        }
    }
    students
}

/// Moodle's folders are called name_id_assignsubmission_file, or end in another kind of submission.
pub(super) const MOODLE_MARK: &str = "_assignsubmission_";
