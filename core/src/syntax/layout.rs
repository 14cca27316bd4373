//! Puts the pieces of a term together, on one line or on several. A syntax writes one level at a time, so
//! nothing recurses however deep the term is.

use std::ops::Range;

use super::{Language, Term, TermKind, parentheses};

/// How far the later lines of a term stand in from its first.
const INDENT: usize = 2;
/// In an abbreviated term, a part that is away from the redex is shown only if it is as short as this.
const SHORT_CHARS: usize = 60;
/// Of the forms around the redex, so many of the outermost and so many of the innermost are shown.
const OUTER_LEVELS: usize = 4;
const INNER_LEVELS: usize = 8;

/// A piece of a term's text.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Piece<'t> {
    /// This text.
    Text(&'t str),
    /// A part of the term, which will be written in its turn.
    Part(&'t Term),
    /// A space, or the start of a new line if the term does not fit on one.
    Gap,
}

impl<'t> From<&'t str> for Piece<'t> {
    fn from(text: &'t str) -> Self {
        Self::Text(text)
    }
}

impl<'t> From<&'t Term> for Piece<'t> {
    fn from(part: &'t Term) -> Self {
        Self::Part(part)
    }
}

/// The text of a term.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Written {
    /// The text.
    pub text: String,
    /// The bytes of the part that the next step works on.
    pub redex: Option<Range<usize>>,
    /// Whether it has been cut short.
    pub is_cut: bool,
}

/// A term whose start has been written.
struct Open<'t> {
    term: &'t Term,
    pieces: std::iter::Peekable<std::vec::IntoIter<Piece<'t>>>,
    /// The byte at which it starts.
    start: usize,
    /// Where its later lines start, if it does not fit on one.
    indent: Option<usize>,
    /// Whether the last of its parts to be written had parts of its own.
    is_after_form: bool,
}

impl Language {
    /// `term` in lines of about `width` characters. After `chars` in all it ends in `…`.
    pub fn lay_out(&self, term: &Term, mut chars: usize, width: usize) -> Written {
        let (mut text, mut redex, mut column) = (String::new(), None, 0);
        let (mut open, mut next): (Vec<Open<'_>>, _) = (Vec::new(), Some(term));
        let fits = |term: &Term, column: usize| {
            width == usize::MAX || self.fits(term, width.saturating_sub(column))
        };
        loop {
            if let Some(term) = next.take() {
                let is_flat =
                    open.last().is_some_and(|outer| outer.indent.is_none()) || fits(term, column);
                let own = self.syntax.as_ref().and_then(|syntax| syntax.write(term));
                let pieces = own.unwrap_or_else(|| parentheses::write(term)).into_iter().peekable();
                let indent = (!is_flat).then(|| (column + INDENT).min(width / 2));
                open.push(Open { term, pieces, start: text.len(), indent, is_after_form: false });
            }
            let Some(current) = open.last_mut() else {
                return Written { text, redex, is_cut: false };
            };
            let piece = match current.pieces.next() {
                Some(Piece::Text(piece)) => piece,
                Some(Piece::Gap) => {
                    let is_too_long = |piece: &Piece<'_>| matches!(piece, Piece::Part(part) if !fits(part, column + 1));
                    match current.indent.filter(|_| {
                        current.is_after_form || current.pieces.peek().is_some_and(is_too_long)
                    }) {
                        Some(indent) => {
                            (text, column) = (text + "\n" + &" ".repeat(indent), indent);
                            continue;
                        }
                        None => " ",
                    }
                }
                Some(Piece::Part(part)) => {
                    (next, current.is_after_form) = (Some(part), !part.parts().is_empty());
                    continue;
                }
                None => {
                    redex = redex.or(current.term.is_redex.then_some(current.start..text.len()));
                    open.pop();
                    continue;
                }
            };
            for character in piece.chars() {
                if chars == 0 {
                    return Written { text: text + "…", redex, is_cut: true };
                }
                text.push(character);
                (chars, column) = (chars - 1, column + 1);
            }
        }
    }

    /// Whether `term` takes at most `chars` characters on one line.
    pub fn fits(&self, term: &Term, chars: usize) -> bool {
        !self.lay_out(term, chars, usize::MAX).is_cut
    }

    /// `term` with cuts in place of what is long and far from its redex.
    pub fn abbreviated(&self, term: &Term) -> Term {
        // The way down to the redex: each term, and how many of its parts have been looked at.
        let mut path = vec![(term, 0)];
        while let Some((outer, looked_at)) = path.last_mut().filter(|(it, _)| !it.is_redex) {
            match outer.parts().get(*looked_at) {
                Some(part) => {
                    *looked_at += 1;
                    path.push((part, 0));
                }
                None => drop(path.pop()),
            }
        }
        let (redex, _) = path.pop().unwrap_or((term, 0));
        let mut inner = self.shallow(redex, INNER_LEVELS / 2);
        inner.is_redex = redex.is_redex;
        let left_out = OUTER_LEVELS..path.len().saturating_sub(INNER_LEVELS);
        for (level, &(outer, looked_at)) in path.iter().enumerate().rev() {
            let part = |(index, part)| {
                if index + 1 == looked_at { inner.clone() } else { self.shallow(part, 1) }
            };
            inner = match left_out.contains(&level) {
                true if level == left_out.start => Term::new(TermKind::Cut, [inner]),
                true => inner,
                false => {
                    Term::new(outer.kind().clone(), outer.parts().iter().enumerate().map(part))
                }
            };
        }
        inner
    }

    /// `term` down to so many `levels`, or further where it is short.
    fn shallow(&self, term: &Term, levels: usize) -> Term {
        if term.parts().is_empty() || self.fits(term, SHORT_CHARS) {
            return term.clone();
        }
        let parts =
            term.parts().iter().take(INNER_LEVELS).map(|part| self.shallow(part, levels - 1));
        let rest = (term.parts().len() > INNER_LEVELS).then(|| TermKind::Cut.into());
        if levels == 0 {
            TermKind::Cut.into()
        } else {
            Term::new(term.kind().clone(), parts.chain(rest))
        }
    }
}
