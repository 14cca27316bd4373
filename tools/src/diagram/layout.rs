//! Places boxes in columns, and routes arrows so that none crosses a box.
//!
//! An arrow runs only in the gutters between columns and in channels above them all. Each gutter
//! has a lane, and the top has a channel, for each box that arrows are heading to, so arrows merge
//! only when they have the same target.

use unicode_width::UnicodeWidthStr;

use super::graph::{Content, Graph, Kind, Node, NodeId};

pub(super) const ROW: i32 = 22;
/// Wide enough for a 13-pixel monospace font.
pub(super) const CHAR: i32 = 8;
pub(super) const PADDING: i32 = 8;
const MARGIN: i32 = 12;
const LANE: i32 = 9;
const GUTTER_EDGE: i32 = 14;
/// Level stretches at these distances from the middle of a row never run into one another.
const BENT_ENTRY: i32 = -5;
const LEFT_EXIT: i32 = 5;

pub(super) type Point = (i32, i32);

#[derive(Clone, Copy, Default)]
pub(super) struct Rect {
    pub(super) x: i32,
    pub(super) y: i32,
    pub(super) width: i32,
    pub(super) height: i32,
}

pub(super) struct Arrow {
    pub(super) points: Vec<Point>,
    pub(super) is_to_frame: bool,
}

pub(super) struct Layout {
    pub(super) graph: Graph,
    pub(super) rects: Vec<Rect>,
    pub(super) arrows: Vec<Arrow>,
    pub(super) size: Point,
}

pub(super) fn text_width(text: &str) -> i32 {
    text.width() as i32 * CHAR
}

fn content_width(content: &Content) -> i32 {
    match content {
        Content::Text(text) => text_width(text),
        _ => CHAR,
    }
}

/// Where a box's second column of text starts: for a pair, its tail cell.
pub(super) fn content_offset(node: &Node) -> i32 {
    match (node.kind, node.rows.iter().map(|row| text_width(&row.label)).max().unwrap_or(0)) {
        (Kind::Pair, _) => content_width(&node.rows[1].content) + 2 * PADDING,
        (_, 0) => 0,
        (_, widest) => widest + PADDING + PADDING / 2,
    }
}

fn size(node: &Node) -> Point {
    let shown = if node.kind == Kind::Pair { &node.rows[..1] } else { &node.rows };
    let content = shown.iter().map(|row| content_width(&row.content)).max().unwrap_or(0);
    let rows = if node.kind == Kind::Pair { 1 } else { 1 + node.rows.len() as i32 };
    ((content_offset(node) + content).max(text_width(&node.title)) + 2 * PADDING, rows * ROW)
}

/// How far below a box's top the arrow from one of its rows runs. A pair's head drops below it.
fn exit_height(node: &Node, row: usize) -> i32 {
    (row as i32 + i32::from(node.kind != Kind::Pair)) * ROW + ROW / 2
}

/// The way of one arrow, before it has coordinates. Gutter `n` is to the right of column `n`.
struct Route {
    source: NodeId,
    row: usize,
    target: NodeId,
    first_gutter: usize,
    last_gutter: usize,
    is_straight: bool,
}

impl Route {
    fn new(nodes: &[Node], rects: &[Rect], source: NodeId, row: usize, target: NodeId) -> Self {
        let (node, to) = (&nodes[source.0], nodes[target.0].column);
        // An arrow to a frame further left leaves on the left, so that it does not double back.
        let goes_left = to < node.column && matches!(node.rows[row].content, Content::Frame(_));
        let first_gutter = if goes_left { node.column - 1 } else { node.column };
        let last_gutter = if to > node.column { to - 1 } else { to };
        let is_straight = to == node.column + 1
            && rects[source.0].y + exit_height(node, row) == rects[target.0].y + ROW / 2;
        Self { source, row, target, first_gutter, last_gutter, is_straight }
    }
}

fn position_of(list: &mut Vec<NodeId>, id: NodeId) -> i32 {
    list.iter().position(|&other| other == id).unwrap_or_else(|| {
        list.push(id);
        list.len() - 1
    }) as i32
}

/// Sizes each box, and puts it as near the height of its arrow as the boxes above it allow.
fn stack_in_columns(nodes: &[Node], columns: usize) -> Vec<Rect> {
    let mut rects = vec![Rect::default(); nodes.len()];
    for column in 0..columns {
        let wanted = |node: &Node| {
            node.found_from
                .map(|(id, row)| rects[id.0].y + exit_height(&nodes[id.0], row) - ROW / 2)
        };
        let members = nodes.iter().enumerate().filter(|(_, node)| node.column == column);
        let mut members: Vec<_> = members
            .map(|(index, node)| (is_unreferenced(nodes, index), wanted(node), index))
            .collect();
        members.sort();
        let mut free = 0;
        for (_, wanted, index) in members {
            let (width, height) = size(&nodes[index]);
            rects[index] = Rect { x: 0, y: wanted.unwrap_or(0).max(free), width, height };
            free = rects[index].y + height + ROW;
        }
    }
    rects
}

/// A frame that is drawn because it is in use goes below the boxes that arrows lead to.
fn is_unreferenced(nodes: &[Node], index: usize) -> bool {
    let points_here = |(id, row): (NodeId, usize)| matches!(nodes[id.0].rows.get(row).map(|row| &row.content), Some(Content::Value(to) | Content::Frame(to)) if to.0 == index);
    index > 0 && !nodes[index].found_from.is_some_and(points_here)
}

