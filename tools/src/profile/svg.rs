//! A profile as a picture: a stacked chart for each column, all to one scale.

use super::{KINDS, Profile, Run};
use crate::text::{grouped, markup, printable, size, wrap};

const WIDTH: usize = 760;
const LEFT: usize = 76;
const PLOT_WIDTH: usize = WIDTH - LEFT - 16;
const PLOT_HEIGHT: usize = 150;
const LINE: usize = 20;
const CHARS_IN_A_LINE: usize = 88;

/// A page that has colours of its own sets the variables.
const STYLE: &str = "\
.profile{font:13px system-ui,sans-serif;fill:var(--ink,#1c2430)}\
.profile .name{font-weight:bold;font-size:15px}\
.profile .end{text-anchor:end}\
.profile .axis{fill:none;stroke:var(--faint,#7b8596)}\
.profile .peak{stroke:var(--ink,#1c2430);stroke-dasharray:3 3}\
.profile .plot,.profile .paper{fill:var(--paper,#fff)}\
.profile .kind0{fill:#3b6fc4}.profile .kind1{fill:#8fb8ea}\
.profile .kind2{fill:#4fa36b}.profile .kind3{fill:#e8893a}";

impl Profile {
    /// An SVG document.
    pub fn to_svg(&self) -> String {
        let key = |(index, (kind, _)): (usize, (&str, _))| {
            let x = LEFT + 110 * index;
            format!(
                "<rect class='kind{index}' x='{x}' y='10' width='12' height='12'/><text x='{}' y='21'>{kind}</text>",
                x + 18
            )
        };
        let (mut body, mut height): (String, _) =
            (KINDS.into_iter().enumerate().map(key).collect(), 2 * LINE);
        for run in &self.runs {
            let (panel, panel_height) = run.panel(self.most_bytes());
            body += &format!("\n<g transform='translate({LEFT} {height})'>{panel}</g>");
            height += panel_height;
        }
        format!(
            "<svg xmlns='http://www.w3.org/2000/svg' class='profile' role='img' \
             width='{WIDTH}' height='{height}' viewBox='0 0 {WIDTH} {height}'>\n\
             <title>Live memory against steps</title>\n<style>{STYLE}</style>\n\
             <rect class='paper' width='{WIDTH}' height='{height}'/>{body}\n</svg>\n"
        )
    }
}

impl Run {
    /// The elements, and their height. The plot says how many steps it spans, for a page to use.
    fn panel(&self, top: usize) -> (String, usize) {
        let (roof, floor) = (3 * LINE / 2, 3 * LINE / 2 + PLOT_HEIGHT);
        let x = |step: u64| PLOT_WIDTH as f64 * step as f64 / self.steps.max(1) as f64;
        let y = |bytes: usize| floor as f64 - PLOT_HEIGHT as f64 * bytes as f64 / top as f64;
        let mut svg = format!(
            "<text class='name' y='{LINE}'>{}</text><g class='run' data-steps='{}'>\
             <rect class='plot' y='{roof}' width='{PLOT_WIDTH}' height='{PLOT_HEIGHT}'/>",
            markup(&self.name),
            self.steps
        );
        for kind in (0..KINDS.len()).rev() {
            let corners = self.samples.iter().map(|sample| {
                let bytes = KINDS[..=kind].iter().map(|(_, bytes)| bytes(sample.amount)).sum();
                format!("L{:.1} {:.1}", x(sample.step), y(bytes))
            });
            svg += &format!(
                "<path class='kind{kind}' d='M0 {floor}{}V{floor}z'/>",
                corners.collect::<String>()
            );
        }
        svg += &format!(
            "<path class='peak' d='M{:.1} {floor}V{:.1}'/></g><path class='axis' d='M0 {roof}V{floor}H{PLOT_WIDTH}'/>\
             <text class='end' x='-6' y='{}'>{}</text><text class='end' x='-6' y='{floor}'>0</text>\
             <text class='end' x='{PLOT_WIDTH}' y='{}'>{} steps</text>",
            x(self.peak.step),
            y(self.peak.census.total.bytes()),
            roof + LINE / 2,
            size(top),
            floor + 16,
            grouped(self.steps)
        );
        let mut bottom = floor + LINE;
        for sentence in self.sentences() {
            for line in wrap(&printable(&sentence), CHARS_IN_A_LINE) {
                bottom += LINE;
                svg += &format!("<text y='{bottom}'>{}</text>", markup(line));
            }
        }
        (svg, bottom + LINE)
    }
}
