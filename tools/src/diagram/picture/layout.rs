//! Gives each box of a sketch its size and place, in pixels. A row starts level with the slot that leads to it.

use unicode_width::UnicodeWidthStr;

use super::arrows::{Arrow, Router};
use super::sketch::{Kind, Node, NodeId, Sketch, Slot};
use crate::diagram::geometry::{Point, Rect};
use crate::diagram::notation::numbered;
use crate::text::printable;

pub(super) const LINE: i32 = 20;
pub(super) const PADDING: i32 = 7;
/// The room in a slot for the dot that its arrow starts from.
pub(super) const DOT: i32 = 18;
pub(super) const MARGIN: i32 = 10;
/// Between two boxes of the stack, between the stack and the rows, and between two boxes of a row.
const STACK_GAP: i32 = 5;
pub(super) const GUTTER: i32 = 34;
const ROW_GAP: i32 = 16;
/// Between two rows, where an arrow can run.
pub(super) const LANE: i32 = 16;
/// The stack is a multiple of this wide, so that the rows do not shift at every step.
const WIDTH_STEP: i32 = 30;
/// Code is broken into lines of about this many characters.
const CODE_CHARS: usize = 24;
const HEADING_CHARS: usize = 27;

/// The line along which the boxes of a row are joined.
pub(super) fn axis_of(rect: Rect) -> i32 {
    rect.y + (LINE + PADDING) / 2
}

/// The inside of a box, measured from its top left corner.
pub(super) struct Inside {
    /// Whether the remark has a line of its own, under the title.
    pub(super) has_remark_line: bool,
    pub(super) slots: Vec<SlotLines>,
}

pub(super) struct SlotLines {
    pub(super) top: i32,
    /// Where its content starts, and how wide that is.
    pub(super) left: i32,
    pub(super) width: i32,
    /// Its text. A thunk's number comes before the first line, which may have nothing else.
    pub(super) lines: Vec<String>,
}

pub(super) struct Layout {
    /// For each node. One that is in neither the stack nor a row has no size.
    pub(super) rects: Vec<Rect>,
    pub(super) insides: Vec<Inside>,
    pub(super) arrows: Vec<Arrow>,
    pub(super) size: Point,
}

/// The pixels that `text` takes in a 13-pixel monospace font.
pub(super) fn text_width(text: &str) -> i32 {
    (printable(text).width() as i32 * 785 + 99) / 100
}

/// The pixels that the number of the thunk in `slot` takes, with the space after it.
pub(super) fn number_width(slot: &Slot) -> i32 {
    slot.thunk.as_ref().map_or(0, |label| text_width(&numbered(label.number)) + PADDING)
}

/// `code` in short lines. It is broken before a bracket if it can be, and later lines are indented.
fn broken(code: &str) -> Vec<String> {
    let (mut lines, mut rest) = (Vec::new(), code);
    while rest.width() > CODE_CHARS + 2 {
        let start =
            &rest[..rest.char_indices().nth(CODE_CHARS).map_or(rest.len(), |(byte, _)| byte)];
        let Some(space) = start.rfind(" (").or(start.rfind(' ')).or(rest.find(' ')) else { break };
        lines.push(rest[..space].to_owned());
        rest = &rest[space + 1..];
    }
    lines.push(rest.to_owned());
    lines.iter_mut().skip(1).for_each(|line| line.insert_str(0, "  "));
    lines
}

