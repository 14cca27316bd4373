//! Fills in one column of Canvas's gradebook, or of Moodle's grading worksheet.
//!
//! Each system imports only its own export. Canvas finds a student by the column `ID`, and has an
//! assignment's maximum in the row `Points Possible`. Moodle finds one by the number that ends the column
//! `Identifier`, and has a maximum in every row.

mod owners;

use std::collections::HashMap;

use kamin_core::abbreviate;

use super::Grade;
use super::numeral::{DecimalMark, Numeral};
use super::sheet::{Row, Sheet, plain};
use super::warnings::{Concern, Note, Warnings};
use crate::text::{listed, some_of};

/// The columns by which Canvas knows a student.
const CANVAS_STUDENT_COLUMNS: [&str; 9] = [
    "Student",
    "LastName",
    "FirstName",
    "ID",
    "SIS User ID",
    "SIS Login ID",
    "Integration ID",
    "Root Account",
    "Section",
];
const POINTS_POSSIBLE: &str = "Points Possible";

#[derive(Clone, Copy, PartialEq, Eq)]
struct ColumnIndex(usize);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct RowIndex(usize);

/// A student's row.
struct Entry {
    row: RowIndex,
    id: String,
    /// What messages call them.
    name: String,
    /// In Moodle's worksheet, what a folder of theirs may be called: their name, or else the word for a participant.
    folder_names: Vec<String>,
    maximum: f64,
}

/// An export that has been read, and is ready for grades.
pub struct Gradebook {
    sheet: Sheet,
    column: ColumnIndex,
    entries: Vec<Entry>,
    /// It is known if the grades and the maxima agree on one.
    decimal_mark: Option<DecimalMark>,
    /// What the instructor should know before importing it.
    pub warnings: Warnings,
}

impl Gradebook {
    /// Reads an export, and finds the column to fill in. An error says what is wrong with either.
    pub fn read(bytes: &[u8], column: Option<&str>) -> Result<Self, String> {
        let is_moodle =
            |row: &Row| find(row, "Identifier").is_some() && find(row, "Grade").is_some();
        // Moodle's headers are in the instructor's language. Then `--column` has to name the grade.
        let has_column =
            |row: &Row| row.len() > 2 && column.is_some_and(|name| find(row, name).is_some());
        let is_header = |row: &Row| is_canvas(row) || is_moodle(row) || has_column(row);
        let sheet = Sheet::read(bytes, is_header)?.ok_or(
            "it is neither Canvas's gradebook, with the columns Student and ID, nor Moodle's grading \
             worksheet, with Identifier and Grade. If Moodle is not in English, name the grade with --column",
        )?;
        let mut book = if is_canvas(&sheet.header) {
            Self::of_canvas(sheet, column)?
        } else {
            Self::of_moodle(sheet, column)?
        };
        if book.sheet.is_encoding_guessed {
            let text =
                "the gradebook is not in Unicode, and is read as Windows-1252: look at its accents";
            book.warnings.add(Concern::Uncertain.note(text));
        }
        Ok(book)
    }

    fn of_canvas(mut sheet: Sheet, column: Option<&str>) -> Result<Self, String> {
        let is_points =
            |row: &&Row| row.iter().any(|cell| plain(cell).starts_with(POINTS_POSSIBLE));
        let points = sheet
            .rows
            .iter()
            .find(is_points)
            .ok_or(format!("it has no row `{POINTS_POSSIBLE}`, so no maximum"))?;
        let column = assignment(&sheet.header, points, column)?;
        // An id or a section's name may look like a number, but has no points possible.
        let grades = sheet.rows.iter().flat_map(|row| row.iter().zip(points));
        let decimal_mark = DecimalMark::of(
            grades.filter(|(_, most)| !plain(most).is_empty()).map(|(cell, _)| cell),
        );
        let maximum = maximum(&points[column.0], decimal_mark, &sheet.header[column.0])?;
        let cell = |row: &Row, title| {
            find(&sheet.header, title).map(|column| plain(&row[column.0]).to_owned())
        };
        let entry = |(row, cells): (RowIndex, &Row)| {
            let id = cell(cells, "ID").filter(|id| !id.is_empty())?;
            // A spreadsheet may take an id for a number, and give it decimals.
            let id = id
                .split_once(['.', ','])
                .filter(|(_, zeros)| zeros.trim_matches('0').is_empty())
                .map_or(&*id, |(id, _)| id);
            let name = cell(cells, "Student").or_else(|| cell(cells, "LastName"))?;
            Some(Entry { row, id: id.to_owned(), name, folder_names: Vec::new(), maximum })
        };
        let entries = (0..).map(RowIndex).zip(&sheet.rows).filter_map(entry).collect();
        if sheet.separator != b';' {
            // Canvas knows no other separators than these two.
            sheet.separator = b',';
        }
        Ok(Self { sheet, column, entries, decimal_mark, warnings: Warnings::default() })
    }

