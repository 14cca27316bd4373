//! Spells out the pieces, renaming any variable that would capture a name from elsewhere.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{CodeId, PartId, Piece, ReadBack, Reading, Term, Unreadable};

type Name = Rc<str>;

/// A rewriting names its own variables with a space, which no program can do without bars.
fn is_made_up(name: &str) -> bool {
    name.contains(' ') && !name.starts_with('|')
}

/// The first of `x`, `x1`, `x2`… that is not taken. It is taken afterwards. Of a name that is made up,
/// only the last word is used.
fn fresh(name: &str, taken: &mut FxHashSet<Name>) -> Name {
    let name = if is_made_up(name) { name.rsplit(' ').next().unwrap_or(name) } else { name };
    // A digit after a sign or a point would make a number.
    let joint = if name.ends_with(char::is_alphabetic) { "" } else { "_" };
    let mut candidates =
        [name.to_owned()].into_iter().chain((1..).map(|suffix| format!("{name}{joint}{suffix}")));
    let name: Name =
        candidates.find(|candidate| !taken.contains(candidate.as_str())).unwrap_or_default().into();
    taken.insert(name.clone());
    name
}

impl ReadBack<'_> {
    pub(super) fn spell(&self, pieces: &[Piece]) -> Reading<Term> {
        self.check_scopes(pieces)?;
        let (mut taken, mut part_names) = (FxHashSet::default(), FxHashMap::default());
        taken.extend(pieces.iter().filter_map(|piece| {
            if let Piece::Global(name, _) = piece { Some(name.clone()) } else { None }
        }));
        for piece in pieces {
            if let Piece::Part(id) | Piece::Binder(id) = *piece {
                part_names.entry(id).or_insert_with(|| {
                    fresh(self.parts[id.0].name.as_deref().unwrap_or("x"), &mut taken)
                });
            }
        }
        let captors = self.captors(pieces, &part_names);
        taken.extend(pieces.iter().filter_map(|piece| {
            if let Piece::Bound(name, _) = piece { Some(name.clone()) } else { None }
        }));

        let (mut text, mut renamed, mut start, mut redex) =
            (String::new(), FxHashMap::default(), None, None);
        for piece in pieces {
            let gap = if text.is_empty() || text.ends_with('(') { "" } else { " " };
            let word: Name = match piece {
                Piece::Open => "(".into(),
                Piece::Word(word) | Piece::Global(word, _) => word.clone(),
                Piece::Part(id) | Piece::Binder(id) => part_names[id].clone(),
                Piece::Bound(name, code)
                    if is_made_up(name) || captors.contains(&(name.clone(), *code)) =>
                {
                    renamed.entry((name, code)).or_insert_with(|| fresh(name, &mut taken)).clone()
                }
                Piece::Bound(name, _) => name.clone(),
                other => {
                    match other {
                        Piece::Close => text.push(')'),
                        Piece::RedexStart => start = Some(text.len() + gap.len()),
                        Piece::RedexEnd => redex = redex.or(start.map(|start| start..text.len())),
                        _ => {}
                    }
                    continue;
                }
            };
            text.extend([gap, &word]);
            if text.len() > self.max_chars && text.chars().count() > self.max_chars {
                return Err(Unreadable::TooLong);
            }
        }
        Ok(Term { text, redex })
    }

    /// The variables that have a name from other code in their scope.
    fn captors(
        &self,
        pieces: &[Piece],
        part_names: &FxHashMap<PartId, Name>,
    ) -> FxHashSet<(Name, CodeId)> {
        let (mut scopes, mut captors) = (Vec::new(), FxHashSet::default());
        for piece in pieces {
            let (name, owner) = match piece {
                Piece::Global(name, owner) => (name, *owner),
                Piece::Part(id) => (&part_names[id], None),
                Piece::Enter(id, code) => {
                    scopes.push((self.machine.program.code.procedure(*id), *code));
                    continue;
                }
                Piece::Leave => {
                    scopes.pop();
                    continue;
                }
                _ => continue,
            };
            let Some(symbol) = self.machine.program.top.find(name) else { continue };
            let around = scopes.iter().filter(|(procedure, code)| {
                Some(*code) != owner && procedure.slot(symbol).is_some()
            });
            captors.extend(around.map(|&(_, code)| (name.clone(), code)));
        }
        captors
    }

    /// Fails if a part is named outside the block that defines it.
    fn check_scopes(&self, pieces: &[Piece]) -> Reading<()> {
        let (mut depth, mut open) = (0, Vec::new());
        let homes = self.homes();
        for piece in pieces {
            match *piece {
                Piece::Open => depth += 1,
                Piece::Close => {
                    depth -= 1;
                    open.retain(|&(_, inside)| inside <= depth);
                }
                Piece::Definitions(level) => open.push((level, depth)),
                Piece::Part(id)
                    if homes[id.0]
                        .is_some_and(|home| open.iter().all(|&(level, _)| level != home)) =>
                {
                    return Err(Unreadable::NoNotation);
                }
                _ => {}
            }
        }
        Ok(())
    }
}
