//! Draws a sketch as SVG.

use super::arrows::Arrow;
use super::layout::{Inside, LINE, Layout, PADDING, SlotLines, number_width, text_width};
use super::sketch::{Kind, Node, NodeId, Progress, Sketch, Slot};
use crate::diagram::geometry::{Point, Rect, arrow};
use crate::diagram::notation::{LIST, numbered};
use crate::text::markup;

/// How the classes below look. A page that has colours of its own sets the variables.
const STYLE: &str = "<style>\
.picture{font:13px 'DejaVu Sans Mono',Menlo,Consolas,monospace;fill:var(--ink,#1c2430)}\
.picture text{white-space:pre}\
.picture rect{rx:4px;fill:var(--paper,#fff);stroke:var(--edge,#7b8596)}\
.picture .paper{rx:0;stroke:none}\
.picture .title,.picture .number{font-weight:bold}\
.picture .remark{fill:var(--faint,#545f72)}\
.picture .frame>rect{fill:var(--frame,#e8f0fc)}\
.picture .force>rect{fill:var(--forcing,#fdf3e8);stroke:var(--thunk-edge,#b35a10)}\
.picture .ended>rect{stroke-dasharray:2 3}\
.picture .closure>rect{rx:12px;fill:var(--closure,#e2f4e5)}\
.picture .object>rect{fill:var(--data,#efecf8)}\
.picture .thunk rect{fill:var(--thunk,#fde4d0);stroke:var(--thunk-edge,#b35a10)}\
.picture .delayed rect{stroke-dasharray:4 2}\
.picture .forced rect{fill:var(--paper,#fff)}\
.picture .number{fill:var(--thunk-ink,#8a4208)}\
.picture rect.marked{fill:var(--focus,#ffe79e);stroke:var(--focus-edge,#a86b00)}\
.picture tspan{font-weight:bold;fill:var(--accent,#2450b8)}\
.picture .line{fill:none;stroke:var(--ink,#1c2430);stroke-width:1.3;stroke-linejoin:round}\
.picture .letter{fill:var(--accent,#2450b8)}\
.picture .letter text{font-size:11px;font-weight:bold;text-anchor:middle;fill:var(--paper,#fff)}</style>";

const BASELINE: i32 = 14;

/// An SVG document in pieces. Pictures of one run have most of theirs in common.
pub(super) fn render(sketch: &Sketch, layout: &Layout) -> Vec<String> {
    let (width, height) = layout.size;
    let mut pieces = vec![
        format!(
            "<svg xmlns='http://www.w3.org/2000/svg' class='picture' role='img' \
             aria-label='The calls under way, and their data' \
             width='{width}' height='{height}' viewBox='0 0 {width} {height}'>"
        ),
        STYLE.to_owned(),
        "<rect class='paper' width='100%' height='100%'/>".to_owned(),
    ];
    let (drawn, undrawn): (Vec<&Arrow>, _) =
        layout.arrows.iter().partition(|it| it.points.len() > 1);
    let shown = || sketch.stack.iter().chain(sketch.rows.iter().flatten());
    let named = shown().flat_map(|id| &sketch.nodes[id.0].slots).flat_map(|slot| &slot.list_boxes);
    let mut lettered: Vec<NodeId> =
        named.copied().chain(undrawn.iter().map(|arrow| arrow.to)).collect();
    lettered.sort_by_key(|id| (layout.rects[id.0].y, layout.rects[id.0].x));
    lettered.dedup();
    let letters = Letters::for_boxes(&lettered, sketch);

    let draw = |id: &NodeId| {
        draw_box(&sketch.nodes[id.0], layout.rects[id.0], &layout.insides[id.0], &letters)
    };
    pieces.extend(shown().flat_map(draw));
    pieces.extend(drawn.into_iter().map(draw_arrow));
    pieces.extend(undrawn.iter().map(|arrow| letters.badge(arrow.to, arrow.points[0])));
    let corner = |id: NodeId| (layout.rects[id.0].x + 1, layout.rects[id.0].y - 1);
    pieces.extend(lettered.iter().map(|&id| letters.badge(id, corner(id))));
    pieces.push("</svg>\n".to_owned());
    pieces
}

fn text(class: &str, x: i32, top: i32, words: &str) -> String {
    if words.is_empty() {
        return String::new();
    }
    let class = if class.is_empty() { String::new() } else { format!(" class='{class}'") };
    format!("<text{class} x='{x}' y='{}'>{}</text>", top + BASELINE, markup(words))
}

fn rectangle(is_marked: bool, Rect { x, y, width, height }: Rect) -> String {
    let class = if is_marked { " class='marked'" } else { "" };
    format!("<rect{class} x='{x}' y='{y}' width='{width}' height='{height}'/>")
}

