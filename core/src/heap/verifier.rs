//! Checks the collector's work, for tests. It shares no code with the collector.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::{BoxKind, Heap};
use crate::heap::value::{Address, Tag, Value};

/// What is wrong with the heap.
pub(crate) type Damage = &'static str;

/// The words of everything that is reachable. Each address in them has been replaced by a number
/// that says when that object was first met, so a correct collection leaves the snapshot the same.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Snapshot(Vec<Value>);

impl Heap {
    /// Checks the write barrier: every old word that points to a young object must be remembered.
    pub(crate) fn check_remembered_set(&self) -> Result<(), Damage> {
        let remembered: FxHashSet<usize> = self.remembered.iter().map(|word| word.0).collect();
        for (index, &word) in self.words[..self.young_start.0].iter().enumerate() {
            if self.is_young(word) && !remembered.contains(&index) {
                return Err("an old object points to a young one, and is not remembered");
            }
        }
        Ok(())
    }

    /// Walks all that `roots` lead to, breadth first.
    pub(crate) fn snapshot(&self, roots: impl Iterator<Item = Value>) -> Result<Snapshot, Damage> {
        let mut words: Vec<Value> = roots.collect();
        let mut numbers: Vec<Option<u32>> = vec![None; self.top];
        let (mut next, mut objects_met) = (0, 0);
        while let Some(&word) = words.get(next) {
            if word.as_forward().is_some() {
                return Err("a forwarding address has been left behind");
            }
            if word.is_pointer() {
                let number = numbers.get_mut(word.address().0).ok_or("a pointer leads nowhere")?;
                if number.is_none() {
                    self.add_words_of(word, &mut words)?;
                    objects_met += 1;
                }
                words[next] = word.moved_to(Address(*number.get_or_insert(objects_met) as usize));
            }
            next += 1;
        }
        Ok(Snapshot(words))
    }

    fn add_words_of(&self, pointer: Value, words: &mut Vec<Value>) -> Result<(), Damage> {
        let (kind, length) = self.word(pointer, 0).unpacked();
        let has_header = pointer.is(Tag::Frame) || pointer.is(Tag::Boxed);
        let length = if has_header { length as usize } else { 2 };
        if length < 2 || pointer.address().0 + length > self.top {
            return Err("a pointer leads to something that is not an object");
        }
        let start = words.len();
        words.extend(&self.words[pointer.address().0..][..length]);
        if pointer.is(Tag::Boxed) && kind == BoxKind::Object as u32 {
            // An object's key changes in a collection, but the Rust data that it leads to must not.
            let entry = self.objects.entries.get(words[start + 1].unpacked().1 as usize);
            let entry = entry.filter(|entry| entry.owner == pointer);
            let data = Rc::as_ptr(&entry.ok_or("an object has lost its data")?.object);
            words[start + 1] = Value::packed(0, data.addr() as u32);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::heap::{Collection, Half, Roots};

    impl Roots for Vec<Value> {
        fn visit(&mut self, collection: &mut Collection<'_>) {
            self.iter_mut().for_each(|root| collection.keep(root));
        }
    }

    /// A heap with one old pair, and the roots that hold it.
    fn with_old_pair() -> (Heap, Vec<Value>) {
        let mut heap = Heap::new();
        let mut roots = vec![heap.cons(Value::NIL, Value::NIL)];
        heap.collect(&mut roots, true).unwrap();
        (heap, roots)
    }

    #[test]
    fn a_word_that_is_remembered_twice_survives() {
        let (mut heap, mut roots) = with_old_pair();
        for n in 0..3 {
            let young = heap.cons(n.into(), Value::NIL);
            heap.set_half(roots[0], Half::Head, Value::NIL);
            heap.set_half(roots[0], Half::Head, young);
        }
        let before = heap.snapshot(roots.iter().copied()).unwrap();
        assert_eq!(heap.check_remembered_set(), Ok(()));
        heap.collect(&mut roots, false).unwrap();
        assert_eq!(heap.snapshot(roots.iter().copied()), Ok(before));
    }

    #[test]
    fn a_missed_barrier_is_found() {
        let (mut heap, roots) = with_old_pair();
        heap.words[roots[0].address().0] = heap.cons(Value::NIL, Value::NIL);
        assert!(heap.check_remembered_set().is_err());
    }

    #[test]
    fn a_missed_root_is_found() {
        let (mut heap, _) = with_old_pair();
        let [missed, kept] = [1, 2].map(|n| heap.cons(n.into(), Value::NIL));
        let before = heap.snapshot([missed].into_iter());
        heap.collect(&mut vec![kept], false).unwrap();
        assert_ne!(heap.snapshot([missed].into_iter()), before);
    }
}
