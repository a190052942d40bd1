//! The commands that were given, and their answers.

use std::collections::VecDeque;

use ratatui::style::Style;
use ratatui::text::Line;

const MOST_LINES: usize = 5000;

#[derive(Debug, Default)]
pub(super) struct Console {
    lines: VecDeque<(String, Style)>,
    /// How many of them answer the last command.
    fresh: usize,
    /// How many rows it has been scrolled up. `None` shows the last answer from its start.
    scroll: Option<usize>,
    /// As it was last drawn: how far it was scrolled, and its height.
    drawn: (usize, usize),
}

impl Console {
    pub(super) fn print(&mut self, text: &str, style: Style) {
        for line in text.lines() {
            self.lines.push_back((line.replace(char::is_control, " "), style));
            self.fresh += 1;
        }
        self.lines.drain(..self.lines.len().saturating_sub(MOST_LINES));
        self.scroll = None;
    }

    /// Lets the console shrink back, if a long answer had made it cover the other panes.
    pub(super) fn settle(&mut self) {
        (self.fresh, self.scroll) = (0, None);
    }

    pub(super) fn page(&mut self, is_up: bool) {
        let (scroll, page) = (self.scroll.unwrap_or(self.drawn.0), self.drawn.1.saturating_sub(1).max(1));
        self.scroll = Some(if is_up { scroll + page } else { scroll.saturating_sub(page) });
    }

    /// The rows that the last answer takes.
    pub(super) fn wanted_rows(&self, width: usize) -> usize {
        self.lines.iter().rev().take(self.fresh).map(|(text, _)| wrap(text, width).len()).sum()
    }

    /// The rows to show, and whether more lie below them.
    pub(super) fn view(&mut self, width: usize, height: usize) -> (Vec<Line<'static>>, bool) {
        let scroll = self.scroll.unwrap_or(self.wanted_rows(width).saturating_sub(height));
        let rows = |(text, style): &(String, Style)| {
            wrap(text, width).into_iter().rev().map(|row| Line::styled(row, *style)).collect::<Vec<_>>()
        };
        let mut rows: Vec<Line> = self.lines.iter().rev().flat_map(rows).take(scroll + height).collect();
        self.drawn = (rows.len().saturating_sub(height), height);
        self.scroll = self.scroll.map(|_| self.drawn.0);
        rows.reverse();
        rows.truncate(height);
        (rows, self.drawn.0 > 0)
    }
}

fn wrap(text: &str, width: usize) -> Vec<String> {
    let letters: Vec<char> = text.chars().collect();
    if letters.is_empty() { vec![String::new()] } else { letters.chunks(width.max(1)).map(String::from_iter).collect() }
}