/// Its place is a piece apart, so that a recording need not store a box again when it only moves.
fn draw_box(node: &Node, rect: Rect, inside: &Inside, letters: &Letters) -> [String; 2] {
    let class = match node.kind {
        Kind::Frame => "frame",
        Kind::Force => "force",
        Kind::Ended => "ended",
        Kind::Pair => "pair",
        Kind::Closure => "closure",
        Kind::Object => "object",
        Kind::Bare => "bare",
    };
    let place = format!("<g class='{class}' transform='translate({} {})'>", rect.x, rect.y);
    let mut svg = String::new();
    if node.kind != Kind::Bare {
        svg += &rectangle(false, Rect { x: 0, y: 0, ..rect });
    }
    if node.is_marked {
        let title = Rect { x: 2, y: 2, width: rect.width - 4, height: LINE };
        svg += &format!("<g>{}</g>", rectangle(true, title));
    }
    svg += &text("title", PADDING, PADDING / 2, &node.title);
    svg += &match inside.has_remark_line {
        true => text("remark", PADDING, PADDING / 2 + LINE, &node.remark),
        false => text("remark", 2 * PADDING + text_width(&node.title), PADDING / 2, &node.remark),
    };
    for (slot, lines) in node.slots.iter().zip(&inside.slots) {
        svg += &draw_slot(slot, lines, rect.width, letters);
    }
    [place, svg + "</g>"]
}

fn draw_slot(
    slot: &Slot,
    SlotLines { top, left, width, lines }: &SlotLines,
    box_width: i32,
    letters: &Letters,
) -> String {
    let height = LINE * lines.len() as i32;
    let name = text(if slot.is_remark { "remark" } else { "" }, PADDING, *top, &slot.name);
    let start = left + if slot.thunk.is_some() { PADDING / 2 } else { 0 };
    let line = |(line, index): (&String, i32)| {
        text("", start + if index == 0 { number_width(slot) } else { 0 }, top + LINE * index, line)
    };
    let content =
        letters.put_in(&lines.iter().zip(0..).map(line).collect::<String>(), &slot.list_boxes);
    let spill = if slot.thunk.is_some() { 2 } else { 0 };
    let band = Rect { x: 2, y: top - spill, width: box_width - 4, height: height + 2 * spill };
    let band = if slot.is_marked { rectangle(true, band) } else { String::new() };
    let Some(label) = &slot.thunk else { return format!("<g>{band}{name}{content}</g>") };
    let progress = match label.progress {
        Progress::Delayed => "delayed",
        Progress::Forcing => "forcing",
        Progress::Forced => "forced",
    };
    let note: Vec<String> = label.note.lines().map(markup).collect();
    format!(
        "<g>{band}{name}</g><g class='thunk {progress}' data-thunk='{}'><title>{}</title>{}{}{content}</g>",
        label.number.0,
        note.join("&#10;"),
        rectangle(false, Rect { x: *left, y: *top, width: *width, height }),
        text("number", start, *top, &numbered(label.number)),
    )
}

fn draw_arrow(Arrow { points, is_in_row, .. }: &Arrow) -> String {
    let start = points.first().filter(|_| !is_in_row);
    let dot = start.map(|(x, y)| format!("<circle cx='{x}' cy='{y}' r='3'/>"));
    dot.unwrap_or_default() + &arrow(points)
}

/// The boxes that are known by a letter, each with its position in [`ALPHABET`].
struct Letters(Vec<(NodeId, usize)>);

/// I and O are left out, since they look like digits.
const ALPHABET: &str = "ABCDEFGHJKLMNPQRSTUVWXYZ";

impl Letters {
    /// A pair of a lazy list gets its letter from its birth, unless an older pair has that one.
    fn for_boxes(boxes: &[NodeId], sketch: &Sketch) -> Self {
        let birth = |id: NodeId| sketch.nodes[id.0].birth.map(|number| number.0 as usize);
        let (mut boxes, mut given) = (boxes.to_vec(), Vec::new());
        boxes.sort_by_key(|&id| birth(id).unwrap_or(usize::MAX));
        for id in boxes {
            let wanted = birth(id).map(|birth| birth % ALPHABET.len());
            let is_free = |&index: &usize| given.iter().all(|&(_, other)| other != index);
            given.extend(wanted.into_iter().chain(0..).find(is_free).map(|index| (id, index)));
        }
        Self(given)
    }

    /// When the letters run out, it is a number.
    fn of(&self, id: NodeId) -> String {
        let index = self.0.iter().find(|(other, _)| *other == id).map_or(0, |&(_, index)| index);
        ALPHABET.chars().nth(index).map_or_else(|| (index + 1).to_string(), String::from)
    }

    fn badge(&self, id: NodeId, (x, y): Point) -> String {
        let (letter, baseline) = (self.of(id), y + 4);
        format!(
            "<g class='letter'><circle cx='{x}' cy='{y}' r='8'/><text x='{x}' y='{baseline}'>{letter}</text></g>"
        )
    }

    /// `svg` with the letter of one of `boxes` in place of each [`LIST`].
    fn put_in(&self, svg: &str, boxes: &[NodeId]) -> String {
        let put =
            |svg: String, &id| svg.replacen(LIST, &format!("<tspan>{}</tspan>", self.of(id)), 1);
        boxes.iter().fold(svg.to_owned(), put)
    }
}
