//! Finds the rows of the gradebook that a submission is for.

use kamin_core::abbreviate;

use super::{ColumnIndex, Entry, Gradebook, RowIndex, find, is_canvas};
use crate::grade::moodle::{Label, words};
use crate::grade::roster::Student;
use crate::grade::sheet::plain;

/// Besides the id, the columns that may have what a student's folder is called.
const NAME_COLUMNS: [&str; 9] = [
    "Student",
    "ID",
    "SIS User ID",
    "SIS Login ID",
    "Full name",
    "ID number",
    "Username",
    "Email address",
    "Identifier",
];

/// Moodle takes these out of a group's name, to name its folder.
const NOT_IN_FILE_NAMES: [char; 10] = ['&', '<', '>', '"', '`', '|', '\'', ':', '\\', '/'];

impl Gradebook {
    pub(in crate::grade) fn has_id(&self, id: &str) -> bool {
        self.entries.iter().any(|entry| entry.id == id)
    }

    /// There are several for a group. An error says why a row that seems to fit has not been taken.
    pub(super) fn rows_of(&self, student: &Student) -> Result<Vec<RowIndex>, String> {
        let is_moodle = !student.is_one_file && !is_canvas(&self.sheet.header);
        match Label::parse(&student.name).filter(|_| is_moodle) {
            Some(label) => self.rows_in_moodle(&label),
            None => Ok(self.rows_by_id_or_name(student)),
        }
    }

    /// The rows of a group's members, or of one student. A group may have the same number as any student, so the
    /// number counts only if the name fits too.
    fn rows_in_moodle(&self, label: &Label<'_>) -> Result<Vec<RowIndex>, String> {
        let (owner, groups) = (words(label.owner), find(&self.sheet.header, "Group"));
        // In another language, the group is somewhere after the name and before the grade.
        let columns = groups.map_or(2..self.column.0, |column| column.0..column.0 + 1);
        let cells = self.entries.iter().flat_map(|entry| {
            columns.clone().map(|column| (entry.row, plain(&self.sheet.rows[entry.row.0][column])))
        });
        let is_alike =
            |(_, group): &(_, &str)| !group.is_empty() && words(group).concat() == owner.concat();
        let mut members: Vec<(RowIndex, &str)> = cells.filter(is_alike).collect();
        if members.iter().any(|(_, group)| *group != members[0].1) {
            let in_folder_name =
                |group: &str| group.replace('_', " ").replace(NOT_IN_FILE_NAMES, "");
            members.retain(|(_, group)| in_folder_name(group) == label.owner);
            if members.is_empty() || members.iter().any(|(_, group)| *group != members[0].1) {
                return Err("the names of several groups are like it".to_owned());
            }
        }
        let mut rows: Vec<RowIndex> = members.into_iter().map(|(row, _)| row).collect();
        rows.dedup();
        let entry = self.entries.iter().find(|entry| label.number == Some(&entry.id));
        let Some(entry) = entry.filter(|_| rows.is_empty()) else { return Ok(rows) };
        let fits = |name: Vec<String>| {
            // A site may show a name in two ways, but where there are groups a likeness is not enough.
            let is_shared = |word: &String| word.len() > 1 && owner.contains(word);
            let ends_owner = (0..owner.len()).any(|start| owner[start..].concat() == name.concat());
            ends_owner || (groups.is_none() && name.iter().any(is_shared))
        };
        match entry.folder_names.iter().map(|name| words(name)).any(fits) {
            true => Ok(vec![entry.row]),
            false => Err(format!(
                "no group has that name, and that number is {}'s",
                abbreviate(&entry.name)
            )),
        }
    }

    /// The rows with a submission's id. If it has no id, those of the one student whom its name identifies.
    fn rows_by_id_or_name(&self, student: &Student) -> Vec<RowIndex> {
        let columns: Vec<ColumnIndex> =
            NAME_COLUMNS.iter().filter_map(|title| find(&self.sheet.header, title)).collect();
        let name = if student.is_one_file {
            student.path.file_stem().unwrap_or_default().to_string_lossy()
        } else {
            student.name.as_str().into()
        };
        let is_theirs = |entry: &&Entry| match &student.id {
            Some(id) => entry.id == *id,
            None => {
                entry.id == name
                    || columns
                        .iter()
                        .any(|column| plain(&self.sheet.rows[entry.row.0][column.0]) == name)
            }
        };
        let entries: Vec<&Entry> = self.entries.iter().filter(is_theirs).collect();
        let is_one_student = entries.iter().all(|entry| entry.id == entries[0].id);
        entries.iter().filter(|_| is_one_student).map(|entry| entry.row).collect()
    }
}