    fn of_moodle(sheet: Sheet, column: Option<&str>) -> Result<Self, String> {
        let (header, title) = (&sheet.header, column.unwrap_or("Grade"));
        let column = find(header, title).ok_or_else(|| {
            format!("it has no column `{}`: Moodle's needs no --column", abbreviate(title))
        })?;
        if find(header, "Scale").is_some() {
            return Err("the assignment is graded on a scale, and not in points".to_owned());
        }
        let ids = find(header, "Identifier").unwrap_or(ColumnIndex(0));
        let maxima = find(header, "Maximum grade").unwrap_or(ColumnIndex(column.0 + 1));
        let numbers = sheet.rows.iter().flat_map(|row| [row.get(column.0), row.get(maxima.0)]);
        let (decimal_mark, mut entries) = (DecimalMark::of(numbers.flatten()), Vec::new());
        for (row, cells) in (0..).map(RowIndex).zip(&sheet.rows) {
            let identifier = plain(&cells[ids.0]);
            let id = &identifier
                [identifier.trim_end_matches(|mark: char| mark.is_ascii_digit()).len()..];
            if id.is_empty() {
                continue;
            }
            let found = cells.get(maxima.0).map_or("", |cell| cell);
            let maximum = maximum(found, decimal_mark, identifier)?;
            let name =
                find(header, "Full name").map_or(identifier, |column| plain(&cells[column.0]));
            let full_name = find(header, "Full name").unwrap_or(ColumnIndex(ids.0 + 1));
            let anonymous = identifier[..identifier.len() - id.len()].to_owned();
            let folder_names =
                cells.get(full_name.0).cloned().into_iter().chain([anonymous]).collect();
            entries.push(Entry {
                row,
                id: id.to_owned(),
                name: name.to_owned(),
                folder_names,
                maximum,
            });
        }
        if entries.is_empty() {
            return Err("it has no row with a participant's number".to_owned());
        }
        let other = (sheet.separator != b',').then(|| format!("{:?}", char::from(sheet.separator)));
        let mut warnings = Warnings::default();
        if let Some(mark) = other {
            let text =
                format!("the worksheet's separator is {mark}: choose that when Moodle imports it");
            warnings.add(Concern::Uncertain.note(text));
        }
        Ok(Self { sheet, column, entries, decimal_mark, warnings })
    }

    /// Leaves out all of Canvas's columns but the students' and the one to fill in. Moodle's has no other grades.
    pub fn keep_column_only(&mut self) {
        let header = &self.sheet.header;
        if is_canvas(header) {
            let mut is_kept = vec![false; header.len()];
            let columns = CANVAS_STUDENT_COLUMNS.iter().filter_map(|title| find(header, title));
            columns.chain([self.column]).for_each(|column| is_kept[column.0] = true);
            self.column.0 = is_kept[..self.column.0].iter().filter(|&&is_kept| is_kept).count();
            self.sheet.keep_columns(&is_kept);
        }
    }

    /// Gives the file with these grades in it. There is a warning for each student without a grade, each grade
    /// without a student, and each grade that replaces another.
    pub fn fill_in(&mut self, grades: &[Grade]) -> Result<Vec<u8>, csv::Error> {
        let mut by_row = HashMap::<RowIndex, Vec<&Grade>>::new();
        for grade in grades {
            let student = &grade.student;
            let rows = self.rows_of(student);
            if rows.as_ref().map_or(true, Vec::is_empty) {
                let id = student.id.as_ref().map(|id| format!(" (id {id})")).unwrap_or_default();
                let why = rows.as_ref().err().map(|why| format!(": {why}")).unwrap_or_default();
                self.warnings.add(
                    Concern::NotEntered
                        .note(format!("{}{id} has no row in the gradebook{why}", student.name)),
                );
            }
            let rows = rows.unwrap_or_default();
            rows.into_iter().for_each(|row| by_row.entry(row).or_default().push(grade));
        }
        let statuses =
            find(&self.sheet.header, "Status").filter(|_| !is_canvas(&self.sheet.header));
        for Entry { row, id, name, maximum, .. } in &self.entries {
            let who = format!("{name} (id {id})");
            // Moodle's download does not show lateness, but its worksheet has a status such as "2 hours late".
            if statuses.is_some_and(|column| {
                self.sheet.rows[row.0][column.0].split(' ').any(|word| word == "late")
            }) {
                self.warnings.add_about(&who, Concern::Late.note("the upload was late"));
            }
            let cell = &mut self.sheet.rows[row.0][self.column.0];
            let old = plain(cell);
            match share_of(by_row.get(row).map_or(&[], Vec::as_slice), old) {
                Ok(share) => {
                    // Both systems read a decimal point in any language, and keep two places.
                    let new = ((share * maximum * 100.0).round() / 100.0).min(*maximum);
                    let value = Numeral::of(old).and_then(|old| old.value(self.decimal_mark));
                    if !["", "-"].contains(&old) && value != Some(new) {
                        let text = format!("the grade {} is changed to {new}", abbreviate(old));
                        self.warnings.add_about(&who, Concern::GradeChanged.note(text));
                    }
                    *cell = new.to_string();
                }
                Err(Note { concern, text }) => {
                    self.warnings.add_about(
                        &who,
                        concern.note(format!("{text}, so the cell stays as it was")),
                    );
                }
            }
        }
        self.sheet.write()
    }
}