fn measure(node: &Node, is_in_row: bool) -> (Inside, Point) {
    let heading = [&node.title, &node.remark].map(|text| text_width(text));
    let has_remark_line = node.title.width() + node.remark.width() > HEADING_CHARS;
    let mut width = if has_remark_line {
        heading[0].max(heading[1])
    } else {
        heading[0] + PADDING + heading[1]
    };
    let heading_lines = i32::from(!node.title.is_empty()) + i32::from(has_remark_line);
    let has_content = |slot: &&Slot| slot.thunk.is_some() || !slot.text.is_empty();
    let widest_name =
        node.slots.iter().filter(has_content).map(|slot| text_width(&slot.name)).max();
    let indent = widest_name.unwrap_or(0) + 5 * PADDING / 2;
    let mut top = heading_lines * LINE + PADDING / 2;
    let measure_slot = |slot: &Slot| {
        let mut lines = broken(&slot.text);
        // In a row a thunk's number goes above its code, which keeps a chain of them short.
        let is_stacked = is_in_row && slot.thunk.is_some() && slot.text.width() > 4;
        lines.splice(0..0, is_stacked.then(String::new));
        let widest_line = lines.iter().skip(1).map(|line| text_width(line)).max().unwrap_or(0);
        let border = if slot.thunk.is_some() && lines != [""] { PADDING } else { 0 };
        let own_width = widest_line.max(number_width(slot) + text_width(&lines[0])) + border;
        let left = if slot.name.is_empty() {
            PADDING
        } else {
            indent.max(text_width(&slot.name) + PADDING)
        };
        width = width.max(left - PADDING + own_width + if slot.link.is_some() { DOT } else { 0 });
        let own_top = top + if slot.thunk.is_some() { 1 } else { 0 };
        top += LINE * lines.len() as i32 + if slot.thunk.is_some() { 3 } else { 0 };
        SlotLines { top: own_top, left, width: own_width, lines }
    };
    let slots = node.slots.iter().map(measure_slot).collect();
    (Inside { has_remark_line, slots }, (width + 2 * PADDING, top + PADDING / 2))
}

pub(super) fn arrange(sketch: &Sketch) -> Layout {
    let measured = sketch.nodes.iter().enumerate();
    let (insides, sizes): (Vec<_>, Vec<_>) =
        measured.map(|(index, node)| measure(node, !sketch.stack.contains(&NodeId(index)))).unzip();
    let rects = vec![Rect::default(); sketch.nodes.len()];
    let mut layout = Layout { rects, insides, arrows: Vec::new(), size: (0, 0) };

    let widest = sketch.stack.iter().map(|id| sizes[id.0].0).max().unwrap_or(0);
    let (width, mut y) = ((widest + WIDTH_STEP - 1) / WIDTH_STEP * WIDTH_STEP, MARGIN);
    for id in &sketch.stack {
        layout.rects[id.0] = Rect { x: MARGIN, y, width, height: sizes[id.0].1 };
        y += sizes[id.0].1 + STACK_GAP;
    }
    let mut placer = Placer { sketch, sizes, left: MARGIN + width + GUTTER, bands: Vec::new() };
    placer.place_rows(&mut layout);

    layout.arrows = Router::new(sketch, &layout).route_all();
    let corners = layout.rects.iter().map(|rect| (rect.right(), rect.bottom()));
    let points = corners.chain(layout.arrows.iter().flat_map(|arrow| arrow.points.iter().copied()));
    layout.size =
        points.fold((0, 0), |size, (x, y)| (size.0.max(x + MARGIN), size.1.max(y + MARGIN)));
    layout
}

impl Layout {
    /// Where the arrow of a slot starts.
    pub(super) fn dot(&self, id: NodeId, slot: usize) -> Point {
        let rect = self.rects[id.0];
        (
            rect.right() - PADDING / 2 - DOT / 2,
            rect.y + self.insides[id.0].slots[slot].top + LINE / 2,
        )
    }

    pub(super) fn is_placed(&self, id: NodeId) -> bool {
        self.rects[id.0].width > 0
    }
}

struct Placer<'a> {
    sketch: &'a Sketch,
    sizes: Vec<Point>,
    left: i32,
    /// The top and the bottom of each band, across the page, that has a row in it or is kept clear.
    bands: Vec<(i32, i32)>,
}

