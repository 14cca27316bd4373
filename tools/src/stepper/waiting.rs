//! Pending work as text: an expression with a hole, `□`, for the value that it waits for.

use kamin_core::observe::{Next, Pending, View};
use kamin_core::syntax::{Term, TermKind};
use kamin_core::{Datum, Span, Token, shorten};

use super::phrases::{is_made_up, thunk_name};
use crate::diagram::notation;
use crate::input::Sources;
use crate::text::{on_one_line, plural};

/// How many frames of the machine's stack are listed, and how many are looked at.
pub(super) const PENDING_LISTED: usize = 8;
pub(super) const PENDING_READ: usize = 200;
const LINE_CHARS: usize = 90;
/// What fits in the title of a call's box.
const BRIEF_CHARS: usize = 20;

/// How much of a waiting expression is written, besides its operator and its hole.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Extent {
    All,
    UpToHole,
    Nothing,
}

/// A line for each of the innermost frames of the machine's stack. A library's frames are one line.
pub(super) fn list(view: View<'_>, sources: &Sources) -> Vec<String> {
    let (mut lines, mut unlisted, mut follows_hidden) = (Vec::new(), view.depth(), false);
    for frame in view.pending().take(PENDING_READ) {
        let is_hidden = [frame.site, frame.awaiting].iter().all(|it| view.is_hidden(it.span()));
        if !(is_hidden && follows_hidden) {
            if lines.len() == PENDING_LISTED {
                break;
            }
            let text = match (frame.thunk, around(view, sources, &frame, hole(), Extent::All)) {
                _ if is_hidden => "□ is needed by a library function".to_owned(),
                (Some(thunk), _) => format!("□ is the value of {}", thunk_name(view, thunk)),
                (_, Some(term)) => view.language().write(&term, LINE_CHARS),
                _ => format!("□ is needed by {}", sources.quote(frame.site.span())),
            };
            lines.push(shorten(text, LINE_CHARS));
        }
        (unlisted, follows_hidden) = (unlisted - 1, is_hidden);
    }
    lines.extend((unlisted > 0).then(|| format!("… and {}", plural(unlisted, "more frame"))));
    lines
}

/// What a call is doing, in a few words. `frames` are those of the machine's stack that belong to it,
/// the innermost first. The outer ones go in while they fit.
pub(super) fn remark(view: View<'_>, sources: &Sources, frames: &[Pending<'_>]) -> Option<String> {
    let is_shown =
        |frame: &&Pending<'_>| frame.thunk.is_none() && !view.is_hidden(frame.site.span());
    let mut frames = frames.iter().filter(is_shown);
    let innermost = frames.next()?;
    let fits = |term: &Term| view.language().fits(term, BRIEF_CHARS);
    let written = |extent| around(view, sources, innermost, hole(), extent);
    let fullest = [Extent::All, Extent::UpToHole].into_iter().filter_map(written).find(fits);
    let Some(mut whole) = fullest.or_else(|| written(Extent::Nothing)) else {
        return Some(format!(
            "waits: {}",
            shorten(sources.quote(innermost.site.span()), BRIEF_CHARS)
        ));
    };
    while let Some(frame) = frames.next()
        && let Some(both) = around(view, sources, frame, whole.clone(), Extent::All).filter(fits)
    {
        whole = both;
    }
    Some(format!("waits: {}", view.language().write(&whole, 2 * BRIEF_CHARS)))
}

/// The same for the innermost call, if the next step applies a function to operands that are all there.
pub(super) fn ready_call(view: View<'_>) -> Option<String> {
    let is_ready = view.next() == Next::Apply && !view.is_in_library();
    let (function, arguments) = view.application().filter(|_| is_ready)?;
    let name = view.function_name(function).filter(|_| !view.exp().is_some_and(is_made_up))?;
    let operands = arguments.iter().take(BRIEF_CHARS).map(|&it| notation::operand(view, it).0);
    Some(format!("next: {}", view.language().write(&Term::call(name, operands), BRIEF_CHARS + 4)))
}

