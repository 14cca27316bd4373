//! Errors and warnings as people read them.

mod advice;
pub mod help;
mod misreading;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use kamin_core::{Error, ErrorKind, Link, Span};

pub(crate) use self::advice::Adviser;
pub use self::advice::nearest;
use crate::audience::Audience;
use crate::input::{Excerpt, Sources};
use crate::text::printable;

/// A message with everything that it shows, so that it can outlive its interpreter.
#[derive(Clone, Debug, Default)]
pub struct Diagnostic {
    pub(crate) message: String,
    /// Whether the program may still be right.
    pub is_warning: bool,
    /// Whether it says why a check failed.
    pub(crate) is_failed_check: bool,
    /// Whether a limit stopped the form, rather than a fault of its own.
    pub(crate) is_cutoff: bool,
    /// The flag that would raise that limit, if there is one.
    pub(crate) limit_flag: Option<&'static str>,
    /// The name that has no value, if that is the error.
    pub(crate) unknown_name: Option<String>,
    /// For a failed check, what was expected and what was found.
    pub(crate) mismatch: Option<[String; 2]>,
    pub(crate) span: Option<Span>,
    pub(crate) place: Option<Excerpt>,
    /// Other places that matter, each under its own heading.
    related: Vec<(&'static str, Excerpt)>,
    pub(crate) notes: Vec<String>,
    pub(crate) help: Option<String>,
}

/// How the message of a failed check starts.
const FAILED_CHECK: &str = "check failed: ";

impl Diagnostic {
    /// An error with no place.
    pub fn error(message: impl Into<String>) -> Self {
        Self { message: message.into(), ..Self::default() }
    }

    /// A warning with no place.
    pub fn warning(message: impl Into<String>) -> Self {
        Self { is_warning: true, ..Self::error(message) }
    }

    /// The same fault, as the reason that a check failed.
    pub(crate) fn failing_check(self) -> Self {
        Self { message: format!("{FAILED_CHECK}{}", self.cause()), is_failed_check: true, ..self }
    }

    /// The message, without saying that a check failed.
    pub(crate) fn cause(&self) -> &str {
        &self.message[if self.is_failed_check { FAILED_CHECK.len() } else { 0 }..]
    }

    pub(crate) fn stray(span: Span, sources: &Sources) -> Self {
        Self::warning(format!("skipped a stray `{}`", sources.text(span))).at(span, sources)
    }

    pub(crate) fn at(self, span: Span, sources: &Sources) -> Self {
        Self { span: Some(span), place: sources.excerpt(span), ..self }
    }

    pub(crate) fn with_note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub(crate) fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    /// What kind of error it is, with no words.
    pub(crate) fn bare(error: &Error) -> Self {
        let unknown_name = match error.kind() {
            ErrorKind::Unbound { name, .. } => Some(name.clone()),
            _ => None,
        };
        Self { unknown_name, is_cutoff: error.is_cutoff(), ..Self::default() }
    }

