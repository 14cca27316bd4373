//! Writes a term in parentheses, which is the usual way.

use super::{Piece, Term, TermKind};

pub(super) fn write(term: &Term) -> Vec<Piece<'_>> {
    let parts = term.parts();
    let (open, close) = match term.kind() {
        TermKind::Atom(text) | TermKind::Name(text) => return vec![Piece::Text(text)],
        TermKind::Thunk => return vec!["...".into()],
        TermKind::Hole => return vec!["□".into()],
        TermKind::Cycle => return vec!["<cycle>".into()],
        TermKind::Cut if parts.is_empty() => return vec!["…".into()],
        TermKind::Cut => ("… ", " …"),
        TermKind::Quote => ("'", ""),
        TermKind::Form | TermKind::List { .. } => ("(", ")"),
        &TermKind::Group(open, close) => (open, close),
    };
    let is_dotted = *term.kind() == TermKind::List { is_dotted: true };
    let mut pieces = vec![open.into()];
    for (index, part) in parts.iter().enumerate() {
        match index {
            0 => {}
            // A first operand stays beside its operator.
            1 if term.as_form().is_some() => pieces.push(" ".into()),
            _ => pieces.push(Piece::Gap),
        }
        if is_dotted && index + 1 == parts.len() && *part.kind() != TermKind::Thunk {
            pieces.push(". ".into());
        }
        pieces.push(part.into());
    }
    pieces.push(close.into());
    pieces
}