/// The points possible that `cell` gives for `owner`, an assignment or a student.
fn maximum(cell: &str, decimal_mark: Option<DecimalMark>, owner: &str) -> Result<f64, String> {
    let (found, owner) = (abbreviate(plain(cell)), abbreviate(owner));
    match Numeral::of(cell).map(|numeral| numeral.value(decimal_mark)) {
        Some(Some(maximum)) if maximum > 0.0 => Ok(maximum),
        Some(None) => Err(format!(
            "`{owner}` has `{found}` points possible, and the other numbers do not show whether that has \
             thousands or decimals: write it like 1000, or like 1.00"
        )),
        _ => Err(format!("expected more than 0 points possible for `{owner}`, found `{found}`")),
    }
}

/// The share of the maximum that one student has earned, or else why their `cell` is to be kept.
fn share_of(grades: &[&Grade], cell: &str) -> Result<f64, Note> {
    Err(match grades {
        _ if cell.eq_ignore_ascii_case("EX") => Concern::NotToBeGraded.note("excused"),
        [] => Concern::NotToBeGraded.note("handed nothing in"),
        [grade] if grade.student.has_nothing() => Concern::NotToBeGraded.note("handed nothing in"),
        [grade] if grade.has_nothing_to_run => {
            Concern::NotEntered.note("has nothing that can be run")
        }
        [grade] if grade.max_score() == 0.0 => {
            Concern::NotEntered.note("had no check that is worth anything")
        }
        [grade] => return Ok(grade.score() / grade.max_score()),
        several => {
            let paths: Vec<_> =
                several.iter().map(|grade| grade.student.path.display().to_string()).collect();
            Concern::NotEntered.note(format!("has several submissions, {}", some_of(&paths)))
        }
    })
}

fn find(header: &Row, title: &str) -> Option<ColumnIndex> {
    header.iter().position(|cell| plain(cell).eq_ignore_ascii_case(title.trim())).map(ColumnIndex)
}

fn is_canvas(header: &Row) -> bool {
    find(header, "ID").is_some() && find(header, "Student").or(find(header, "LastName")).is_some()
}

/// The column of the assignment `name`. Canvas puts its id after the name, as in `Homework 1 (77)`.
fn assignment(header: &Row, points: &Row, name: Option<&str>) -> Result<ColumnIndex, String> {
    let columns = || (0..header.len()).map(ColumnIndex);
    let assignments = columns().filter(|column| Numeral::of(&points[column.0]).is_some());
    let titles = |columns: &[ColumnIndex]| {
        columns.iter().map(|column| format!("`{}`", plain(&header[column.0]))).collect::<Vec<_>>()
    };
    let all = listed(&titles(&assignments.collect::<Vec<_>>()));
    let name =
        name.ok_or_else(|| format!("name the assignment with --column: it has {all}"))?.trim();
    let is_named = |column: &ColumnIndex| {
        plain(&header[column.0])
            .rsplit_once(" (")
            .is_some_and(|(title, _)| title.trim().eq_ignore_ascii_case(name))
    };
    match (find(header, name), &columns().filter(is_named).collect::<Vec<_>>()[..]) {
        (Some(column), _) | (_, &[column]) => Ok(column),
        (_, []) => Err(format!("it has no assignment `{}`, only {all}", abbreviate(name))),
        (_, several) => {
            Err(format!("--column must say which is meant, of {}", listed(&titles(several))))
        }
    }
}
