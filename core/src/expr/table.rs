//! A vector whose places can be freed and used again. Nothing in it ever moves.

use std::ops::{Deref, DerefMut, Range};

/// A gap that is too small for this many items is passed over, until the next sweep finds it again.
const FEW_ITEMS: usize = 8;

#[derive(Clone)]
pub(crate) struct Table<T> {
    items: Vec<T>,
    /// The free places, the lowest last.
    gaps: Vec<Range<usize>>,
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Self { items: Vec::new(), gaps: Vec::new() }
    }
}

impl<T> Table<T> {
    /// Puts `new` side by side, and gives the index of the first.
    pub(crate) fn add(&mut self, new: impl ExactSizeIterator<Item = T>) -> usize {
        let count = new.len();
        while self.gaps.pop_if(|gap| gap.len() < count && gap.len() < FEW_ITEMS).is_some() {}
        let Some(gap) = self.gaps.last_mut().filter(|gap| gap.len() >= count) else {
            self.items.extend(new);
            return self.items.len() - count;
        };
        let start = gap.start;
        gap.start += count;
        self.items[start..].iter_mut().zip(new).for_each(|(place, item)| *place = item);
        start
    }

    /// Frees every place that is not `kept`, and leaves a `vacant` item there.
    pub(crate) fn sweep(&mut self, kept: &[bool], vacant: impl Fn() -> T) {
        self.items.truncate(kept.iter().rposition(|&is_kept| is_kept).map_or(0, |last| last + 1));
        self.items.shrink_to(2 * self.items.len() + 4096);
        self.gaps.clear();
        for (index, item) in
            self.items.iter_mut().enumerate().rev().filter(|&(index, _)| !kept[index])
        {
            *item = vacant();
            match self.gaps.last_mut() {
                Some(gap) if gap.start == index + 1 => gap.start = index,
                _ => self.gaps.push(index..index + 1),
            }
        }
    }
}

impl<T> Deref for Table<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<T> DerefMut for Table<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn freed_places_are_used_again_and_the_rest_stay_put() {
        let mut table = Table::default();
        table.add("abcdef".as_bytes().iter().copied());
        table.sweep(&[false, true, false, false, true, false], || b'-');
        assert_eq!(&*table, b"-b--e");
        assert_eq!([table.add(b"XY".iter().copied()), table.add(b"Z".iter().copied())], [2, 5]);
        assert_eq!(&*table, b"-bXYeZ");
    }
}
