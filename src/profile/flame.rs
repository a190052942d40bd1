//! The flame graph, as plain SVG with no script. A browser shows each box's figures when it is pointed at.

use super::Split;
use crate::machine::Cycles;

const WIDTH: f64 = 1200.0;
const MARGIN: f64 = 10.0;
const HEADING: f64 = 56.0;
const ROW: f64 = 18.0;
const LETTER: f64 = 7.3;

/// A narrower box could not be seen.
const NARROWEST: f64 = 0.1;

const SUBROUTINE_COLOURS: [&str; 3] = ["#f0965a", "#ec8560", "#f3a765"];
const USES: [(&str, &str); 4] =
    [("work", "#f7d070"), ("waiting for the display", "#8fc1e8"), ("interrupt", "#c5b3dd"), ("DMA", "#c9ced4")];

/// One box.
#[derive(Clone, Debug)]
pub(super) struct Flame {
    pub(super) name: String,
    pub(super) depth: usize,
    pub(super) left: Cycles,
    pub(super) width: Cycles,
    /// An opcode's box is striped by what its cycles went on.
    pub(super) split: Option<Split>,
}

struct Canvas {
    svg: String,
    total: f64,
    bottom: f64,
}

pub(super) fn svg(title: &str, flames: &[Flame], total: Cycles) -> String {
    let mut canvas = Canvas { svg: String::new(), total: total.0.max(1) as f64, bottom: 0.0 };
    let flames: Vec<&Flame> = flames.iter().filter(|flame| canvas.span(flame.width) >= NARROWEST).collect();
    canvas.bottom = HEADING + ROW * flames.iter().map(|flame| flame.depth + 1).max().unwrap_or(0) as f64;
    let height = canvas.bottom + MARGIN;
    canvas.svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{height}\" \
         viewBox=\"0 0 {WIDTH} {height}\" font-family=\"monospace\" font-size=\"12\">\n"
    );
    canvas.rectangle(0.0, 0.0, WIDTH, height, "#ffffff");
    canvas.text(MARGIN, 6.0, title);
    canvas.legend();
    flames.into_iter().for_each(|flame| canvas.flame(flame));
    canvas.svg + "</svg>\n"
}

impl Canvas {
    fn span(&self, cycles: Cycles) -> f64 {
        cycles.0 as f64 / self.total * (WIDTH - 2.0 * MARGIN)
    }

    fn legend(&mut self) {
        let mut x = MARGIN;
        for (name, colour) in [("subroutine", SUBROUTINE_COLOURS[0])].into_iter().chain(USES) {
            self.rectangle(x, 30.0, 12.0, 12.0, colour);
            self.text(x + 16.0, 27.0, name);
            x += 36.0 + LETTER * name.len() as f64;
        }
    }

    fn flame(&mut self, flame: &Flame) {
        let (x, width) = (MARGIN + self.span(flame.left), self.span(flame.width));
        let y = self.bottom - ROW * (flame.depth + 1) as f64;
        let share = 100.0 * flame.width.0 as f64 / self.total;
        self.svg += &format!("<g><title>{}: {} cycles, {share:.2}%</title>\n", escape(&flame.name), flame.width);
        if let Some(Split { work, waiting, interrupt, dma }) = flame.split {
            let mut x = x;
            for (part, (_, colour)) in [work, waiting, interrupt, dma].into_iter().zip(USES) {
                self.rectangle(x, y, self.span(part), ROW - 1.0, colour);
                x += self.span(part);
            }
        } else {
            self.rectangle(x, y, width, ROW - 1.0, SUBROUTINE_COLOURS[flame.depth % SUBROUTINE_COLOURS.len()]);
        }
        self.rectangle(x, y, (width / 2.0).min(1.0), ROW - 1.0, "#ffffff");
        let room = ((width - 5.0) / LETTER) as usize;
        if room >= 3 {
            self.text(x + 4.0, y, &flame.name.chars().take(room).collect::<String>());
        }
        self.svg += "</g>\n";
    }

    fn rectangle(&mut self, x: f64, y: f64, width: f64, height: f64, fill: &str) {
        if width > 0.0 {
            self.svg +=
                &format!("<rect x=\"{x:.2}\" y=\"{y}\" width=\"{width:.2}\" height=\"{height}\" fill=\"{fill}\"/>\n");
        }
    }

    fn text(&mut self, x: f64, top: f64, text: &str) {
        self.svg += &format!("<text x=\"{x:.2}\" y=\"{}\">{}</text>\n", top + 13.0, escape(text));
    }
}

fn escape(text: &str) -> String {
    text.replace(char::is_control, " ").replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
