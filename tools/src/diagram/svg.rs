//! Draws a layout as SVG.

use super::graph::{Content, Kind, Node};
use super::layout::{Arrow, Layout, PADDING, ROW, Rect, content_offset, text_width};
use crate::text::markup;

/// How the classes below look. The stepper page includes this once for all its diagrams.
pub(crate) const STYLE: &str = "\
.diagram{font:13px 'DejaVu Sans Mono',Menlo,Consolas,monospace;fill:#1c2430}\
.diagram text{white-space:pre}\
.diagram rect{fill:#fff;stroke:#4a5568}\
.diagram .title{font-weight:bold}\
.diagram .label{fill:#5a6578}\
.diagram .frame .head{fill:#dbe8fb}\
.diagram .current .head{fill:#ffe08a}\
.diagram .current rect{stroke:#a86b00;stroke-width:2}\
.diagram .closure .head{fill:#d9f2dd}\
.diagram .thunk rect{stroke-dasharray:4 3}\
.diagram .thunk .head{fill:#fde4d0}\
.diagram .forced .head,.diagram .data .head{fill:#e9e6f3}\
.diagram .to-value{stroke:#1c2430;fill:#1c2430}\
.diagram .to-frame{stroke:#2563c9;fill:#2563c9}\
.diagram .line{fill:none;stroke-width:1.3;stroke-linejoin:round}";

const CUT_NOTE: &str = "… marks what is too far away to draw";
const BASELINE: i32 = 15;

/// A diagram as SVG elements. Diagrams of one run have most of theirs in common.
pub(crate) struct Picture {
    pub(crate) width: i32,
    pub(crate) height: i32,
    pub(crate) elements: Vec<String>,
}

impl Picture {
    pub(super) fn to_document(&self) -> String {
        let Self { width, height, elements } = self;
        format!(
            "<svg xmlns='http://www.w3.org/2000/svg' class='diagram' width='{width}' height='{height}' viewBox='0 0 {width} {height}'>\n\
             <title>Environment diagram</title>\n<style>{STYLE}</style>\n\
             <path d='M0 0H{width}V{height}H0z' fill='#fff'/>\n{}\n</svg>\n",
            elements.join("\n")
        )
    }
}

pub(super) fn render(layout: &Layout) -> Picture {
    let boxes =
        layout.graph.nodes.iter().zip(&layout.rects).map(|(node, &rect)| draw_box(node, rect));
    let mut elements: Vec<String> = boxes.chain(layout.arrows.iter().map(draw_arrow)).collect();
    let (mut width, mut height) = layout.size;
    if layout.graph.is_cut {
        elements.push(text("label", PADDING, height - ROW / 2, CUT_NOTE));
        (width, height) = (width.max(text_width(CUT_NOTE) + 2 * PADDING), height + ROW);
    }
    Picture { width, height, elements }
}

fn text(class: &str, x: i32, top: i32, words: &str) -> String {
    let class = if class.is_empty() { String::new() } else { format!(" class='{class}'") };
    if words.is_empty() {
        String::new()
    } else {
        format!("<text{class} x='{x}' y='{}'>{}</text>", top + BASELINE, markup(words))
    }
}

fn draw_box(node: &Node, Rect { x, y, width, height }: Rect) -> String {
    let class = match node.kind {
        Kind::Frame => "frame",
        Kind::CurrentFrame => "current",
        Kind::Closure => "closure",
        Kind::Pair => "pair",
        Kind::Thunk => "thunk",
        Kind::ForcedThunk => "forced",
        Kind::Data => "data",
    };
    let offset = content_offset(node);
    let content = |content: &Content, x, top| {
        if let Content::Text(words) = content { text("", x, top, words) } else { String::new() }
    };
    let mut svg = format!(
        "<g class='{class}' transform='translate({x} {y})'><rect width='{width}' height='{height}'/>"
    );
    if let (Kind::Pair, [tail, head]) = (node.kind, node.rows.as_slice()) {
        svg += &format!("<rect width='{offset}' height='{height}'/>");
        svg += &(content(&head.content, PADDING, 0) + &content(&tail.content, offset + PADDING, 0));
    } else {
        svg += &format!(
            "<rect class='head' width='{width}' height='{ROW}'/>{}",
            text("title", PADDING, 0, &node.title)
        );
        for (row, number) in node.rows.iter().zip(1..) {
            svg += &(text("label", PADDING, number * ROW, &row.label)
                + &content(&row.content, offset + PADDING, number * ROW));
        }
    }
    svg + "</g>"
}

fn draw_arrow(Arrow { points, is_to_frame }: &Arrow) -> String {
    let ([(start_x, start_y), ..], [.., (before_x, _), (x, y)]) =
        (points.as_slice(), points.as_slice())
    else {
        return String::new();
    };
    let line: Vec<String> = points.iter().map(|(x, y)| format!("{x} {y}")).collect();
    let (class, back) =
        (if *is_to_frame { "to-frame" } else { "to-value" }, 7 * (before_x - x).signum());
    format!(
        "<g class='{class}'><circle cx='{start_x}' cy='{start_y}' r='2.5'/><path class='line' d='M{}'/><path d='M{x} {y}l{back} -3v6z'/></g>",
        line.join(" ")
    )
}
