//! Makes a term of the pieces, renaming any variable that would capture a name from elsewhere.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{CodeId, PartId, Piece, ReadBack, Reading, Unreadable};
use crate::syntax::{Builder, Term, TermKind};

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

        let (mut builder, mut renamed) = (Builder::for_chars(usize::MAX), FxHashMap::default());
        let mut name_of = |piece: &Piece| match piece {
            Piece::Global(name, _) => Some(name.clone()),
            Piece::Part(id) | Piece::Binder(id) => Some(part_names[id].clone()),
            Piece::Bound(name, code)
                if is_made_up(name) || captors.contains(&(name.clone(), *code)) =>
            {
                let new_name = renamed.entry((name.clone(), *code));
                Some(new_name.or_insert_with(|| fresh(name, &mut taken)).clone())
            }
            Piece::Bound(name, _) => Some(name.clone()),
            _ => None,
        };
        for piece in pieces {
            match piece {
                Piece::Open => builder.open(TermKind::Form, None),
                Piece::Close => builder.close(),
                Piece::Word(term) => builder.add(term.clone()),
                Piece::RedexEnd => builder.mark_redex(),
                _ if let Some(name) = name_of(piece) => builder.add(TermKind::Name(name).into()),
                _ => {}
            }
        }
        let term = builder.finish();
        let fits = self.top().language().fits(&term, self.max_chars);
        if fits { Ok(term) } else { Err(Unreadable::TooLong) }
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
                    scopes.push((self.code().procedure(*id), *code));
                    continue;
                }
                Piece::Leave => {
                    scopes.pop();
                    continue;
                }
                _ => continue,
            };
            let Some(symbol) = self.top().find(name) else { continue };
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
