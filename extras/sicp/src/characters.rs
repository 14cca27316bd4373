//! The characters of a string. Each takes one byte, unless the string has one that needs more.

use std::ops::Range;

use kamin_core::{Call, Result};

const NARROW: usize = 1;
const WIDE: usize = size_of::<char>();

/// Every character takes the same number of bytes, so that any one can be found at once.
#[derive(Debug)]
pub(crate) struct Characters {
    bytes: Vec<u8>,
    /// The bytes that each takes.
    width: usize,
}

/// The bytes that each character of a string takes, if `character` is its largest.
pub(crate) fn width_of(character: char) -> usize {
    if u8::try_from(character).is_ok() { NARROW } else { WIDE }
}

impl Characters {
    pub(crate) fn of(text: &str) -> Self {
        let mut all =
            Self { bytes: Vec::new(), width: text.chars().max().map_or(NARROW, width_of) };
        text.chars().for_each(|character| all.push(character));
        all
    }

    /// None yet, but room for `length` of this width.
    pub(crate) fn with_room(call: &Call<'_>, length: usize, width: usize) -> Result<Self> {
        let width = width.max(NARROW);
        Ok(Self { bytes: call.vector_within_limit(length.saturating_mul(width))?, width })
    }

    pub(crate) fn width(&self) -> usize {
        self.width
    }

    pub(crate) fn len(&self) -> usize {
        self.bytes.len() / self.width
    }

    pub(crate) fn get(&self, index: usize) -> char {
        let bytes = &self.bytes[index * self.width..][..self.width];
        char::from_u32(bytes.iter().rfold(0, |code, &byte| code << 8 | u32::from(byte)))
            .unwrap_or_default()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = char> {
        (0..self.len()).map(|index| self.get(index))
    }

    /// `character` must fit the width, as it must for `set`.
    pub(crate) fn push(&mut self, character: char) {
        self.bytes.extend(&u32::from(character).to_le_bytes()[..self.width]);
    }

    pub(crate) fn set(&mut self, index: usize, character: char) {
        let bytes = &u32::from(character).to_le_bytes()[..self.width];
        self.bytes[index * self.width..][..self.width].copy_from_slice(bytes);
    }

    /// Adds a part of `other`, which must be no wider.
    pub(crate) fn append(&mut self, other: &Self, part: Range<usize>) {
        if other.width == self.width {
            self.bytes.extend(&other.bytes[part.start * self.width..part.end * self.width]);
        } else {
            part.for_each(|index| self.push(other.get(index)));
        }
    }
}

impl PartialEq for Characters {
    fn eq(&self, other: &Self) -> bool {
        if self.width == other.width {
            self.bytes == other.bytes
        } else {
            self.iter().eq(other.iter())
        }
    }
}
