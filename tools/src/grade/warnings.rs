//! What the instructor should read before publishing marks. The gravest come last, where the eye falls.

use std::collections::{BTreeMap, HashMap};

use kamin_core::abbreviate;

use super::Grade;
use super::report::number;
use super::roster::Skipped;
use crate::text::{listed, plural};

/// What a warning is about, from the mildest to the gravest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Concern {
    Unanswered,
    Late,
    /// A cell of the gradebook is kept, for an everyday reason.
    NotToBeGraded,
    LeftOut,
    Versions,
    /// Something could not be established, so a mark or its owner may be wrong.
    Uncertain,
    NothingToRun,
    /// A mark has not reached the gradebook.
    NotEntered,
    GradeChanged,
    Checks,
    UnknownName,
}

/// A doubt about one student's marks.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Note {
    pub(super) concern: Concern,
    pub(super) text: String,
}

impl Concern {
    pub(super) fn note(self, text: impl Into<String>) -> Note {
        Note { concern: self, text: text.into() }
    }
}

/// The warnings of one run, each with the students whom it is about.
#[derive(Default)]
pub struct Warnings(Vec<(Note, Option<String>)>);

impl Warnings {
    /// Those about the instructor's `checks`, the files that are no one's, and each student's marks.
    pub fn new(checks: Vec<String>, skipped: &[Skipped], grades: &[Grade]) -> Self {
        let mut warnings = Self::default();
        checks.into_iter().for_each(|text| warnings.add(Concern::Checks.note(text)));
        for Skipped { path, reason } in skipped {
            warnings.add(Concern::LeftOut.note(format!("skipped {}: {reason}", path.display())));
        }
        for grade in grades {
            for note in grade.notes.iter().filter(|note| note.concern != Concern::UnknownName) {
                warnings.add_about(&grade.student.name, note.clone());
            }
        }
        warnings.add_unknown_names(grades);
        warnings
    }

    pub(super) fn add(&mut self, note: Note) {
        self.0.push((note, None));
    }

    pub(super) fn add_about(&mut self, who: &str, note: Note) {
        self.0.push((note, Some(who.to_owned())));
    }

    /// A name that students have used may be one that their own Scheme has, so each of them is named. One that only
    /// the checks use is an answer that was not written, which is routine unless nobody wrote it.
    fn add_unknown_names(&mut self, grades: &[Grade]) {
        let mut losers = BTreeMap::<_, Vec<String>>::new();
        for grade in grades {
            for (unknown, lost) in Grade::losses(grade.marks.iter()) {
                let (lost, most) = (number(lost), number(grade.max_score()));
                let loser = format!("{} ({lost} of {most})", grade.student.name);
                losers.entry(unknown).or_default().push(loser);
            }
        }
        let with_work = grades.iter().filter(|grade| !grade.has_nothing_to_run).count();
        for (unknown, losers) in losers {
            let name = abbreviate(&unknown.name);
            self.add(if unknown.is_in_submission {
                let text = format!("the unknown name `{name}` cost marks to {}", listed(&losers));
                Concern::UnknownName.note(text)
            } else if losers.len() == with_work && with_work > 1 {
                Concern::Checks.note(format!("the checks need `{name}`, and nobody has defined it"))
            } else {
                let count = plural(losers.len(), "submission");
                Concern::Unanswered.note(format!("`{name}` is missing from {count}"))
            });
        }
    }

    /// Adds all of `others`.
    pub fn append(&mut self, others: Self) {
        self.0.extend(others.0);
    }
}

impl IntoIterator for Warnings {
    type Item = String;
    type IntoIter = std::vec::IntoIter<String>;

    /// A line for each, the gravest last. Students with the same mild warning share a line.
    fn into_iter(mut self) -> Self::IntoIter {
        self.0.sort_by_key(|(note, _)| note.concern);
        let (mut lines, mut line_of) = (Vec::<(Vec<&String>, &str)>::new(), HashMap::new());
        for (Note { concern, text }, who) in &self.0 {
            let line = match *concern <= Concern::LeftOut {
                true => *line_of.entry(text).or_insert(lines.len()),
                false => lines.len(),
            };
            lines.extend((line == lines.len()).then(|| (Vec::new(), text.as_str())));
            lines[line].0.extend(who);
        }
        let written = |(who, text): (Vec<&String>, &str)| match who.is_empty() {
            true => text.to_owned(),
            false => format!("{}: {text}", listed(&who)),
        };
        lines.into_iter().map(written).collect::<Vec<_>>().into_iter()
    }
}
