//! Decides which parts are written out where they stand, and which are given names.
//!
//! A thunk by need is evaluated once, so it must be written once: `(let ((x (* 2 3))) (+ x x))`. A list
//! or a function that contains itself needs a name too, or it would never end. All else is written out.

use super::{Kind, Level, PartId, Piece, ReadBack, Reading, Unreadable};

/// What the walk has found of one part.
#[derive(Clone, Copy, Default)]
struct Visit {
    is_met: bool,
    /// Whether the walk is inside it now.
    is_open: bool,
    is_named: bool,
}

#[derive(Default)]
struct Plan {
    visits: Vec<Visit>,
    /// The parts, each after those that it contains.
    finished: Vec<PartId>,
    is_recursive: bool,
}

impl ReadBack<'_> {
    /// `whole` with each part written out or named, and with the bindings for those names.
    pub(super) fn share(&mut self, whole: &[Piece]) -> Reading<Vec<Piece>> {
        let (plan, homes) = (self.plan(whole)?, self.homes());
        let needs_binding = |id: &PartId| {
            plan.visits[id.0].is_named && self.global_of(self.parts[id.0].value).is_none()
        };
        let named = plan.finished.iter().copied().filter(needs_binding);
        let (outermost, inner): (Vec<_>, Vec<_>) = named.partition(|id| homes[id.0].is_none());

        // The next piece is last, so that a part can be replaced by its own pieces.
        let mut unwritten = self.inside_blocks(whole, &outermost, plan.is_recursive)?;
        unwritten.reverse();
        let mut pieces = Vec::new();
        for _ in 0..self.room {
            let Some(piece) = unwritten.pop() else { return Ok(pieces) };
            match piece {
                Piece::Part(id) => match (&self.parts[id.0], plan.visits[id.0].is_named) {
                    (part, true) if let Some(name) = self.global_of(part.value) => {
                        pieces.push(Piece::Global(name, None))
                    }
                    (part, false) if !matches!(part.kind, Kind::Unset(_)) => {
                        unwritten.extend(part.pieces.iter().rev().cloned())
                    }
                    _ => pieces.push(piece),
                },
                Piece::Definitions(level) => {
                    pieces.push(piece);
                    for &id in inner.iter().rev().filter(|id| homes[id.0] == Some(level)) {
                        let keyword = self.keyword_piece(self.notation().definition)?;
                        unwritten.extend(self.binding(&[keyword], id).into_iter().rev());
                    }
                }
                _ => pieces.push(piece),
            }
        }
        Err(Unreadable::TooLong)
    }

    /// Walks the parts as they would be written out, to find those that need names.
    fn plan(&self, whole: &[Piece]) -> Reading<Plan> {
        let mut plan = Plan { visits: vec![Visit::default(); self.parts.len()], ..Plan::default() };
        // The parts that the walk is inside, each with the pieces that it has left.
        let mut path = vec![(None::<PartId>, whole.iter())];
        // For each scope that it is inside, the length of `path` there, if the scope is a function's.
        let mut scopes: Vec<Option<usize>> = Vec::new();
        for _ in 0..self.room {
            let Some((current, pieces)) = path.last_mut() else { return Ok(plan) };
            match pieces.next() {
                None => {
                    current.iter().for_each(|id| plan.visits[id.0].is_open = false);
                    plan.finished.extend(current.filter(|id| !plan.finished.contains(id)));
                    path.pop();
                }
                Some(&Piece::Enter(id, _)) => {
                    scopes.push((!self.code().procedure(id).is_block).then_some(path.len()))
                }
                Some(Piece::Leave) => drop(scopes.pop()),
                Some(&Piece::Part(id)) => {
                    // A named part is written apart, so the functions around its name do not count.
                    let is_named = |(id, _): &(Option<PartId>, _)| {
                        id.is_some_and(|id| plan.visits[id.0].is_named)
                    };
                    let last_named = path.iter().rposition(is_named).unwrap_or(0);
                    let is_in_function = scopes.iter().any(|&depth| depth > Some(last_named));
                    if self.meet(id, is_in_function, &mut plan) {
                        path.push((Some(id), self.parts[id.0].pieces.iter()));
                    }
                }
                _ => {}
            }
        }
        Err(Unreadable::TooLong)
    }

    /// Notes one meeting with a part. Gives whether the walk should go inside it.
    fn meet(&self, id: PartId, is_in_function: bool, plan: &mut Plan) -> bool {
        let (part, visit) = (&self.parts[id.0], &mut plan.visits[id.0]);
        let is_one_word = part.pieces.len() == 1 && !matches!(part.pieces[0], Piece::Part(_));
        // A function may be called twice, so a thunk inside one is as good as met twice.
        let is_shared =
            part.kind == Kind::Shared && !is_one_word && (visit.is_met || is_in_function);
        let contains_itself = visit.is_open;
        visit.is_named |= contains_itself || is_shared || part.kind == Kind::Named;
        plan.is_recursive |= contains_itself && self.global_of(part.value).is_none();
        if visit.is_named && visit.is_met {
            return false;
        }
        (visit.is_met, visit.is_open) = (true, true);
        true
    }

    /// Where each part must be bound. One that uses a variable which a body has yet to define must stand
    /// in that body, at that level of the stack. Any other gets `None`, and is bound outside everything.
    pub(super) fn homes(&self) -> Vec<Option<Level>> {
        let own_home = |kind| if let Kind::Unset(level) = kind { Some(level) } else { None };
        let mut homes: Vec<_> = self.parts.iter().map(|part| own_home(part.kind)).collect();
        // A part needs whatever the parts inside it need, so this repeats until nothing changes.
        let mut has_changed = homes.iter().any(Option::is_some);
        while std::mem::take(&mut has_changed) {
            for (index, part) in self.parts.iter().enumerate().rev() {
                let home_of =
                    |piece: &Piece| if let Piece::Part(id) = piece { homes[id.0] } else { None };
                let is_outside = |level: &Level| part.level.is_none_or(|own| *level < own);
                let home = part.pieces.iter().filter_map(home_of).filter(is_outside).max();
                if home > homes[index] {
                    (homes[index], has_changed) = (home, true);
                }
            }
        }
        homes
    }
}
