//! The one way to add a type of value: big integers, arrays and records all come in here.

use std::any::Any;
use std::fmt;
use std::rc::Rc;

use super::{BoxKind, Heap};
use crate::heap::value::{Tag, Value};

/// Rust data inside a [`Value`]. `Display` says how it prints.
///
/// An object must not hold a `Value`, which the collector would not find. Values go in the
/// fields given to [`Heap::new_object`].
pub trait Object: Any + fmt::Display + fmt::Debug {
    /// The bytes that this object owns, which count against the memory limit. It must never change.
    fn bytes(&self) -> usize {
        0
    }

    /// Whether diagrams should write it in place, as they do a number, and not as a box.
    fn is_atom(&self) -> bool {
        false
    }

    /// Whether it only wraps a thunk, which is its one field. Diagrams then show that thunk.
    #[doc(hidden)]
    fn is_promise(&self) -> bool {
        false
    }

    /// If it is a number, the nearest float. `check-within` compares those.
    #[doc(hidden)]
    fn as_float(&self) -> Option<f64> {
        None
    }

    /// If it is an exact number, what kind, and its bits. Finding the digits of a large one is slow, so a
    /// message only describes it.
    #[doc(hidden)]
    fn numeric_size(&self) -> Option<(&'static str, u64)> {
        None
    }

    /// Whether it is a float in a program's text. Its value is then one of the heap's own floats.
    #[doc(hidden)]
    fn is_float(&self) -> bool {
        false
    }

    /// Whether it is nothing but its fields, which a program reads and assigns by number.
    #[doc(hidden)]
    fn is_vector(&self) -> bool {
        false
    }

    /// If it is a string, its characters. `check-output` expects those.
    #[doc(hidden)]
    fn as_text(&self) -> Option<String> {
        None
    }

    /// Whether passing by value makes a new object, with copies of its fields.
    fn is_copied(&self) -> bool {
        false
    }

    /// Whether `equal?` should take `other` for the same value, provided that their fields are equal
    /// too. By default an object is equal only to itself.
    fn equals(&self, _other: &dyn Any) -> bool {
        false
    }
}

/// Writes `object`. A number with far more than `max_digits` is only described.
pub(crate) fn write_object(
    object: &dyn Object,
    max_digits: usize,
    out: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    match object.numeric_size().filter(|(_, bits)| bits / 4 > max_digits as u64) {
        Some((kind, bits)) => write!(out, "<{kind} of {bits} bits>"),
        None => write!(out, "{object}"),
    }
}

#[derive(Clone)]
pub(super) struct Entry {
    /// The box that stands for the object in the heap.
    pub(super) owner: Value,
    pub(super) object: Rc<dyn Object>,
}

/// The Rust side of every object. The first field of an object's box is its key in here.
#[derive(Clone, Default)]
pub(super) struct Objects {
    pub(super) entries: Vec<Entry>,
    /// Entries below this have survived a collection.
    pub(super) old: usize,
    pub(super) bytes: usize,
}

impl Objects {
    /// A key also says whether its object is a vector, so that no one need look that up.
    pub(super) fn next_key(&self, is_vector: bool) -> Value {
        Value::packed(is_vector.into(), self.entries.len() as u32)
    }

    pub(super) fn add(&mut self, owner: Value, object: Rc<dyn Object>) {
        self.bytes += footprint(&*object);
        self.entries.push(Entry { owner, object });
    }
}

/// What an object takes outside the heap: its own bytes, about 32 that Rust's allocator adds, and its
/// entry, of which there are two during a collection.
pub(super) fn footprint(object: &dyn Object) -> usize {
    2 * size_of::<Entry>() + 32 + object.bytes()
}

/// The words of an object's box: a header, its key, and then its fields.
pub(super) const KEY: usize = 1;
const FIRST_FIELD: usize = 2;

impl Heap {
    #[inline]
    pub(crate) fn any_object(&self, value: Value) -> Option<&dyn Object> {
        let is_object =
            value.is(Tag::Boxed) && self.word(value, 0).unpacked().0 == BoxKind::Object as u32;
        let (_, key) = is_object.then(|| self.word(value, KEY).unpacked())?;
        Some(&*self.objects.entries[key as usize].object)
    }

    /// A new object with the same data and fields, if `value` is one that [is copied](Object::is_copied).
    pub(crate) fn copy_object(&mut self, value: Value) -> Option<Value> {
        self.any_object(value).filter(|object| object.is_copied())?;
        let (_, key) = self.word(value, KEY).unpacked();
        let data = self.objects.entries[key as usize].object.clone();
        let copy = self.new_filled_object(data, self.fields(value).len(), Value::NIL)?;
        let fields = |object: Value| object.address().0 + FIRST_FIELD;
        let length = self.fields(value).len();
        self.words.copy_within(fields(value)..fields(value) + length, fields(copy));
        Some(copy)
    }

    /// The object, if `value` holds one of type `T`.
    #[inline]
    pub fn object<T: Object>(&self, value: Value) -> Option<&T> {
        (self.any_object(value)? as &dyn Any).downcast_ref()
    }

    /// The fields of an object. Any other value has none.
    #[inline]
    pub fn fields(&self, value: Value) -> &[Value] {
        self.unbox(value, BoxKind::Object).map_or(&[], |fields| &fields[1..])
    }

    /// The thunk in `value`, if that is a [promise](Object::is_promise).
    pub(crate) fn promised(&self, value: Value) -> Option<Value> {
        self.any_object(value).filter(|object| object.is_promise())?;
        self.fields(value).first().copied()
    }

    /// Whether `value` is an object that [is a vector](Object::is_vector).
    #[doc(hidden)]
    #[inline(always)]
    pub fn is_vector(&self, value: Value) -> bool {
        value.is(Tag::Boxed)
            && self.word(value, 0).unpacked().0 == BoxKind::Object as u32
            && self.word(value, KEY).unpacked().0 != 0
    }

    /// Where in `vector` its item `index` is, if it is a vector and has one.
    #[inline(always)]
    fn offset_of_item(&self, vector: Value, index: Value) -> Option<usize> {
        let offset = FIRST_FIELD + usize::try_from(index.as_small()?).ok()?;
        (self.is_vector(vector) && offset < self.word(vector, 0).unpacked().1 as usize)
            .then_some(offset)
    }

    #[inline(always)]
    pub(crate) fn item(&self, vector: Value, index: Value) -> Option<Value> {
        self.offset_of_item(vector, index).map(|offset| self.word(vector, offset))
    }

    #[inline(always)]
    pub(crate) fn set_item(&mut self, vector: Value, index: Value, item: Value) -> Option<()> {
        self.offset_of_item(vector, index).map(|offset| self.set_word(vector, offset, item))
    }

    /// Assigns to one of the [`fields`](Self::fields). Gives `None` if there is no such field.
    #[inline]
    pub fn set_field(&mut self, object: Value, index: usize, value: Value) -> Option<()> {
        (index < self.fields(object).len())
            .then(|| self.set_word(object, FIRST_FIELD + index, value))
    }
}
