//! Finds each arrow a way along the grid that crosses no box. Arrows share a stretch only if they have
//! the same target, or if there is no other way.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::boxes::{Content, Node, NodeId};
use super::layout::{GAP, exit};
use crate::diagram::geometry::{Point, Rect};

/// What each of these costs, in squares of length.
const BEND: u32 = 4;
const CROSSING: u32 = 3;
const OVERLAP: u32 = 40;
/// Arriving anywhere but at the left of the title.
const SIDE_DOOR: u32 = 3;

/// Overrating what is left of the way makes the search several times faster, and its way nearly as good.
const HASTE: u32 = 2;
/// Where a box is hemmed in, the search would try the whole grid for a way that shares no stretch. So after
/// this many states it starts again, and makes almost straight for the box.
const PATIENCE: usize = 1000;
const GREAT_HASTE: u32 = 12;

/// Right, down, left and up.
const MOVES: [Point; 4] = [(1, 0), (0, 1), (-1, 0), (0, -1)];

pub(super) struct Arrow {
    /// Its ends, and its corners between.
    pub(super) points: Vec<Point>,
    pub(super) is_to_frame: bool,
}

struct Grid {
    size: Point,
    /// The box that covers each point.
    boxes: Vec<Option<NodeId>>,
    /// The target of the arrow that runs through each point, across and then down.
    lines: Vec<[Option<NodeId>; 2]>,
}

/// A point of the grid, and the move that came to it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct State(Point, usize);

/// The arrows, and the size of the whole in squares.
pub(super) fn route(nodes: &[Node], rects: &[Rect]) -> (Vec<Arrow>, Point) {
    let size = rects
        .iter()
        .fold(GAP, |(x, y), rect| (x.max(rect.right() + GAP.0), y.max(rect.bottom() + GAP.1)));
    let points = (size.0 * size.1) as usize;
    let mut grid = Grid { size, boxes: vec![None; points], lines: vec![[None; 2]; points] };
    for (index, rect) in rects.iter().enumerate() {
        for point in
            (rect.y..=rect.bottom()).flat_map(|y| (rect.x..=rect.right()).map(move |x| (x, y)))
        {
            let at = grid.index(point);
            grid.boxes[at] = Some(NodeId(index));
        }
    }
    let mut wanted = Vec::new();
    for (node, &rect) in nodes.iter().zip(rects) {
        let rows =
            node.rows.iter().enumerate().filter_map(|(row, content)| match content.content {
                Content::Arrow(target) => Some((Some(row), target)),
                Content::Text(_) => None,
            });
        for (row, target) in rows.chain(node.frame.map(|frame| (None, frame))) {
            let (dot, is_downward) = exit(node, rect, row);
            let first = if is_downward {
                State((dot.0, dot.1 + 2), 1)
            } else {
                State((dot.0 + 2, dot.1), 0)
            };
            let at = grid.index(first.0);
            grid.lines[at][first.1] = Some(target);
            wanted.push((dot, first, target, row.is_none()));
        }
    }
    // The short arrows go first, and so go straight.
    wanted.sort_by_key(|&(dot, _, target, _)| distance(dot, rects[target.0]));
    let arrow = |(dot, first, target, is_to_frame): (Point, State, NodeId, bool)| {
        let search = |haste, patience| grid.search(first, target, rects[target.0], haste, patience);
        let way = search(HASTE, PATIENCE)
            .or_else(|| search(GREAT_HASTE, usize::MAX))
            .unwrap_or_else(|| vec![first]);
        for &State(point, direction) in &way {
            let at = grid.index(point);
            grid.lines[at][direction % 2] = Some(target);
        }
        let corners = way.windows(2).filter(|two| two[0].1 != two[1].1).map(|two| two[0].0);
        Arrow {
            points: [dot].into_iter().chain(corners).chain(way.last().map(|last| last.0)).collect(),
            is_to_frame,
        }
    };
    (wanted.into_iter().map(arrow).collect(), size)
}

fn distance((x, y): Point, rect: Rect) -> u32 {
    ((rect.x - x).max(x - rect.right()).max(0) + (rect.y - y).max(y - rect.bottom()).max(0)) as u32
}

impl Grid {
    fn index(&self, (x, y): Point) -> usize {
        (y * self.size.0 + x) as usize
    }

