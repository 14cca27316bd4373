//! The `Term`: code, a value or pending work, as a tree that outlasts the machine.

use std::fmt;
use std::rc::Rc;

use crate::error::BRIEF;
use crate::heap::write_object;
use crate::{Datum, DatumKind, Span, shorten};

/// What a [`Term`] is.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TermKind {
    /// A constant with no parts, such as a number or a string, as it is spelt.
    Atom(Rc<str>),
    /// A variable, or a keyword.
    Name(Rc<str>),
    /// A value that has not been computed yet.
    Thunk,
    /// The place that waits for a value.
    Hole,
    /// What has been left out. If it has a part, that was somewhere inside.
    Cut,
    /// A value that this place is itself inside.
    Cycle,
    /// Code that has parts: an operator and its operands, or a group such as the bindings of a `let`.
    Form,
    /// Its one part, as a constant in code.
    Quote,
    /// A list of values. If it is dotted, its last part is what it ends in.
    List {
        /// Whether it ends in anything but the empty list.
        is_dotted: bool,
    },
    /// Any other value that has parts, such as a vector, with the brackets that it prints in.
    Group(&'static str, &'static str),
}

impl TermKind {
    /// The items of a stream. A thunk comes last, unless the stream has ended.
    pub const STREAM: Self = Self::Group("{", "}");
}

/// A tree whose leaves say what they are. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Term {
    kind: TermKind,
    parts: Rc<[Term]>,
    span: Option<Span>,
    /// Whether it is the part that the next step works on.
    pub(crate) is_redex: bool,
}

impl Term {
    /// A term of any kind.
    pub fn new(kind: TermKind, parts: impl IntoIterator<Item = Term>) -> Self {
        Self { kind, parts: parts.into_iter().collect(), span: None, is_redex: false }
    }

    /// A name.
    pub fn name(name: &str) -> Self {
        TermKind::Name(name.into()).into()
    }

    /// A call of the function `name`.
    pub fn call(name: &str, operands: impl IntoIterator<Item = Term>) -> Self {
        Self::new(TermKind::Form, [Self::name(name)].into_iter().chain(operands))
    }

    /// A constant with no parts, or any other text that is to stand as it is.
    pub fn atom(text: impl Into<Rc<str>>) -> Self {
        TermKind::Atom(text.into()).into()
    }

    /// What it is.
    pub fn kind(&self) -> &TermKind {
        &self.kind
    }

    /// The terms that it is made of.
    pub fn parts(&self) -> &[Term] {
        &self.parts
    }

    /// Where it was written, if it is code.
    pub fn span(&self) -> Option<Span> {
        self.span
    }

    /// The leading name and the parts after it, if this is a form that starts with a name.
    pub fn as_form(&self) -> Option<(&str, &[Term])> {
        match (&self.kind, self.parts.split_first()?) {
            (TermKind::Form, (Term { kind: TermKind::Name(name), .. }, rest)) => Some((name, rest)),
            _ => None,
        }
    }

    /// It, and every term inside it.
    pub fn inside(&self) -> impl Iterator<Item = &Term> {
        let mut unvisited = vec![self];
        std::iter::from_fn(move || unvisited.pop().inspect(|term| unvisited.extend(term.parts())))
    }

    /// Whether it, or any term inside it, is of this kind.
    pub fn has(&self, kind: &TermKind) -> bool {
        self.inside().any(|term| term.kind == *kind)
    }

    /// As much of `code` as `chars` characters could show. Where `replace` gives a term for a part of it,
    /// that stands in the part's place.
    pub fn of_code(
        code: &Datum,
        chars: usize,
        mut replace: impl FnMut(&Datum) -> Option<Term>,
    ) -> Self {
        let mut builder = Builder::for_chars(chars);
        // For each term that is open, the parts that it has left, and whether they are quoted.
        let mut open = vec![(std::slice::from_ref(code).iter(), false)];
        while let Some(&mut (ref mut parts, is_quoted)) = open.last_mut() {
            if builder.is_full() {
                // A syntax may know a form by the number of its parts, so a few stay, as cuts.
                parts.take(FEW_PARTS).for_each(|_| builder.add(TermKind::Cut.into()));
            }
            let Some(datum) = parts.next().filter(|_| !builder.is_full()) else {
                builder.close();
                open.pop();
                continue;
            };
            let leaf = |kind| Term {
                kind,
                parts: Rc::default(),
                span: Some(datum.span()),
                is_redex: false,
            };
            let (kind, parts) = match datum.kind() {
                _ if !is_quoted && let Some(term) = replace(datum) => {
                    builder.add(term);
                    continue;
                }
                DatumKind::List(items) if datum.is_vector() => {
                    (TermKind::Group("#(", ")"), &items[1..])
                }
                DatumKind::List(items) if is_quoted => {
                    (TermKind::List { is_dotted: false }, &items[..])
                }
                DatumKind::List(items) => (TermKind::Form, &items[..]),
                DatumKind::Quote(quoted) => (TermKind::Quote, std::slice::from_ref(&**quoted)),
                DatumKind::Lambda(template) => (TermKind::Form, &template.body[..]),
                atom => {
                    builder.add(leaf(kind_of_atom(atom, chars)));
                    continue;
                }
            };
            open.push((parts.iter(), is_quoted || kind != TermKind::Form));
            builder.open(kind, Some(datum.span()));
            if let DatumKind::Lambda(template) = datum.kind() {
                let parameter =
                    |(index, name): (usize, &Rc<str>)| match template.declared.get(index) {
                        Some(Some(pass)) => Term::call(name, [Term::name(&pass.to_string())]),
                        _ => Term::name(name),
                    };
                let parameters = template.params.iter().enumerate().take(chars).map(parameter);
                builder.add(Term::name("lambda"));
                builder.add(Term::new(TermKind::Form, parameters));
            }
        }
        builder.finish()
    }
}

