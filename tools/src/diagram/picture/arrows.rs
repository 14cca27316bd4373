//! Joins slots to the boxes that they lead to. An arrow has at most two bends, and crosses nothing. Where
//! no such arrow can be drawn, the slot and the box get the same letter instead.

use super::layout::{GUTTER, LANE, Layout, axis_of};
use super::sketch::{Kind, NodeId, Sketch};
use crate::diagram::geometry::{Point, Rect};

/// How close a line may come to a box or to another line.
const CLEARANCE: i32 = 3;

pub(super) struct Arrow {
    pub(super) to: NodeId,
    /// Its ends, and its corners between. One that cannot be drawn has only its start.
    pub(super) points: Vec<Point>,
    /// Whether it joins two neighbours in a row, and so starts from no slot.
    pub(super) is_in_row: bool,
}

pub(super) struct Router<'a> {
    sketch: &'a Sketch,
    layout: &'a Layout,
    arrows: Vec<Arrow>,
}

impl<'a> Router<'a> {
    pub(super) fn new(sketch: &'a Sketch, layout: &'a Layout) -> Self {
        Self { sketch, layout, arrows: Vec::new() }
    }

    pub(super) fn route_all(mut self) -> Vec<Arrow> {
        let (sketch, layout) = (self.sketch, self.layout);
        for neighbours in sketch.rows.iter().flat_map(|row| row.windows(2)) {
            let (from, to) = (neighbours[0], neighbours[1]);
            let [start, end] = [from, to].map(|id| self.visible(id));
            let points = vec![(start.right(), axis_of(start)), (end.x, axis_of(start))];
            self.arrows.push(Arrow { to, points, is_in_row: true });
        }
        let mut links = Vec::new();
        for from in (0..sketch.nodes.len()).map(NodeId).filter(|&id| layout.is_placed(id)) {
            let slots = sketch.nodes[from.0].slots.iter().enumerate();
            links.extend(
                slots.filter_map(|(slot, it)| Some((from, layout.dot(from, slot), it.link?))),
            );
        }
        // The short arrows go first, and so go straight.
        links.sort_by_key(|&(_, (x, y), to)| {
            let target = layout.rects[to.0];
            (target.x - x).abs() + 2 * (axis_of(target) - y).abs()
        });
        for (from, dot, to) in links {
            let way = self.ways(from, dot, to).into_iter().find(|way| self.is_clear(way, from, to));
            self.arrows.push(Arrow { to, points: way.unwrap_or(vec![dot]), is_in_row: false });
        }
        self.arrows
    }

    /// The part of a box that is drawn. One with no border is narrower than its room.
    fn visible(&self, id: NodeId) -> Rect {
        let rect = self.layout.rects[id.0];
        let inset = if self.sketch.nodes[id.0].kind == Kind::Bare { CLEARANCE + 1 } else { 0 };
        Rect { x: rect.x + inset, width: rect.width - 2 * inset, ..rect }
    }

    /// The ways from `dot` to the box `to`, the simplest first.
    fn ways(&self, from: NodeId, dot @ (x, y): Point, to: NodeId) -> Vec<Vec<Point>> {
        let (source, target) = (self.layout.rects[from.0], self.visible(to));
        let (middle, axis) = (target.x + (target.width / 2).min(LANE), axis_of(target));
        let edge = if target.y > y { target.y } else { target.bottom() };
        let is_level = (target.y + CLEARANCE..target.bottom() - CLEARANCE).contains(&y);
        let mut ways = Vec::new();
        if target.x > x && is_level {
            ways.push(vec![dot, (target.x, y)]);
        }
        // In a row the way to the right is taken, and the way down is free if nothing is under the dot.
        let may_go_down = !self.sketch.stack.contains(&from) && source.bottom() - y < 2 * LANE;
        if may_go_down && target.x > x + LANE / 2 && target.y > source.bottom() {
            ways.push(vec![dot, (x, axis), (target.x, axis)]);
        }
        let gutter = (1..=3).map(|track| source.right() + track * GUTTER / 5);
        if target.x >= source.right() + LANE {
            let tracks = gutter.clone().filter(|&track| track + LANE / 2 <= target.x);
            ways.extend(tracks.map(|track| vec![dot, (track, y), (track, axis), (target.x, axis)]));
        }
        if middle > source.right() && (edge - y).abs() >= LANE / 2 && !is_level {
            ways.push(vec![dot, (middle, y), (middle, edge)]);
        }
        if may_go_down {
            let neighbours = self.layout.rects.iter().filter(|rect| rect.y == source.y);
            let lane = neighbours.map(|rect| rect.bottom()).max().unwrap_or(y) + LANE * 2 / 3;
            ways.push(vec![dot, (x, lane), (middle, lane), (middle, edge)]);
        }
        if target.right() <= source.right() && !is_level {
            ways.extend(
                gutter.map(|track| vec![dot, (track, y), (track, axis), (target.right(), axis)]),
            );
        }
        ways
    }

    /// Arrows that end at the same point may run together.
    fn is_clear(&self, way: &[Point], from: NodeId, to: NodeId) -> bool {
        let stretches = way.windows(2).map(|ends| between(ends[0], ends[1]));
        stretches.enumerate().all(|(index, stretch)| {
            let is_own = |id| (index == 0 && id == from) || (index + 2 == way.len() && id == to);
            let boxes = (0..self.layout.rects.len()).map(NodeId);
            let boxes = boxes.filter(|&id| self.layout.is_placed(id) && !is_own(id));
            let others = self
                .arrows
                .iter()
                .filter(|other| other.points.last() != way.last() || other.is_in_row);
            let lines = others.flat_map(|other| other.points.windows(2));
            let mut obstacles = boxes
                .map(|id| self.layout.rects[id.0])
                .chain(lines.map(|ends| between(ends[0], ends[1])));
            !obstacles.any(|obstacle| stretch.is_near(obstacle, (CLEARANCE, CLEARANCE)))
        })
    }
}

fn between((x, y): Point, (other_x, other_y): Point) -> Rect {
    Rect {
        x: x.min(other_x),
        y: y.min(other_y),
        width: (x - other_x).abs(),
        height: (y - other_y).abs(),
    }
}