impl Placer<'_> {
    /// Lazy lists go first, in the order in which they began, so that they stay put while the stack changes.
    /// Then comes whichever row is wanted highest. Those that no arrow leads to come last, and fill the gaps.
    fn place_rows(&mut self, layout: &mut Layout) {
        let birth = |row: &&[NodeId]| self.sketch.nodes[row[0].0].birth;
        let rows = self.sketch.rows.iter().map(Vec::as_slice);
        let (mut lazy, mut unplaced): (Vec<_>, Vec<_>) = rows.partition(|row| birth(row).is_some());
        lazy.sort_by_key(birth);
        let top_level = layout.rects[self.sketch.stack[0].0];
        let wishes = lazy.into_iter().map(|row| (self.wanted_corner(row, layout), row));
        let mut lazy: Vec<_> = wishes
            .map(|(wish, row)| (wish.filter(|&(_, y)| y < top_level.bottom()), row))
            .collect();
        lazy.sort_by_key(|&(wish, _)| wish.map_or(i32::MAX, |(_, y)| y));
        for (wish, row) in lazy {
            self.place(row, wish, layout);
        }
        while !unplaced.is_empty() {
            let wishes = unplaced.iter().map(|row| self.wanted_corner(row, layout)).enumerate();
            let wishes = wishes.filter_map(|(index, wish)| Some((index, wish?)));
            let highest = wishes.min_by_key(|&(_, (_, y))| y);
            if highest.is_none() {
                self.keep_clear_for_arrows(layout);
            }
            let (index, wish) = highest.unzip();
            self.place(unplaced.remove(index.unwrap_or(0)), wish, layout);
        }
    }

    fn place(&mut self, row: &[NodeId], wish: Option<Point>, layout: &mut Layout) {
        let (mut x, y) = wish.unwrap_or((self.left, MARGIN));
        let y =
            self.take_band(y, row.iter().map(|id| self.sizes[id.0].1).max().unwrap_or(0) + LANE);
        for id in row {
            let (width, height) = self.sizes[id.0];
            layout.rects[id.0] = Rect { x, y, width, height };
            let is_bare = self.sketch.nodes[id.0].kind == Kind::Bare;
            x += width + ROW_GAP - if is_bare { PADDING } else { 0 };
        }
    }

    /// Gives the top of the first free band of this height that starts no higher than `top`.
    fn take_band(&mut self, mut top: i32, height: i32) -> i32 {
        self.bands.sort_unstable();
        for &(start, end) in &self.bands {
            if start < top + height && top < end {
                top = end;
            }
        }
        self.bands.push((top, top + height));
        top
    }

    fn keep_clear_for_arrows(&mut self, layout: &Layout) {
        for &id in &self.sketch.stack {
            let slots = self.sketch.nodes[id.0].slots.iter().enumerate();
            let dots =
                slots.filter(|(_, slot)| slot.link.is_some()).map(|(slot, _)| layout.dot(id, slot));
            self.bands.extend(dots.map(|(_, y)| (y, y + LANE)));
        }
    }

    /// Where `row` would have its top left corner, to suit a slot that has been placed and leads to it.
    fn wanted_corner(&self, row: &[NodeId], layout: &Layout) -> Option<Point> {
        let placed = (0..self.sketch.nodes.len()).map(NodeId).filter(|&id| layout.is_placed(id));
        let wish = |id: NodeId, (index, slot): (usize, &Slot)| {
            let is_to_start = row.iter().position(|&other| Some(other) == slot.link)? == 0;
            let (x, y) = layout.dot(id, index);
            let corner = match (self.sketch.stack.contains(&id), is_to_start) {
                (true, true) => (self.left, y - (LINE + PADDING) / 2),
                // The arrow will come along the lane above the row, and turn down.
                (true, false) => (self.left, y + LANE),
                (false, true) if layout.insides[id.0].slots.len() > 1 => (x + GUTTER, y),
                (false, true) => (x + DOT, y),
                (false, false) => (self.left, y),
            };
            Some((!is_to_start, corner.1, corner.0))
        };
        let wishes = placed.flat_map(|id| {
            self.sketch.nodes[id.0].slots.iter().enumerate().filter_map(move |slot| wish(id, slot))
        });
        wishes.min().map(|(_, y, x)| (x, y))
    }
}
