//! A table, as aligned text or as Markdown.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Align {
    Left,
    Right,
}

pub struct Grid {
    aligns: Vec<Align>,
    /// The heading first.
    rows: Vec<Vec<String>>,
}

impl Grid {
    pub fn new(columns: &[(&str, Align)]) -> Self {
        let (heading, aligns) = columns.iter().map(|&(title, align)| (title.to_owned(), align)).unzip();
        Self { aligns, rows: vec![heading] }
    }

    pub fn push(&mut self, cells: impl IntoIterator<Item = String>) {
        self.rows.push(cells.into_iter().collect());
    }

    pub fn text(&self) -> String {
        let width = |column: usize| self.rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
        let pad = |(column, cell): (usize, &String)| match self.aligns[column] {
            Align::Left => format!("{cell:<0$}", width(column)),
            Align::Right => format!("{cell:>0$}", width(column)),
        };
        let line = |row: &Vec<String>| row.iter().enumerate().map(pad).collect::<Vec<_>>().join("  ");
        self.rows.iter().map(|row| format!("{}\n", line(row).trim_end())).collect()
    }

    pub fn markdown(&self) -> String {
        let rule: String =
            self.aligns.iter().map(|&align| if align == Align::Left { "|---" } else { "|--:" }).collect();
        let mut lines: Vec<String> = self.rows.iter().map(|row| format!("| {} |\n", row.join(" | "))).collect();
        lines.insert(1, format!("{rule}|\n"));
        lines.concat()
    }
}
