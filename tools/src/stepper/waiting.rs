//! Pending work as text: an expression with a hole, `□`, for the value that it waits for.

use kamin_core::observe::{Next, Pending, View};
use kamin_core::syntax::{Language, Term, TermKind};
use kamin_core::{Datum, Span, shorten};

use super::phrases::{is_made_up, thunk_name};
use crate::diagram::notation;
use crate::input::Sources;
use crate::text::on_one_line;

const LINE_CHARS: usize = 90;
/// What fits in the title of a call's box.
const BRIEF_CHARS: usize = 20;

/// The text of a waiting expression, before and after its hole.
struct Context {
    before: String,
    after: String,
}

/// Marks the hole in a text, until that is split there.
const HOLE: &str = "\u{fffc}";

impl Context {
    fn around_hole(text: &str) -> Option<Self> {
        let (before, after) = text.rsplit_once(HOLE)?;
        Some(Self { before: before.to_owned(), after: after.to_owned() })
    }

    fn text(&self) -> String {
        format!("{}□{}", self.before, self.after)
    }

    fn fits(&self) -> bool {
        self.before.chars().count() + self.after.chars().count() < BRIEF_CHARS
    }

    /// It keeps the hole and the operator, and as much else as fits.
    fn shortened(mut self, language: &Language) -> Self {
        let end = if language.has_parentheses() { " …)" } else { " …" };
        if !self.fits() && self.after.len() > end.len() {
            self.after = end.to_owned();
        }
        if let Some((operator, _)) = self.before.split_once(' ').filter(|_| !self.fits()) {
            self.before = format!("{} … ", shorten(operator, BRIEF_CHARS / 2));
        }
        self
    }
}

/// One frame of the machine's stack, for a list of them all.
pub(super) fn describe(view: View<'_>, sources: &Sources, frame: &Pending<'_>) -> String {
    let text = match (frame.thunk, context(view, sources, frame)) {
        (Some(thunk), _) => format!("□ is the value of {}", thunk_name(view, thunk)),
        (_, Some(context)) => context.text(),
        _ => format!("□ is needed by {}", sources.quote(frame.site.span())),
    };
    shorten(text, LINE_CHARS)
}

/// What a call is doing, in a few words. `frames` are those of the machine's stack that belong to it.
pub(super) fn remark(view: View<'_>, sources: &Sources, frames: &[Pending<'_>]) -> Option<String> {
    briefly(view, sources, frames).map(|waiting| format!("waits: {waiting}"))
}

/// The same for the innermost call, if the next step applies a function to operands that are all there.
pub(super) fn ready_call(view: View<'_>) -> Option<String> {
    let (function, arguments) = view.application().filter(|_| view.next() == Next::Apply)?;
    let name = view.function_name(function).filter(|_| !view.exp().is_some_and(is_made_up))?;
    let operands = arguments.iter().take(BRIEF_CHARS).map(|&it| notation::operand_term(view, it));
    Some(format!("next: {}", view.language().write(&Term::call(name, operands), BRIEF_CHARS + 4)))
}

/// Frames, innermost first, as one short expression. The outer ones go in while they fit.
fn briefly(view: View<'_>, sources: &Sources, frames: &[Pending<'_>]) -> Option<String> {
    let mut frames = frames.iter().filter(|frame| frame.thunk.is_none());
    let innermost = frames.next()?;
    let Some(mut whole) = context(view, sources, innermost).map(|it| it.shortened(view.language()))
    else {
        return Some(shorten(sources.quote(innermost.site.span()), BRIEF_CHARS));
    };
    for outer in frames.map_while(|frame| context(view, sources, frame)) {
        let both = Context {
            before: outer.before + &whole.before,
            after: whole.after.clone() + &outer.after,
        };
        if !both.fits() {
            break;
        }
        whole = both;
    }
    Some(whole.text())
}

/// The waiting expression, with the values of the operands that have been evaluated.
fn context(view: View<'_>, sources: &Sources, frame: &Pending<'_>) -> Option<Context> {
    let (items, hole) = (frame.site.as_list().unwrap_or_default(), frame.awaiting.span());
    let operands = items.iter().skip(1).zip(frame.values);
    let known: Vec<(Span, String)> =
        operands.map(|(item, &value)| (item.span(), notation::operand(view, value))).collect();
    let at = items.iter().position(|item| item.span() == hole);
    let Some(at) = at.filter(|_| items[0].as_symbol().is_some()) else {
        return as_written(sources, frame.site.span(), &known, hole);
    };
    let code = |item: &Datum| match Term::of_code(item, LINE_CHARS / 3, |_| None) {
        term if view.language().fits(&term, LINE_CHARS / 3) => term,
        term => Term::atom(view.language().write(&term, LINE_CHARS / 3)),
    };
    let earlier = |item: &Datum| match known.iter().find(|(span, _)| *span == item.span()) {
        Some((_, text)) => Term::atom(text.as_str()),
        None if item.as_list().is_some() => TermKind::Cut.into(),
        None => code(item),
    };
    let parts = items[..at].iter().take(LINE_CHARS).map(earlier).chain([Term::atom(HOLE)]);
    let whole =
        Term::new(TermKind::Form, parts.chain(items[at + 1..].iter().take(LINE_CHARS).map(code)));
    Context::around_hole(&view.language().write(&whole, usize::MAX))
}

/// For a form that has been rewritten: the text of `whole`, unless the parts do not lie in order inside it.
fn as_written(
    sources: &Sources,
    whole: Span,
    known: &[(Span, String)],
    hole: Span,
) -> Option<Context> {
    let (text, start) = (sources.text(whole), whole.range().start);
    let (mut patched, mut done) = (String::new(), 0);
    let parts = known.iter().map(|(span, text)| (*span, text.as_str())).chain([(hole, HOLE)]);
    for (span, replacement) in parts.filter(|(span, _)| span.source() == whole.source()) {
        let from = span.range().start.checked_sub(start).filter(|_| span != whole)?;
        patched.extend([text.get(done..from)?, replacement]);
        done = from + span.range().len();
    }
    Context::around_hole(&on_one_line(&sources.language, &(patched + text.get(done..)?)))
}
