//! Draws boxes and arrows as SVG.

use super::boxes::{Content, Graph, Kind, Node};
use super::layout::{GAP, ROW, SQUARE, content_offset, text_width};
use super::route::{Arrow, route};
use crate::diagram::geometry::{Rect, arrow};
use crate::text::markup;

/// How the classes below look. A page that has colours of its own sets the variables.
const STYLE: &str = "<style>\
.diagram{font:12px 'DejaVu Sans Mono',Menlo,Consolas,monospace;fill:var(--ink,#1c2430)}\
.diagram text{white-space:pre}\
.diagram rect{fill:var(--paper,#fff);stroke:var(--faint,#5a6578)}\
.diagram .paper{stroke:none}\
.diagram .title{font-weight:bold}\
.diagram .label{fill:var(--faint,#5a6578)}\
.diagram .frame .head{fill:var(--frame,#dbe8fb)}\
.diagram .current .head,.diagram .forcing .head{fill:var(--focus,#ffe08a)}\
.diagram .current rect,.diagram .forcing rect{stroke:var(--focus-edge,#a86b00);stroke-width:2}\
.diagram .closure .head{fill:var(--closure,#d9f2dd)}\
.diagram .thunk rect,.diagram .forcing rect{stroke-dasharray:4 3}\
.diagram .thunk .head{fill:var(--thunk,#fde4d0)}\
.diagram .data .head{fill:var(--data,#e9e6f3)}\
.diagram .to-value{stroke:var(--ink,#1c2430)}\
.diagram .to-frame{stroke:var(--accent,#2563c9);fill:var(--accent,#2563c9)}\
.diagram .line{fill:none;stroke-width:1.2;stroke-linejoin:round}</style>";

const CUT_NOTE: &str = "… marks what is too far away to draw";
const PADDING: i32 = SQUARE / 2;
const ROW_PIXELS: i32 = ROW * SQUARE;

/// An SVG document in pieces. Diagrams of one run have most of theirs in common.
pub(super) fn render(graph: &Graph, rects: &[Rect]) -> Vec<String> {
    let (arrows, (width, height)) = route(&graph.nodes, rects);
    let (mut width, mut height) = (width * SQUARE, height * SQUARE);
    let note = graph.is_cut.then(|| text("label", GAP.0 * SQUARE, height, CUT_NOTE));
    if graph.is_cut {
        (width, height) =
            (width.max(text_width(CUT_NOTE) + 2 * GAP.0 * SQUARE), height + ROW_PIXELS);
    }
    let start = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' class='diagram' role='img' aria-label='Environment diagram' \
         width='{width}' height='{height}' viewBox='0 0 {width} {height}'>"
    );
    let boxes = graph.nodes.iter().zip(rects).map(|(node, &rect)| draw_box(node, rect));
    let preamble =
        [start, STYLE.to_owned(), "<rect class='paper' width='100%' height='100%'/>".to_owned()];
    preamble
        .into_iter()
        .chain(boxes)
        .chain(arrows.iter().map(draw_arrow))
        .chain(note)
        .chain(["</svg>\n".to_owned()])
        .collect()
}

fn text(class: &str, x: i32, top: i32, words: &str) -> String {
    const BASELINE: i32 = 14;
    let class = if class.is_empty() { String::new() } else { format!(" class='{class}'") };
    if words.is_empty() {
        String::new()
    } else {
        format!("<text{class} x='{x}' y='{}'>{}</text>", top + BASELINE, markup(words))
    }
}

fn draw_box(node: &Node, rect: Rect) -> String {
    let [x, y, width, height] =
        [rect.x, rect.y, rect.width, rect.height].map(|squares| squares * SQUARE);
    let class = match node.kind {
        Kind::Frame => "frame",
        Kind::CurrentFrame => "current",
        Kind::Closure => "closure",
        Kind::Pair => "pair",
        Kind::Thunk => "thunk",
        Kind::ForcingThunk => "forcing",
        Kind::Data => "data",
    };
    let offset = content_offset(node);
    let content = |content: &Content, x, top| {
        if let Content::Text(words) = content { text("", x, top, words) } else { String::new() }
    };
    let thunk = node.thunk.map(|number| format!(" data-thunk='{}'", number.0)).unwrap_or_default();
    let mut svg = format!(
        "<g class='{class}'{thunk} transform='translate({x} {y})'><rect width='{width}' height='{height}'/>"
    );
    if let (Kind::Pair, [head, tail]) = (node.kind, node.rows.as_slice()) {
        svg += &format!("<rect width='{offset}' height='{height}'/>");
        svg += &(content(&head.content, PADDING, 0) + &content(&tail.content, offset + PADDING, 0));
    } else {
        svg += &format!(
            "<rect class='head' width='{width}' height='{ROW_PIXELS}'/>{}",
            text("title", PADDING, 0, &node.title)
        );
        for (row, top) in node.rows.iter().zip((1..).map(|number| number * ROW_PIXELS)) {
            svg += &(text("label", PADDING, top, &row.label)
                + &content(&row.content, offset + PADDING, top));
        }
    }
    svg + "</g>"
}

fn draw_arrow(Arrow { points, is_to_frame }: &Arrow) -> String {
    let points: Vec<_> = points.iter().map(|(x, y)| (x * SQUARE, y * SQUARE)).collect();
    let Some((x, y)) = points.first() else { return String::new() };
    let class = if *is_to_frame { "to-frame" } else { "to-value" };
    format!("<g class='{class}'><circle cx='{x}' cy='{y}' r='2'/>{}</g>", arrow(&points))
}