    /// What it costs to come to `next` from `from`, unless it is off the grid or in another box.
    fn cost(
        &self,
        from: State,
        State((x, y), direction): State,
        target: NodeId,
        rect: Rect,
    ) -> Option<u32> {
        if !(1..self.size.0).contains(&x) || !(1..self.size.1).contains(&y) {
            return None;
        }
        let is_others = |point, axis: usize| {
            self.lines[self.index(point)][axis % 2].is_some_and(|other| other != target)
        };
        let is_bend = direction != from.1;
        let arrival = match self.boxes[self.index((x, y))] {
            None => CROSSING * u32::from(is_others((x, y), direction + 1)),
            Some(id)
                if id != target
                    || ([rect.x, rect.right()].contains(&x)
                        && [rect.y, rect.bottom()].contains(&y)) =>
            {
                return None;
            }
            Some(_) => SIDE_DOOR * u32::from((x, y) != (rect.x, rect.y + 1)),
        };
        let overlaps = is_others((x, y), direction) || (is_bend && is_others(from.0, direction));
        Some(1 + arrival + BEND * u32::from(is_bend) + OVERLAP * u32::from(overlaps))
    }

    /// A cheap way from `first` to the edge of `rect`, by A*, unless it takes more than `patience` states.
    fn search(
        &self,
        first: State,
        target: NodeId,
        rect: Rect,
        haste: u32,
        patience: usize,
    ) -> Option<Vec<State>> {
        let key = |State(point, direction)| 4 * self.index(point) + direction;
        // For each state, one more than its cost so far, and the move before the one that came to it.
        let mut reached = vec![(0_u32, 0_u8); 4 * self.boxes.len()];
        // A state is left only once. Going back to it for each small saving would take long.
        let mut is_left = vec![false; reached.len()];
        let mut open = BinaryHeap::from([(Reverse(0), 1, first)]);
        reached[key(first)].0 = 1;
        for _ in 0..patience {
            let (_, cost, state @ State(point, direction)) = open.pop()?;
            if std::mem::replace(&mut is_left[key(state)], true) {
                continue;
            }
            if self.boxes[self.index(point)].is_some() {
                let before = |&state: &State| {
                    let State((x, y), direction) = state;
                    (state != first).then(|| {
                        State(
                            (x - MOVES[direction].0, y - MOVES[direction].1),
                            reached[key(state)].1.into(),
                        )
                    })
                };
                let mut way: Vec<State> = std::iter::successors(Some(state), before).collect();
                way.reverse();
                return Some(way);
            }
            for turned in [direction, (direction + 1) % 4, (direction + 3) % 4] {
                let next = State((point.0 + MOVES[turned].0, point.1 + MOVES[turned].1), turned);
                if let Some(cost) = self.cost(state, next, target, rect).map(|more| cost + more)
                    && !is_left[key(next)]
                    && !(1..=cost).contains(&reached[key(next)].0)
                {
                    reached[key(next)] = (cost, direction as u8);
                    open.push((Reverse(cost + haste * distance(next.0, rect)), cost, next));
                }
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use kamin_core::{Interpreter, Settings};

    use super::super::boxes::{Subject, build};
    use super::super::layout::Places;
    use super::*;

    fn overlaps(a: Rect, b: Rect) -> bool {
        a.x < b.right() && b.x < a.right() && a.y < b.bottom() && b.y < a.bottom()
    }

    #[test]
    fn no_box_overlaps_another_and_every_arrow_goes_round_them_to_its_target() {
        let mut sasl = Interpreter::new(kamin_sasl::DIALECT, Settings::default(), std::io::sink());
        let program = "(define (map f l) (cons (f (car l)) (map f (cdr l))))
            (set ints (cons 0 (map (lambda (n) (+ n 1)) ints))) (car (cdr (cdr ints)))
            (set ring (cons '((a b) (c (d))) (cons ints ring))) (car ring) (cdr (cdr ring))";
        sasl.eval_text(program).unwrap();
        let subject = Subject {
            frames: Vec::new(),
            values: Vec::new(),
            shows_forced_thunks: true,
            max_boxes: 100,
        };
        let nodes = build(sasl.view(), &subject).nodes;
        let rects = Places::default().arrange(&nodes);
        assert!(rects.len() > 20);
        for (index, &rect) in rects.iter().enumerate() {
            assert!(rects[..index].iter().all(|&other| !overlaps(rect, other)));
        }
        let stretch = |(x, y): Point, (to_x, to_y): Point| Rect {
            x: x.min(to_x),
            y: y.min(to_y),
            width: (x - to_x).abs(),
            height: (y - to_y).abs(),
        };
        for Arrow { points, .. } in route(&nodes, &rects).0 {
            for &rect in rects.iter().filter(|&&rect| distance(points[0], rect) > 0) {
                assert!(points.windows(2).all(|ends| !overlaps(rect, stretch(ends[0], ends[1]))));
            }
            assert!(rects.iter().any(|&rect| distance(points[points.len() - 1], rect) == 0));
        }
    }
}
