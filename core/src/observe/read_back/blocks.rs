//! Writes the blocks that bind the parts which have names.

use super::{PartId, Piece, ReadBack, Reading};

impl ReadBack<'_> {
    /// `(name part)`, or with a keyword `(define name part)`.
    pub(super) fn binding(&self, keyword: &[Piece], id: PartId) -> Vec<Piece> {
        [&[Piece::Open], keyword, &[Piece::Binder(id)], &self.parts[id.0].pieces, &[Piece::Close]]
            .concat()
    }

    /// `body` inside a `let`, a `let*` or a `letrec` that binds `parts`.
    pub(super) fn inside_block(
        &self,
        body: &[Piece],
        parts: &[PartId],
        is_recursive: bool,
    ) -> Reading<Vec<Piece>> {
        let notation = self.machine.top.notation;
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
