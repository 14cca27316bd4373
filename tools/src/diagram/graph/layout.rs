//! Puts boxes on a grid. Each stays where it was in the last diagram if it can, and a new one goes
//! as near as it can to the end of its arrow, so that a list reads from left to right.

use std::collections::HashMap;

use unicode_width::UnicodeWidthStr;

use super::boxes::{Content, Kind, Node, NodeId, Thing};
use crate::diagram::geometry::{Point, Rect};

/// The side of a square of the grid, in pixels. Everything else here counts squares.
pub(super) const SQUARE: i32 = 10;
pub(super) const ROW: i32 = 2;
const MAX_WIDTH: i32 = 90;
/// Room for arrows between boxes, and around them all.
pub(super) const GAP: Point = (3, 2);
/// How far a stream is left room to grow.
const LANE: i32 = 30;
const MAX_REMEMBERED: usize = 2000;

/// The pixels that `text` takes in a 12-pixel monospace font.
pub(super) fn text_width(text: &str) -> i32 {
    (text.width() as i32 * 73 + 9) / 10
}

/// The squares that hold `pixels` of text with a margin.
fn squares(pixels: i32) -> i32 {
    (pixels + 2 * SQUARE - 1) / SQUARE
}

fn content_width(content: &Content) -> i32 {
    if let Content::Text(text) = content { text_width(text) } else { SQUARE }
}

/// How many pixels in a box's second column of text starts: for a pair, its tail cell.
pub(super) fn content_offset(node: &Node) -> i32 {
    match (node.kind, node.rows.iter().map(|row| text_width(&row.label)).max().unwrap_or(0)) {
        (Kind::Pair, _) => SQUARE * squares(content_width(&node.rows[0].content)).max(3),
        (_, 0) => 0,
        (_, widest) => widest + SQUARE,
    }
}

fn size(node: &Node) -> Point {
    if node.kind == Kind::Pair {
        return (
            content_offset(node) / SQUARE + squares(content_width(&node.rows[1].content)),
            ROW,
        );
    }
    let content = node.rows.iter().map(|row| content_width(&row.content)).max().unwrap_or(0);
    let title = text_width(&node.title) + if node.frame.is_some() { 3 * SQUARE / 2 } else { 0 };
    (squares((content_offset(node) + content).max(title)), ROW * (1 + node.rows.len() as i32))
}

/// The dot that an arrow starts from, in a row or else in the title, and whether it leaves downward.
pub(super) fn exit(node: &Node, rect: Rect, row: Option<usize>) -> (Point, bool) {
    match (node.kind, row) {
        (Kind::Pair, Some(0)) => ((rect.x + 1, rect.y + 1), true),
        (Kind::Pair, _) | (_, None) => ((rect.right() - 1, rect.y + 1), false),
        (_, Some(row)) => ((rect.right() - 1, rect.y + 1 + ROW * (1 + row as i32)), false),
    }
}

/// Where boxes have been in earlier diagrams.
#[derive(Default)]
pub(crate) struct Places {
    /// Each with the number of the last diagram that it was in.
    corners: HashMap<Thing, (Point, u64)>,
    diagrams: u64,
}

impl Places {
    /// A place for each box.
    pub(super) fn arrange(&mut self, nodes: &[Node]) -> Vec<Rect> {
        if self.corners.len() > MAX_REMEMBERED {
            self.corners.retain(|_, &mut (_, diagram)| diagram == self.diagrams);
        }
        let mut rects: Vec<Option<Rect>> = vec![None; nodes.len()];
        let mut known: Vec<_> = nodes
            .iter()
            .enumerate()
            .filter_map(|(index, node)| Some((index, *self.corners.get(&node.thing)?)))
            .collect();
        known.sort_by_key(|&(index, (_, diagram))| (std::cmp::Reverse(diagram), index));
        for (index, ((x, y), _)) in known {
            let (width, height) = size(&nodes[index]);
            let rect = Rect { x, y, width, height };
            rects[index] = Some(rect)
                .filter(|&rect| rects.iter().flatten().all(|&other| !rect.is_near(other, GAP)));
        }
        for first in 0..nodes.len() {
            // A list is placed whole, before anything can get in its way.
            for NodeId(index) in
                std::iter::successors(Some(NodeId(first)), |&id| next_in_list(nodes, id))
            {
                if rects[index].is_none() {
                    rects[index] = Some(place(nodes, &rects, index));
                }
            }
        }
        self.diagrams += 1;
        let rects: Vec<Rect> = rects.into_iter().flatten().collect();
        self.corners.extend(
            nodes
                .iter()
                .zip(&rects)
                .map(|(node, rect)| (node.thing, ((rect.x, rect.y), self.diagrams))),
        );
        rects
    }
}

/// The tail of a pair, if that is where it was found from.
fn next_in_list(nodes: &[Node], id: NodeId) -> Option<NodeId> {
    match (nodes[id.0].kind, &nodes[id.0].rows.get(1)?.content) {
        (Kind::Pair, &Content::Arrow(tail)) if nodes[tail.0].found_from == Some((id, Some(1))) => {
            Some(tail)
        }
        _ => None,
    }
}

fn place(nodes: &[Node], rects: &[Option<Rect>], index: usize) -> Rect {
    let (width, height) = size(&nodes[index]);
    let from = nodes[index].found_from.and_then(|(id, row)| Some((id, row, rects[id.0]?)));
    let is_tail = from.is_some_and(|(id, ..)| next_in_list(nodes, id) == Some(NodeId(index)));
    let wanted = match from.map(|(id, row, rect)| (rect, row, exit(&nodes[id.0], rect, row))) {
        None => GAP,
        Some((rect, _, (_, true))) => (rect.x, rect.bottom() + GAP.1),
        Some((rect, ..)) if rect.right() + GAP.0 + width > MAX_WIDTH && is_tail => {
            (GAP.0 + MAX_WIDTH / 5, rect.bottom() + GAP.1 + 1)
        }
        Some((rect, _, ((_, y), _))) => (rect.right() + GAP.0, y - 1),
    };
    let is_open_end = |node: &Node| {
        node.kind != Kind::Pair
            && node
                .found_from
                .is_some_and(|(id, row)| nodes[id.0].kind == Kind::Pair && row == Some(1))
    };
    let lane = |rect: Rect| Rect { width: rect.width + LANE, height: ROW, ..rect };
    let lanes: Vec<Rect> = nodes
        .iter()
        .zip(rects)
        .filter(|(node, _)| !is_tail && is_open_end(node))
        .filter_map(|(_, rect)| rect.map(lane))
        .collect();
    let floor = rects
        .iter()
        .flatten()
        .map(|rect| rect.bottom() + GAP.1)
        .max()
        .unwrap_or(GAP.1)
        .max(wanted.1);

    let mut best = (i32::MAX, Rect::default());
    for y in GAP.1..=floor {
        for x in GAP.0..=(MAX_WIDTH - width).max(GAP.0) {
            let (across, down, rect) = (x - wanted.0, y - wanted.1, Rect { x, y, width, height });
            // Growing downward costs more the further down it is, since a screen is wider than high.
            let distance = across.abs() * if across < 0 && is_tail { 3 } else { 1 }
                + 2 * down.abs()
                + 3 * (rect.bottom() - MAX_WIDTH * 2 / 3).max(0);
            if distance < best.0 && rects.iter().flatten().all(|&other| !rect.is_near(other, GAP)) {
                let cost = distance
                    + if lanes.iter().any(|&lane| rect.is_near(lane, GAP)) { LANE } else { 0 };
                best = if cost < best.0 { (cost, rect) } else { best };
            }
        }
    }
    best.1
}
