//! A profile as a picture: a stacked chart for each column, all to one scale.

use super::{KINDS, Profile, Run};
use crate::audience::Audience;
use crate::text::{markup, printable, size, wrap};

const WIDTH: usize = 760;
const LEFT: usize = 76;
const PLOT_WIDTH: usize = WIDTH - LEFT - 16;
const NARROW_PLOT_WIDTH: usize = 300;
const PLOT_HEIGHT: usize = 150;
const LINE: usize = 20;
const CHARS_IN_A_LINE: usize = 88;

/// A page that has colours of its own sets the variables.
const STYLE: &str = "\
.profile{font:13px system-ui,sans-serif;fill:var(--ink,#1c2430)}\
.profile .name{font-weight:bold;font-size:15px}\
.profile .end{text-anchor:end}\
.profile .axis{fill:none;stroke:var(--faint,#7b8596)}\
.profile .total{fill:none;stroke:var(--ink,#1c2430);stroke-width:1.5}\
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
            let (panel, panel_height) = run.panel(self.most_bytes(), self.audience);
            body += &format!("\n<g transform='translate({LEFT} {height})'>{panel}</g>");
            height += panel_height;
        }
        document(&body, WIDTH, height)
    }
}

fn document(body: &str, width: usize, height: usize) -> String {
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' class='profile' role='img' \
         width='{width}' height='{height}' viewBox='0 0 {width} {height}'>\n\
         <title>Live memory against steps</title>\n<style>{STYLE}</style>\n\
         <rect class='paper' width='{width}' height='{height}'/>{body}\n</svg>\n"
    )
}

impl Run {
    /// An SVG document of the plot alone, narrow enough to stand beside another.
    pub(super) fn svg_of_plot(&self, top: usize) -> String {
        let plot = self.plot(top, NARROW_PLOT_WIDTH, Audience::Page);
        let body = format!("<g transform='translate({LEFT} {})'>{plot}</g>", LINE / 2);
        document(&body, LEFT + NARROW_PLOT_WIDTH + 8, PLOT_HEIGHT + 2 * LINE)
    }

    /// The name, the plot and the sentences, and their height.
    fn panel(&self, top: usize, audience: Audience) -> (String, usize) {
        let mut svg = format!(
            "<text class='name' y='{LINE}'>{}</text><g transform='translate(0 {})'>{}</g>",
            markup(&self.name),
            3 * LINE / 2,
            self.plot(top, PLOT_WIDTH, audience)
        );
        let mut bottom = 5 * LINE / 2 + PLOT_HEIGHT;
        for sentence in self.sentences(audience) {
            for line in wrap(&printable(&sentence.plain()), CHARS_IN_A_LINE) {
                bottom += LINE;
                svg += &format!("<text y='{bottom}'>{}</text>", markup(line));
            }
        }
        (svg, bottom + LINE)
    }

    /// The plot says how many steps it spans, for a page to use.
    fn plot(&self, top: usize, width: usize, audience: Audience) -> String {
        let x = |step: u64| width as f64 * step as f64 / self.steps.max(1) as f64;
        let y = |bytes: usize| PLOT_HEIGHT as f64 * (1.0 - bytes as f64 / top as f64);
        let mut svg = format!(
            "<g class='run' data-steps='{}'><rect class='plot' width='{width}' height='{PLOT_HEIGHT}'/>",
            self.steps
        );
        for kind in (0..KINDS.len()).rev() {
            let corners = self.samples.iter().map(|sample| {
                let bytes = KINDS[..=kind].iter().map(|(_, bytes)| bytes(sample.amount)).sum();
                format!("L{:.1} {:.1}", x(sample.step), y(bytes))
            });
            svg += &format!(
                "<path class='kind{kind}' d='M0 {PLOT_HEIGHT}{}V{PLOT_HEIGHT}z'/>",
                corners.collect::<String>()
            );
        }
        // A run that takes next to nothing is still seen, as a line along the floor.
        let outline = self
            .samples
            .iter()
            .map(|it| format!("L{:.1} {:.1}", x(it.step), y(it.amount.bytes()) - 1.0));
        svg +=
            &format!("<path class='total' d='M0 {PLOT_HEIGHT}{}'/>", outline.collect::<String>());
        let length = match audience {
            Audience::Terminal => audience.steps(self.steps),
            Audience::Page => "time, from start to end →".to_owned(),
        };
        svg + &format!(
            "<path class='peak' d='M{:.1} {PLOT_HEIGHT}V{:.1}'/></g>\
             <path class='axis' d='M0 0V{PLOT_HEIGHT}H{width}'/>\
             <text class='end' x='-6' y='{}'>{}</text><text class='end' x='-6' y='{PLOT_HEIGHT}'>0</text>\
             <text class='end' x='{width}' y='{}'>{length}</text>",
            x(self.peak.step),
            y(self.peak.census.total.bytes()),
            LINE / 2,
            size(top),
            PLOT_HEIGHT + LINE,
        )
    }
}