/// How many parts of a form are kept as cuts.
const FEW_PARTS: usize = 8;

fn kind_of_atom(atom: &DatumKind, max_digits: usize) -> TermKind {
    match atom {
        DatumKind::Symbol(name) => TermKind::Name(name.clone()),
        DatumKind::Builtin(_, name) => TermKind::Name((*name).into()),
        DatumKind::Integer(n) => TermKind::Atom(n.to_string().into()),
        DatumKind::Object(object) => {
            let text = fmt::from_fn(|out| write_object(&**object, max_digits.max(BRIEF), out));
            TermKind::Atom(shorten(text, max_digits).into())
        }
        _ => TermKind::Cut,
    }
}

impl From<TermKind> for Term {
    fn from(kind: TermKind) -> Self {
        Self { kind, parts: Rc::default(), span: None, is_redex: false }
    }
}

/// The derived `Drop` would recurse as deep as the term is nested.
impl Drop for Term {
    fn drop(&mut self) {
        let take_parts = |term: &mut Term, orphans: &mut Vec<Term>| {
            let parts = Rc::get_mut(&mut term.parts).into_iter().flatten();
            let deep = parts.filter(|part| !part.parts.is_empty());
            orphans.extend(deep.map(|part| std::mem::replace(part, TermKind::Cut.into())));
        };
        let mut orphans = Vec::new();
        take_parts(self, &mut orphans);
        while let Some(mut orphan) = orphans.pop() {
            take_parts(&mut orphan, &mut orphans);
        }
    }
}

/// Makes a term from the outside in, with no recursion.
pub(crate) struct Builder {
    /// The terms that are open, each with the position in `made` of its first part.
    open: Vec<(TermKind, Option<Span>, usize)>,
    made: Vec<Term>,
    /// How many more terms there is room for.
    room: usize,
}

impl Builder {
    /// One with room for more terms than `chars` characters could show.
    pub(crate) fn for_chars(chars: usize) -> Self {
        Self {
            open: Vec::new(),
            made: Vec::new(),
            room: chars.saturating_mul(2).saturating_add(16),
        }
    }

    pub(crate) fn is_full(&self) -> bool {
        self.room == 0
    }

    pub(crate) fn use_room(&mut self, terms: usize) {
        self.room = self.room.saturating_sub(terms);
    }

    pub(crate) fn add(&mut self, term: Term) {
        self.use_room(1);
        self.made.push(term);
    }

    pub(crate) fn open(&mut self, kind: TermKind, span: Option<Span>) {
        self.use_room(1);
        self.open.push((kind, span, self.made.len()));
    }

    /// Says that the list which is open ends in the next part.
    pub(crate) fn dot(&mut self) {
        if let Some((TermKind::List { is_dotted }, ..)) = self.open.last_mut() {
            *is_dotted = true;
        }
    }

    pub(crate) fn close(&mut self) {
        if let Some((kind, span, first)) = self.open.pop() {
            let parts = self.made.drain(first..).collect();
            self.made.push(Term { kind, parts, span, is_redex: false });
        }
    }

    /// Marks the term that has just been made as the redex.
    pub(crate) fn mark_redex(&mut self) {
        self.made.last_mut().into_iter().for_each(|term| term.is_redex = true);
    }

    /// The whole term. Any that is still open ends in a cut.
    pub(crate) fn finish(mut self) -> Term {
        let mut is_innermost = true;
        while let Some((kind, ..)) = self.open.last() {
            // Nothing comes after the part that a dotted list ends in.
            if std::mem::take(&mut is_innermost) || *kind != (TermKind::List { is_dotted: true }) {
                self.add(TermKind::Cut.into());
            }
            self.close();
        }
        self.made.pop().unwrap_or(TermKind::Cut.into())
    }
}
