//! The shapes that both kinds of diagram are made of.

pub(super) type Point = (i32, i32);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Rect {
    pub(super) x: i32,
    pub(super) y: i32,
    pub(super) width: i32,
    pub(super) height: i32,
}

impl Rect {
    pub(super) fn right(self) -> i32 {
        self.x + self.width
    }

    pub(super) fn bottom(self) -> i32 {
        self.y + self.height
    }

    /// Whether `other` is closer than `gap`, both across and down.
    pub(super) fn is_near(self, other: Self, gap: Point) -> bool {
        self.x < other.right() + gap.0
            && other.x < self.right() + gap.0
            && self.y < other.bottom() + gap.1
            && other.y < self.bottom() + gap.1
    }
}

/// SVG for a line through `points`, whose last stretch is level or upright and ends in an arrowhead.
pub(super) fn arrow(points: &[Point]) -> String {
    let [.., (before_x, before_y), (x, y)] = points else { return String::new() };
    let line: Vec<String> = points.iter().map(|(x, y)| format!("{x} {y}")).collect();
    let head = match ((before_x - x).signum(), (before_y - y).signum()) {
        (0, back) => format!("l-3 {}h6z", 6 * back),
        (back, _) => format!("l{} -3v6z", 6 * back),
    };
    format!("<path class='line' d='M{}'/><path d='M{x} {y}{head}'/>", line.join(" "))
}
