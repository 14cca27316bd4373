//! A language, described by what it puts in the environment.

use crate::{Datum, Environment};

/// A language that an [`Interpreter`](crate::Interpreter) can run.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Dialect {
    /// What users call it, in lower case.
    pub name: &'static str,
    /// Its name as a heading.
    pub title: &'static str,
    /// One line on what it is.
    pub summary: &'static str,
    /// How the names of its files end, without the dot.
    pub extension: &'static str,
    /// Other endings that mean this dialect and no other.
    #[doc(hidden)]
    pub other_extensions: &'static [&'static str],
    /// A short program, for help pages.
    pub example: &'static str,
    /// Whether users may choose its [`Pass`](crate::Pass) and [`Scope`](crate::Scope).
    pub has_strategies: bool,
    /// What the book's interpreter writes before each form's output, and after each value.
    pub transcript_padding: (&'static str, &'static str),
    /// For a dialect that shares its extension with another: whether a top-level form could only have
    /// been written in this one.
    pub is_telltale: Option<fn(&Datum) -> bool>,
    /// The global that is given the value of each top-level expression.
    pub result_variable: Option<&'static str>,
    /// The line that ends a file with checks, from how many passed and how many there were.
    pub test_summary: Option<fn(usize, usize) -> String>,
    /// Registers its reader, commands, value-ops and globals.
    pub install: fn(&mut Environment),
    pub(crate) seals_libraries: bool,
    pub(crate) loads_libraries: bool,
}

impl Dialect {
    /// A language of expressions, whose files end with its name.
    pub const fn new(name: &'static str, install: fn(&mut Environment)) -> Self {
        Self {
            name,
            title: name,
            summary: "",
            extension: name,
            other_extensions: &[],
            example: "(+ 1 2)",
            has_strategies: false,
            transcript_padding: ("", "\n"),
            is_telltale: None,
            result_variable: None,
            test_summary: None,
            install,
            seals_libraries: false,
            loads_libraries: true,
        }
    }

    /// Sets the [`title`](Self::title).
    pub const fn with_title(self, title: &'static str) -> Self {
        Self { title, ..self }
    }

    /// Sets the [`summary`](Self::summary).
    pub const fn with_summary(self, summary: &'static str) -> Self {
        Self { summary, ..self }
    }

    /// Sets the [`extension`](Self::extension).
    pub const fn with_extension(self, extension: &'static str) -> Self {
        Self { extension, ..self }
    }

    /// Sets the [`example`](Self::example).
    pub const fn with_example(self, example: &'static str) -> Self {
        Self { example, ..self }
    }

    /// Sets the [`transcript_padding`](Self::transcript_padding).
    pub const fn with_transcript_padding(
        self,
        before_form: &'static str,
        after_value: &'static str,
    ) -> Self {
        Self { transcript_padding: (before_form, after_value), ..self }
    }

    /// Sets [`is_telltale`](Self::is_telltale).
    pub const fn with_telltale(self, is_telltale: fn(&Datum) -> bool) -> Self {
        Self { is_telltale: Some(is_telltale), ..self }
    }

    /// Sets the [`result_variable`](Self::result_variable).
    pub const fn with_result_variable(self, name: &'static str) -> Self {
        Self { result_variable: Some(name), ..self }
    }

    /// Sets the [`test_summary`](Self::test_summary).
    pub const fn with_test_summary(self, summary: fn(usize, usize) -> String) -> Self {
        Self { test_summary: Some(summary), ..self }
    }

    /// Lets users choose how parameters are passed and variables found.
    pub const fn with_strategies(self) -> Self {
        Self { has_strategies: true, ..self }
    }
}
