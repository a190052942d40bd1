//! The ways to understand a log's rows.
//!
//! A log does not say whether it shows the state before or after each instruction, nor whether
//! `12` is hex. Each reading that is possible is therefore compared with a VIP of its own, and the
//! wrong ones drop out within a few rows.

use super::Moment;
use super::cells::Cells;
use crate::validate::follower::Sighting;
use crate::validate::referee::Referee;
use crate::validate::row::{Field, Fields, Row};

/// Fields that a log is taken to write in the same base.
const GROUPS: [Fields; 6] = [
    Fields::of(&[Field::PC]),
    Fields::of(&[Field::OP]),
    Fields::V,
    Fields::of(&[Field::I]),
    Fields::TIMERS,
    Fields::of(&[Field::SP]),
];

/// The whole of each group that has one of these fields.
pub(super) fn groups_of(fields: Fields) -> Fields {
    GROUPS.into_iter().filter(|group| group.has_any(fields)).fold(Fields::NONE, |all, group| all | group)
}

#[derive(Clone)]
pub(super) struct Reading {
    pub referee: Referee,
    /// The fields that show the state after the line's instruction, and so belong to the next row.
    late: Fields,
    /// How far the logged pc has moved past its instruction.
    fetched: u32,
    /// The fields whose base has been chosen, and those for which it is ten.
    settled: Fields,
    pub decimal: Fields,
    previous: Row,
}

impl Reading {
    /// The readings of a log that has these fields, the most usual first.
    pub fn all(referee: &Referee, fields: Fields, moment: Option<Moment>) -> Vec<Self> {
        let state = fields & !Fields::PLACE;
        let mut ways = Vec::new();
        if moment != Some(Moment::After) {
            ways.push((Fields::NONE, 0));
            ways.extend(fields.has(Field::PC).then_some((Fields::NONE, 2)));
        }
        if moment != Some(Moment::Before) {
            for late in [state, state | Field::PC, fields] {
                if !ways.contains(&(late & fields, 0)) {
                    ways.push((late & fields, 0));
                }
            }
        }
        let reading = |(late, fetched)| Self {
            referee: referee.clone(),
            late,
            fetched,
            settled: Fields::NONE,
            decimal: Fields::NONE,
            previous: Row::EMPTY,
        };
        ways.into_iter().map(reading).collect()
    }

    /// If this line is the first to depend on some group's base, takes it as hex and gives a twin that takes it as decimal.
    #[inline]
    pub fn fork(&mut self, cells: &Cells, hex: Fields) -> Option<Self> {
        let open = (cells.two_faced & !self.settled & !hex).iter().next()?;
        let group = groups_of(open.into());
        self.settled |= group;
        Some(Self { decimal: self.decimal | group, ..self.clone() })
    }

    #[inline]
    pub fn see(&mut self, cells: &Cells, line: u64) {
        let mut row = cells.row(self.decimal);
        if let Some(pc) = row.get(Field::PC) {
            row.set(Field::PC, pc.wrapping_sub(self.fetched));
        }
        if self.late != Fields::NONE {
            (row, self.previous) = (row.with_those_of(&self.previous, self.late), row);
        }
        self.referee.see(Sighting::on_line(row, line));
    }

    /// Shows what the last line said of the state after it.
    pub fn finish(&mut self, line: u64) {
        if self.late != Fields::NONE && !self.referee.is_over() {
            self.referee.see(Sighting::on_line(Row::EMPTY.with_those_of(&self.previous, self.late), line));
        }
    }

    pub fn moment(&self) -> Moment {
        if self.late == Fields::NONE { Moment::Before } else { Moment::After }
    }

    pub fn is_usual(&self) -> bool {
        self.late == Fields::NONE && self.fetched == 0
    }

    /// What is unusual in this reading.
    pub fn remarks(&self, fields: Fields) -> impl Iterator<Item = String> {
        let decimal = crate::validate::report::list_fields(&(self.decimal & fields).names());
        let remarks = [
            (self.late != Fields::NONE, "The log is read as showing the state after each instruction.".to_owned()),
            (self.fetched != 0, "The log's pc is read as having moved past its instruction.".to_owned()),
            (self.decimal != Fields::NONE, format!("These are read as decimal: {decimal}.")),
        ];
        remarks.into_iter().filter_map(|(applies, remark)| applies.then_some(remark))
    }
}