    /// Explains an error of the interpreter that `adviser` knows, which was evaluating `form`.
    pub(crate) fn from_error(
        error: &Error,
        form: Span,
        sources: &Sources,
        adviser: Adviser<'_>,
    ) -> Self {
        let message = match (error.kind(), adviser.host.audience) {
            (&ErrorKind::StepLimit(steps), page @ Audience::Page) => {
                format!("no result after {}", page.steps(steps))
            }
            _ => error.to_string(),
        };
        let limit_flag = adviser.host.setting_behind(error.kind());
        let message = match limit_flag {
            Some(setting) => format!("{message} ({setting})"),
            None => message,
        };
        let mut diagnostic = Self { message, limit_flag, ..Self::bare(error) };
        let written = error.span().map_or("", |span| sources.text(span));
        diagnostic.place = error.span().and_then(|span| sources.excerpt(span));
        diagnostic.help =
            adviser.advise(error, written).or_else(|| error.help().map(str::to_owned));

        diagnostic.span = error.span();
        let chain = error.chain();
        // What goes wrong in a library is the program's doing, so the program's own place comes first.
        if error.span().is_some_and(|span| sources.is_in_library(span)) {
            let own = chain.iter().find_map(|link| match *link {
                Link::Call { at, .. } if !sources.is_in_library(at) => Some(at),
                _ => None,
            });
            diagnostic.span = own.or(Some(form));
            let inside =
                std::mem::replace(&mut diagnostic.place, sources.excerpt(own.unwrap_or(form)));
            if adviser.shows_libraries {
                let heading = "it failed inside a library, here";
                diagnostic.related.extend(inside.map(|place| (heading, place)));
            } else {
                diagnostic.notes.push("it failed inside a library function".to_owned());
            }
        }
        if let Some(&Link::Thunk { delayed, forced }) = chain.iter().find(
            |link| matches!(link, Link::Thunk { delayed, .. } if !sources.is_in_library(*delayed)),
        ) {
            let places = [("it was delayed here", delayed), ("and forced here", forced)];
            diagnostic.related.extend(
                places
                    .into_iter()
                    .filter(|&(_, span)| adviser.shows_libraries || !sources.is_in_library(span))
                    .filter_map(|(heading, span)| Some((heading, sources.excerpt(span)?))),
            );
        }
        if chain.iter().any(|link| matches!(link, Link::Call { function: Some(_), .. })) {
            diagnostic.notes.extend(chain.iter().filter_map(|link| describe(link, sources)));
        }
        diagnostic
    }

    /// The place and the message, on one line.
    pub(crate) fn summary(&self) -> String {
        match &self.place {
            Some(place) => format!("{place}: {}", printable(&self.message)),
            None => printable(&self.message),
        }
    }

    /// The whole message, with its source lines.
    pub fn render(&self, colour: bool) -> String {
        let level = if self.is_warning { Level::WARNING } else { Level::ERROR };
        let mut group = Group::with_title(level.primary_title(printable(&self.message)));
        let mut groups = Vec::new();
        if let Some(place) = &self.place {
            group = with_excerpt(group, place, AnnotationKind::Primary);
        }
        for (heading, place) in &self.related {
            groups.push(group);
            group = with_excerpt(
                Group::with_title(Level::NOTE.secondary_title(*heading)),
                place,
                AnnotationKind::Context,
            );
        }
        let notes = self.notes.iter().map(|note| Level::NOTE.no_name().message(printable(note)));
        groups.push(
            group
                .elements(notes)
                .elements(self.help.iter().map(|help| Level::HELP.message(printable(help)))),
        );
        let render = |renderer: Renderer| renderer.term_width(LINE_IS_ALREADY_CUT).render(&groups);
        let plain = render(Renderer::plain());
        let text = if colour { render(Renderer::styled()) } else { plain.clone() };
        // The place is given apart from its line, whose own column is wrong if the line was cut.
        // That makes the renderer announce each line with an empty `:::`.
        let wanted = text.lines().zip(plain.lines()).filter(|(_, plain)| plain.trim() != ":::");
        wanted.flat_map(|(line, _)| [line, "\n"]).collect()
    }
}

const LINE_IS_ALREADY_CUT: usize = 1000;

fn with_excerpt<'a>(group: Group<'a>, place: &'a Excerpt, kind: AnnotationKind) -> Group<'a> {
    group.element(Origin::path(&place.file).line(place.line).char_column(place.column)).element(
        Snippet::source(&place.text)
            .line_start(place.line)
            .annotation(kind.span(place.marked.clone())),
    )
}

fn describe(link: &Link, sources: &Sources) -> Option<String> {
    Some(match link {
        Link::Call { function, at, times } => {
            let owner = function
                .as_ref()
                .map_or("at the top level".to_owned(), |name| format!("in `{name}`"));
            let repeats = if *times > 1 { format!(", {times} times") } else { String::new() };
            format!("{owner}, at {}{repeats}", sources.excerpt(*at)?)
        }
        Link::Thunk { delayed, .. } => {
            format!("forcing what was delayed at {}", sources.excerpt(*delayed)?)
        }
        Link::Omitted(count) => format!("… {count} more …"),
        _ => return None,
    })
}
