//! What the reader makes: a tree of source text, not yet given any meaning.

use std::fmt;
use std::mem;
use std::rc::Rc;

use super::{Span, Template};
use crate::syntax::Language;
use crate::{BuiltinId, Object};

/// A piece of a program, with its place in the source. Cloning is cheap.
#[derive(Clone)]
pub struct Datum {
    kind: DatumKind,
    span: Span,
}

/// The kinds of [`Datum`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum DatumKind {
    /// An integer that fits in 64 bits. A larger one is an [`Object`].
    Integer(i64),
    /// A name.
    Symbol(Rc<str>),
    /// Items in parentheses.
    List(Rc<[Datum]>),
    /// `'datum`
    Quote(Rc<Datum>),
    /// A constant of some other type.
    Object(Rc<dyn Object>),
    /// A built-in itself rather than its name, which a program could rebind. Rewrites make these.
    Builtin(BuiltinId, &'static str),
    /// A function, which evaluates to a closure. Rewrites make these.
    Lambda(Rc<Template>),
}

impl Datum {
    /// A datum of any kind.
    pub fn new(kind: DatumKind, span: Span) -> Self {
        Self { kind, span }
    }

    /// A name.
    pub fn symbol(name: &str, span: Span) -> Self {
        Self::new(DatumKind::Symbol(name.into()), span)
    }

    /// A list.
    pub fn list(items: impl IntoIterator<Item = Datum>, span: Span) -> Self {
        Self::new(DatumKind::List(items.into_iter().collect()), span)
    }

    /// A quotation of `datum`.
    pub fn quote(datum: Datum, span: Span) -> Self {
        Self::new(DatumKind::Quote(Rc::new(datum)), span)
    }

    /// What this datum is.
    pub fn kind(&self) -> &DatumKind {
        &self.kind
    }

    /// Where it was written.
    pub fn span(&self) -> Span {
        self.span
    }

    /// The name, if this is a symbol.
    pub fn as_symbol(&self) -> Option<&str> {
        match &self.kind {
            DatumKind::Symbol(name) => Some(name),
            _ => None,
        }
    }

    /// The items, if this is a list.
    pub fn as_list(&self) -> Option<&[Datum]> {
        match &self.kind {
            DatumKind::List(items) => Some(items),
            _ => None,
        }
    }

    /// The leading name and the items after it, if this is a list that starts with a symbol.
    pub fn as_form(&self) -> Option<(&str, &[Datum])> {
        let (head, rest) = self.as_list()?.split_first()?;
        Some((head.as_symbol()?, rest))
    }

    /// Whether it was written as `#(a b)`. A reader makes that a list, with a name in front that ends in
    /// `#` and has the span of the whole.
    pub(crate) fn is_vector(&self) -> bool {
        let is_mark = |first: &Datum| {
            first.span == self.span && first.as_symbol().is_some_and(|name| name.ends_with('#'))
        };
        self.as_list().and_then(<[_]>::first).is_some_and(is_mark)
    }

    /// The datum and every datum inside it, outermost first.
    pub fn parts(&self) -> impl Iterator<Item = &Datum> {
        let mut unvisited = vec![std::slice::from_ref(self).iter()];
        std::iter::from_fn(move || {
            loop {
                if let Some(part) = unvisited.last_mut()?.next() {
                    unvisited.push(part.children().iter());
                    return Some(part);
                }
                unvisited.pop();
            }
        })
    }

    /// Whether `other` is this very datum, or a clone of it.
    pub(crate) fn is(&self, other: &Datum) -> bool {
        self.span == other.span
            && mem::discriminant(&self.kind) == mem::discriminant(&other.kind)
            && self.shared_address() == other.shared_address()
    }

    fn children(&self) -> &[Datum] {
        match &self.kind {
            DatumKind::List(items) => items,
            DatumKind::Quote(quoted) => std::slice::from_ref(quoted),
            DatumKind::Lambda(template) => &template.body,
            _ => &[],
        }
    }

    /// About how much memory the datum owns. A part that has other owners too is counted only if
    /// `is_ours` says so of its address.
    pub(crate) fn bytes(&self, mut is_ours: impl FnMut(*const ()) -> bool) -> usize {
        let (mut bytes, mut unvisited, mut next) = (0, Vec::new(), Some(self));
        while let Some(datum) = next {
            if datum.shared_address().is_none_or(&mut is_ours) {
                bytes += datum.own_bytes();
                unvisited
                    .extend(Some(datum.children().iter()).filter(|children| children.len() > 0));
            }
            while unvisited.pop_if(|children| children.len() == 0).is_some() {}
            next = unvisited.last_mut().and_then(Iterator::next);
        }
        bytes
    }

    pub(crate) fn shared_address(&self) -> Option<*const ()> {
        fn address<T: ?Sized>(part: &Rc<T>) -> Option<*const ()> {
            (Rc::strong_count(part) > 1).then(|| Rc::as_ptr(part).cast())
        }
        match &self.kind {
            DatumKind::Integer(_) | DatumKind::Builtin(..) => None,
            DatumKind::Symbol(name) => address(name),
            DatumKind::List(items) => address(items),
            DatumKind::Quote(quoted) => address(quoted),
            DatumKind::Object(object) => address(object),
            DatumKind::Lambda(template) => address(template),
        }
    }

    /// The size of the one allocation that the datum points to.
    pub(crate) fn own_bytes(&self) -> usize {
        const OVERHEAD: usize = 32;
        size_of_val(self.children())
            + match &self.kind {
                DatumKind::Integer(_) | DatumKind::Builtin(..) => 0,
                DatumKind::Symbol(name) => OVERHEAD + name.len(),
                DatumKind::List(_) | DatumKind::Quote(_) => OVERHEAD,
                DatumKind::Object(object) => OVERHEAD + object.bytes(),
                DatumKind::Lambda(template) => {
                    size_of::<Template>()
                        + 2 * OVERHEAD * (1 + template.params.len() + template.locals.len())
                }
            }
    }

    /// Moves out the children that nothing else shares, leaving this datum shallow.
    fn release_children(&mut self, orphans: &mut Vec<Datum>) {
        let children = match &mut self.kind {
            DatumKind::List(items) => Rc::get_mut(items),
            DatumKind::Quote(datum) => Rc::get_mut(datum).map(std::slice::from_mut),
            DatumKind::Lambda(template) => Rc::get_mut(template).map(|t| t.body.as_mut_slice()),
            _ => None,
        };
        for child in children.into_iter().flatten() {
            if matches!(child.kind, DatumKind::List(_) | DatumKind::Quote(_) | DatumKind::Lambda(_))
            {
                orphans.push(Datum::new(
                    mem::replace(&mut child.kind, DatumKind::Integer(0)),
                    child.span,
                ));
            }
        }
    }
}

/// The derived `Drop` would recurse as deep as the datum is nested.
impl Drop for Datum {
    fn drop(&mut self) {
        let mut orphans = Vec::new();
        self.release_children(&mut orphans);
        while let Some(mut orphan) = orphans.pop() {
            orphan.release_children(&mut orphans);
        }
    }
}

/// Writes the whole datum in parentheses, on one line. A view uses its dialect's [`Language`] instead.
impl fmt::Display for Datum {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&Language::default().write_code(self, usize::MAX))
    }
}

impl fmt::Debug for Datum {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