fn hole() -> Term {
    TermKind::Hole.into()
}

/// The expression that waits in `frame`, with `inner` for what it waits for, and with the values of the
/// operands that have been evaluated.
fn around(
    view: View<'_>,
    sources: &Sources,
    frame: &Pending<'_>,
    inner: Term,
    extent: Extent,
) -> Option<Term> {
    let (language, items) = (view.language(), frame.site.as_list().unwrap_or_default());
    let at = items.iter().position(|item| item.span() == frame.awaiting.span());
    let Some(at) = at.filter(|_| items[0].as_symbol().is_some()) else {
        let text = as_written(view, sources, frame, &inner)?;
        return Some(if extent == Extent::All {
            Term::atom(text)
        } else {
            outline(sources, frame, inner)
        });
    };
    let code = |item: &Datum| match Term::of_code(item, LINE_CHARS / 3, |_| None) {
        term if language.fits(&term, LINE_CHARS / 3) => term,
        term => Term::atom(language.write(&term, LINE_CHARS / 3)),
    };
    let part = |(index, item): (usize, &Datum)| match index {
        _ if index == at => inner.clone(),
        0 => code(item),
        _ if extent == Extent::Nothing || (extent == Extent::UpToHole && index > at) => {
            TermKind::Cut.into()
        }
        _ if index > at => code(item),
        _ if let Some(&value) = frame.values.get(index - 1) => notation::operand(view, value).0,
        _ if item.as_list().is_some() => TermKind::Cut.into(),
        _ => code(item),
    };
    let is_near =
        |&(index, _): &(usize, &Datum)| index < LINE_CHARS || index.abs_diff(at) < LINE_CHARS;
    let mut parts: Vec<Term> = items.iter().enumerate().filter(is_near).map(part).collect();
    // Another syntax may know a form by the number of its parts.
    if extent != Extent::All && language.has_parentheses() {
        parts.dedup_by(|a, b| [a, b].iter().all(|part| *part.kind() == TermKind::Cut));
    }
    Some(Term::new(TermKind::Form, parts))
}

/// The same for a form that has been rewritten, as the program's own text. There is none if the parts do not
/// lie in order inside that.
fn as_written(
    view: View<'_>,
    sources: &Sources,
    frame: &Pending<'_>,
    inner: &Term,
) -> Option<String> {
    let (whole, operands) =
        (frame.site.span(), frame.site.as_list().unwrap_or_default().iter().skip(1));
    let known =
        operands.zip(frame.values).map(|(item, &it)| (item.span(), notation::operand(view, it).0));
    let parts = known.filter(|(span, _)| span.source() == whole.source());
    let (text, start) = (sources.text(whole), whole.range().start);
    let (mut patched, mut done) = (String::new(), 0);
    for (span, term) in parts.chain([(frame.awaiting.span(), inner.clone())]) {
        let from = span
            .range()
            .start
            .checked_sub(start)
            .filter(|_| span != whole && whole.contains(span))?;
        patched.extend([text.get(done..from)?, &view.language().write(&term, usize::MAX)]);
        done = from + span.range().len();
    }
    Some(on_one_line(&sources.language, &(patched + text.get(done..)?)))
}

/// The keyword of such a form, and `inner`, with a cut on each side that has anything more.
fn outline(sources: &Sources, frame: &Pending<'_>, inner: Term) -> Term {
    let (whole, hole) = (frame.site.span(), frame.awaiting.span().range());
    let cut = |bytes, words_shown| {
        let tokens = sources.language.tokens(sources.text(Span::new(whole.source(), bytes)));
        let mut words = tokens.filter(|(token, _)| !matches!(token, Token::Open | Token::Close));
        words.nth(words_shown).map(|_| TermKind::Cut.into())
    };
    let (before, after) =
        (cut(whole.range().start..hole.start, 1), cut(hole.end..whole.range().end, 0));
    Term::call(sources.keyword(whole), before.into_iter().chain([inner]).chain(after))
}
