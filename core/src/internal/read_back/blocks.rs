//! Writes the blocks that bind the parts which have names.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{PartId, Piece, ReadBack, Reading, Unreadable};

impl ReadBack<'_> {
    /// `(name part)`, or with a keyword `(define name part)`.
    pub(super) fn binding(&self, keyword: &[Piece], id: PartId) -> Vec<Piece> {
        [&[Piece::Open], keyword, &[Piece::Binder(id)], &self.parts[id.0].pieces, &[Piece::Close]]
            .concat()
    }

    /// `body` inside the blocks that bind `parts`. Each part comes after those that it contains.
    pub(super) fn inside_blocks(
        &self,
        body: &[Piece],
        parts: &[PartId],
        is_recursive: bool,
    ) -> Reading<Vec<Piece>> {
        if !is_recursive || !self.notation().recurses_only_in_functions {
            return self.inside_block(body, parts, is_recursive);
        }
        self.groups(parts)?.iter().try_rfold(body.to_vec(), |inner, group| {
            self.inside_block(&inner, group, self.parts[group[0].0].value.is_closure())
        })
    }

    /// `parts` in groups that are all functions, or have none. A group needs no part of a later one.
    fn groups(&self, parts: &[PartId]) -> Reading<Vec<Vec<PartId>>> {
        let mut unbound: FxHashSet<PartId> = parts.iter().copied().collect();
        let needs: FxHashMap<_, _> =
            parts.iter().map(|&id| (id, self.mentions(id, &unbound))).collect();
        let (mut functions, mut others): (Vec<PartId>, Vec<PartId>) =
            parts.iter().partition(|id| self.parts[id.0].value.is_closure());
        let mut groups = Vec::new();
        while !unbound.is_empty() {
            let is_ready = |id: &mut PartId| needs[id].is_disjoint(&unbound) && unbound.remove(id);
            let mut group: Vec<PartId> = others.extract_if(.., is_ready).collect();
            if group.is_empty() {
                // Functions may need one another. Those that need anything else must wait.
                let mut ready: FxHashSet<PartId> = functions.iter().copied().collect();
                while let Some(&waiting) = ready
                    .iter()
                    .find(|id| needs[id].intersection(&unbound).any(|need| !ready.contains(need)))
                {
                    ready.remove(&waiting);
                }
                group.extend(
                    functions.extract_if(.., |id| ready.contains(id) && unbound.remove(id)),
                );
            }
            groups
                .push(Some(group).filter(|group| !group.is_empty()).ok_or(Unreadable::NoNotation)?);
        }
        Ok(groups)
    }

    /// Those of `named` that appear when `part` is written out.
    fn mentions(&self, part: PartId, named: &FxHashSet<PartId>) -> FxHashSet<PartId> {
        let (mut met, mut unvisited) = (FxHashSet::default(), vec![part]);
        while let Some(id) = unvisited.pop() {
            for piece in &self.parts[id.0].pieces {
                if let Piece::Part(inner) = *piece
                    && met.insert(inner)
                    && !named.contains(&inner)
                {
                    unvisited.push(inner);
                }
            }
        }
        &met & named
    }

    /// `body` inside a `let`, a `let*` or a `letrec` that binds `parts`.
    fn inside_block(
        &self,
        body: &[Piece],
        parts: &[PartId],
        is_recursive: bool,
    ) -> Reading<Vec<Piece>> {
        let notation = self.notation();
        let keyword = match parts.len() {
            0 => return Ok(body.to_vec()),
            _ if is_recursive => notation.recursive_block,
            1 => notation.block,
            _ => notation.ordered_block,
        };
        let start = [Piece::Open, self.keyword_piece(keyword)?, Piece::Open];
        let bindings: Vec<Piece> = parts.iter().flat_map(|&id| self.binding(&[], id)).collect();
        Ok([&start[..], &bindings, &[Piece::Close], body, &[Piece::Close]].concat())
    }
}