pub(super) fn arrange(graph: Graph) -> Layout {
    let nodes = &graph.nodes;
    let columns = nodes.iter().map(|node| node.column + 1).max().unwrap_or(1);
    let mut rects = stack_in_columns(nodes, columns);

    let mut routes = Vec::new();
    for (index, node) in nodes.iter().enumerate() {
        for (row, content) in node.rows.iter().map(|row| &row.content).enumerate() {
            if let Content::Value(target) | Content::Frame(target) = *content {
                routes.push(Route::new(nodes, &rects, NodeId(index), row, target));
            }
        }
    }
    // Lower targets take the lanes further left, so arrows that fan out downward do not cross.
    routes.sort_by_key(|route| -rects[route.target.0].y);
    let (mut lanes, mut channels) = (vec![Vec::new(); columns], Vec::new());
    for route in routes.iter().filter(|route| !route.is_straight) {
        position_of(&mut lanes[route.first_gutter], route.target);
        position_of(&mut lanes[route.last_gutter], route.target);
        if route.first_gutter != route.last_gutter {
            position_of(&mut channels, route.target);
        }
    }

    let (top, mut x, mut gutter_starts) =
        (MARGIN + channels.len() as i32 * LANE, MARGIN, Vec::new());
    for (column, lanes) in lanes.iter().enumerate() {
        let mut width = 0;
        for (rect, _) in rects.iter_mut().zip(nodes).filter(|(_, node)| node.column == column) {
            (rect.x, rect.y, width) = (x, rect.y + top, width.max(rect.width));
        }
        gutter_starts.push(x + width + GUTTER_EDGE);
        x += width + 2 * GUTTER_EDGE + (lanes.len() as i32 - 1).max(0) * LANE;
    }

    let mut trace = |route: &Route| {
        let (node, from, to) =
            (&nodes[route.source.0], rects[route.source.0], rects[route.target.0]);
        let mut points = start_of(node, from, route);
        let exit_y = points[points.len() - 1].1;
        let entry_y = to.y + ROW / 2 + if route.is_straight { 0 } else { BENT_ENTRY };
        if !route.is_straight {
            let [first, last] = [route.first_gutter, route.last_gutter].map(|gutter| {
                gutter_starts[gutter] + LANE * position_of(&mut lanes[gutter], route.target)
            });
            points.push((first, exit_y));
            if first != last {
                let channel = top - LANE * (1 + position_of(&mut channels, route.target));
                points.extend([(first, channel), (last, channel)]);
            }
            points.push((last, entry_y));
        }
        let enters_on_left = nodes[route.target.0].column > route.last_gutter;
        points.push((if enters_on_left { to.x } else { to.x + to.width }, entry_y));
        Arrow { points, is_to_frame: matches!(node.rows[route.row].content, Content::Frame(_)) }
    };
    let arrows = routes.iter().map(&mut trace).collect();
    let bottom = rects.iter().map(|rect| rect.y + rect.height).max().unwrap_or(0);
    Layout { graph, rects, arrows, size: (x, bottom + ROW) }
}

/// The dot that an arrow starts from, and the corner under it if it is a pair's head.
fn start_of(node: &Node, rect: Rect, route: &Route) -> Vec<Point> {
    let y = rect.y + exit_height(node, route.row);
    if route.first_gutter < node.column {
        vec![(rect.x, y + LEFT_EXIT)]
    } else if node.kind == Kind::Pair && route.row == 1 {
        let x = rect.x + content_offset(node) / 2;
        vec![(x, y - ROW), (x, y)]
    } else {
        vec![(rect.x + content_offset(node) + PADDING + CHAR / 2, y)]
    }
}

#[cfg(test)]
mod tests {
    use kamin_core::{Env, Interpreter, Settings};

    use super::super::graph::{Subject, build};
    use super::*;

    fn overlaps(a: Rect, b: Rect) -> bool {
        a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height
    }

    #[test]
    fn no_box_overlaps_another_and_no_arrow_crosses_one() {
        let mut sasl = Interpreter::new(kamin_sasl::DIALECT, Settings::default(), std::io::sink());
        let program = "(define (map f l) (cons (f (car l)) (map f (cdr l))))
            (set ints (cons 0 (map (lambda (n) (+ n 1)) ints))) (car (cdr (cdr ints)))
            (set ring (cons '((a b) (c (d))) (cons ints ring))) (car ring) (cdr (cdr ring))";
        sasl.eval_text(program).unwrap();
        let subject =
            Subject { current: None, frames: vec![Env::GLOBAL], value: None, max_boxes: 100 };
        let Layout { rects, arrows, .. } = arrange(build(sasl.view(), &subject));
        assert!(rects.len() > 20);
        for (index, &rect) in rects.iter().enumerate() {
            assert!(rects[..index].iter().all(|&other| !overlaps(rect, other)));
        }
        for Arrow { points, .. } in arrows {
            let stretch = |(x, y): Point, (to_x, to_y): Point| Rect {
                x: x.min(to_x),
                y: y.min(to_y),
                width: (x - to_x).abs(),
                height: (y - to_y).abs(),
            };
            let others =
                rects.iter().filter(|&&rect| !overlaps(rect, stretch(points[0], points[0])));
            for &rect in others {
                assert!(points.windows(2).all(|ends| !overlaps(rect, stretch(ends[0], ends[1]))));
            }
        }
    }
}
