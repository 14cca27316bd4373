//! Each request that a page can make, and its answer.

use serde::Deserialize;

use super::colours::Colours;
use super::exercises::{Exercise, Grade};
use super::languages::{Forms, Language, Offer, Passing};
use super::results::Results;
use super::spelling::ColumnParts;
use crate::column::Heading;
use crate::edge::for_page;
use crate::profile::Charts;
use crate::stepper::{Position, Scene, ThunkEvent};

#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(tag = "ask", rename_all = "camelCase")]
pub(super) enum Request {
    Catalogue,
    Forms { dialect: String },
    Colours { dialect: String, text: String },
    Parts { name: String },
    Name { parts: ColumnParts },
    Headings { program: String, with: Vec<String> },
    Results { job: Job },
    Offer { job: Job, among: Vec<String> },
    Memory { job: Job },
    Move { job: Job, r#move: Wish },
    History { job: Job, column: usize, thunk: u32 },
    Exercise { own: ExerciseFile },
    // It needs an instructor's file, or else the name of an exercise of the course.
    Check { program: String, own: Option<ExerciseFile>, exercise: Option<String> },
    Decode { name: String, bytes: Vec<u8> },
}

/// A program, the names of its columns, and the most steps for each form.
#[derive(PartialEq, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(super) struct Job {
    pub(super) program: String,
    pub(super) with: Vec<String>,
    pub(super) limit: u64,
    /// Whether to show what happens inside the functions of libraries.
    #[serde(default)]
    pub(super) insides: bool,
}

#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(super) struct ExerciseFile {
    pub(super) name: String,
    pub(super) text: String,
}

/// Where the stepper is to go, and what it is to draw there.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub(super) struct Wish {
    pub(super) how: How,
    pub(super) from: Position,
    pub(super) column: usize,
    /// A position, an offset in the text, or a step of the machine.
    pub(super) number: usize,
    pub(super) shows_graph: bool,
    pub(super) shows_forced: bool,
}

#[derive(Clone, Copy, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub(super) enum How {
    To,
    Linked,
    Start,
    Over,
    Out,
    Form,
    FormAt,
    Parting,
    Expression,
    MachineStep,
}

for_page!(
    /// It has the name of its request, unless it is an error.
    #[serde(tag = "ask", content = "value")]
    pub(super) enum Answer {
        Catalogue(Catalogue),
        Forms(Forms),
        Colours(Colours),
        // There are none if the name is not that of a column.
        Parts(Option<ColumnParts>),
        Name(String),
        Headings(Vec<Heading>),
        Results(Results),
        Offer(Option<Offer>),
        Memory(Charts),
        Move(Option<Scene>),
        History(Vec<ThunkEvent>),
        Exercise(Exercise),
        Check(Grade),
        Decode(Decoded),
        #[serde(untagged)]
        Refusal {
            error: String,
        },
    }

    pub(super) struct Catalogue {
        pub(super) dialects: Vec<Language>,
        pub(super) passes: Vec<Passing>,
        pub(super) exercises: Vec<Exercise>,
    }

    /// The text of a file, and its dialect.
    pub(super) struct Decoded {
        pub(super) program: String,
        pub(super) dialect: Option<&'static str>,
        pub(super) is_exercise: bool,
    }
);
