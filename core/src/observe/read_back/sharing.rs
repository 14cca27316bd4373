//! Decides which parts are written out where they stand, and binds the rest to names.

use super::pieces::Task;
use super::{Kind, Level, PartId, Piece, Reader, Reading, Unreadable};

#[derive(Clone, Copy, Default)]
struct Visit {
    is_begun: bool,
    is_open: bool,
    is_named: bool,
}

struct Plan {
    visits: Vec<Visit>,
    /// The parts in the order that they were finished: each after those that it needs.
    finished: Vec<PartId>,
    is_recursive: bool,
}

impl Reader<'_> {
    /// `whole` with its parts in place, inside the block that binds those that have names.
    pub(super) fn share(&mut self, whole: &[Piece]) -> Reading<Vec<Piece>> {
        let plan = self.plan(whole)?;
        let homes = self.homes();
        let named = plan
            .finished
            .iter()
            .copied()
            .filter(|id| plan.visits[id.0].is_named && self.parts[id.0].global.is_none());
        let (outermost, inner): (Vec<PartId>, Vec<PartId>) =
            named.partition(|id| homes[id.0].is_none());
        let notation = self.machine.top.notation;
        let binding = |id: PartId| {
            [&[Piece::Binder(id)], &self.parts[id.0].pieces[..], &[Piece::Close]].concat()
        };

        let mut unwritten = whole.to_vec();
        if !outermost.is_empty() {
            let keyword = match outermost.len() {
                _ if plan.is_recursive => notation.recursive_block,
                1 => notation.block,
                _ => notation.ordered_block,
            };
            let bindings = outermost
                .iter()
                .flat_map(|&id| [vec![Piece::Open], binding(id)].concat())
                .collect();
            unwritten = [
                vec![Piece::Open, self.keyword_piece(keyword)?, Piece::Open],
                bindings,
                vec![Piece::Close],
                unwritten,
                vec![Piece::Close],
            ]
            .concat();
        }
        unwritten.reverse();
        let mut pieces = Vec::new();
        for _ in 0..self.room {
            match unwritten.pop() {
                None => return Ok(pieces),
                Some(Piece::Part(id)) => match &self.parts[id.0] {
                    part if let (Some(name), true) = (&part.global, plan.visits[id.0].is_named) => {
                        pieces.push(Piece::Global(name.clone(), None))
                    }
                    part if plan.visits[id.0].is_named || matches!(part.kind, Kind::Unset(_)) => {
                        pieces.push(Piece::Part(id))
                    }
                    part => unwritten.extend(part.pieces.iter().rev().cloned()),
                },
                Some(Piece::Definitions(level)) => {
                    pieces.push(Piece::Definitions(level));
                    for &id in inner.iter().rev().filter(|id| homes[id.0] == Some(level)) {
                        unwritten.extend(
                            binding(id)
                                .into_iter()
                                .rev()
                                .chain([self.keyword_piece(notation.definition)?, Piece::Open]),
                        );
                    }
                }
                Some(piece) => pieces.push(piece),
            }
        }
        Err(Unreadable::TooLong)
    }

    fn keyword_piece(&self, name: &str) -> Reading<Piece> {
        if let Task::Piece(piece) = self.keyword(name)? {
            Ok(piece)
        } else {
            Err(Unreadable::NoNotation)
        }
    }

    /// Walks the parts as they would be written out. One that is met inside itself gets a name, as does
    /// a thunk that is met twice, or inside a function, which may be called twice.
    fn plan(&self, whole: &[Piece]) -> Reading<Plan> {
        let mut plan = Plan {
            visits: vec![Visit::default(); self.parts.len()],
            finished: Vec::new(),
            is_recursive: false,
        };
        let (mut path, mut functions) = (vec![(None, whole.iter())], Vec::new());
        for _ in 0..self.room {
            let Some((current, pieces)) = path.last_mut() else { return Ok(plan) };
            match (pieces.next(), *current) {
                (None, current) => {
                    if let Some(PartId(index)) = current {
                        plan.visits[index].is_open = false;
                        plan.finished.extend(current.filter(|id| !plan.finished.contains(id)));
                    }
                    path.pop();
                }
                (Some(&Piece::Enter(id, _)), _) => {
                    functions.push((path.len(), !self.machine.code.procedure(id).is_block))
                }
                (Some(Piece::Leave), _) => drop(functions.pop()),
                (Some(&Piece::Part(id)), _) => {
                    let part = &self.parts[id.0];
                    let is_cheap =
                        part.pieces.len() == 1 && !matches!(part.pieces[0], Piece::Part(_));
                    let last_named = path.iter().rposition(|(id, _)| {
                        id.is_some_and(|PartId(index)| plan.visits[index].is_named)
                    });
                    let is_in_function = functions.iter().any(|&(depth, is_function)| {
                        is_function && depth > last_named.unwrap_or(0)
                    });
                    let visit = &mut plan.visits[id.0];
                    let is_shared = part.kind == Kind::Shared
                        && !is_cheap
                        && (visit.is_begun || is_in_function);
                    visit.is_named |= visit.is_open || is_shared || part.kind == Kind::Named;
                    plan.is_recursive |= visit.is_open && part.global.is_none();
                    if !(visit.is_named && visit.is_begun) {
                        (visit.is_begun, visit.is_open) = (true, true);
                        path.push((Some(id), part.pieces.iter()));
                    }
                }
                _ => {}
            }
        }
        Err(Unreadable::TooLong)
    }

    /// For each part, the innermost level outside it whose unset variables it needs.
    pub(super) fn homes(&self) -> Vec<Option<Level>> {
        let mut homes: Vec<Option<Level>> = self
            .parts
            .iter()
            .map(|part| if let Kind::Unset(level) = part.kind { Some(level) } else { None })
            .collect();
        let mut has_changed = homes.iter().any(Option::is_some);
        while std::mem::take(&mut has_changed) {
            for (index, part) in self.parts.iter().enumerate().rev() {
                let needed = part.pieces.iter().filter_map(|piece| {
                    if let Piece::Part(id) = piece { homes[id.0] } else { None }
                });
                let home = needed.filter(|&level| part.level.is_none_or(|own| level < own)).max();
                if home > homes[index] {
                    (homes[index], has_changed) = (home, true);
                }
            }
        }
        homes
    }
}
