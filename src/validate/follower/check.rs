//! Compares a sighting with a view.

use super::{Follower, Mismatch, Sighting};
use crate::chip8::Op;
use crate::machine::Cycles;
use crate::model::Quirk;
use crate::validate::cause::Cause;
use crate::validate::row::{Field, Fields, Row};
use crate::validate::view::{View, WINDOW};
use crate::validate::{Difference, Screen, Screens, mistakes};

/// RCA's manual promises this many levels, so a stack that fails sooner has some other fault.
const PROMISED_DEPTH: u8 = 12;
const MOST_BYTES_SHOWN: usize = 8;

impl Follower {
    /// The fields that differ.
    #[inline]
    pub fn check(&self, view: &View, sighting: &Sighting) -> Fields {
        let mut fields = Fields::NONE;
        // Usually all sixteen are shown and equal, which is quick to see.
        let settled = if sighting.row.shows_v(&view.v) { Fields::V } else { Fields::NONE };
        for (field, value) in sighting.row.values_of(!settled) {
            let is_right = match field {
                Field::OP => {
                    value == u32::from(self.vip.opcode_at(view.pc).0)
                        || self.is_free(view.pc)
                        || self.is_free(view.pc.wrapping_add(1))
                }
                _ => view.admits(field, value),
            };
            if !is_right {
                fields |= field;
            }
        }
        if self.options.is_strict && sighting.row.cycle().is_some_and(|cycle| cycle != view.cycle) {
            fields |= Field::CYCLE;
        }
        if sighting.screen.as_deref().is_some_and(|shown| *shown != expected_screen(view, shown)) {
            fields |= Field::SCREEN;
        }
        if sighting.memory.is_some() && self.wrong_bytes(view, sighting).next().is_some() {
            fields |= Field::MEMORY;
        }
        fields
    }

    /// Each address whose byte differs, with the VIP's byte and the subject's.
    fn wrong_bytes(&self, view: &View, sighting: &Sighting) -> impl Iterator<Item = (u16, u8, u8)> {
        // A sighting of just the window follows a store, whose result a cause may have changed in the view.
        let is_window =
            sighting.memory.as_ref().is_some_and(|(at, bytes)| *at == self.window_at && bytes.len() <= WINDOW);
        let shown = sighting.memory.iter().flat_map(|(start, bytes)| (*start..=u16::MAX).zip(bytes).enumerate());
        shown.filter_map(move |(offset, (address, &byte))| {
            let (expected, is_free) = match is_window {
                true => (view.window[offset], view.free.window[offset]),
                false => (self.vip.peek(address), self.is_free(address)),
            };
            (byte != expected && !is_free).then_some((address, expected, byte))
        })
    }

    /// The cause of a difference, where it is plain without a search.
    pub(super) fn plain_cause(&self, op: Option<Op>, fields: Fields, view: &View, row: &Row) -> Option<Cause> {
        let has_wrapped = |field: Field| {
            // A timer that is shown speaks for itself.
            let is_read = op == Some(Op::ReadDelay) && field.x().is_some() && !row.fields.has(Field::DT);
            let was = if field == Field::ST { self.now.st.end() } else { self.now.dt.end() };
            let most_ticks = if op == Some(Op::WaitForKey) { 0x80 } else { 0x10 };
            let is_high = row.get(field).is_some_and(|timer| timer > 0xFF - most_ticks);
            (is_read || Fields::TIMERS.has(field)) && u32::from(*was) < most_ticks && is_high
        };
        let has_overflowed = |field: Field| {
            field.x().zip(row.get(field)).is_some_and(|(x, value)| value > 0xFF && value as u8 == view.v[x])
        };
        let is_of_time = (Fields::TIMERS | Field::CYCLE).has_all(fields);
        let depth = self.vip.state.depth;
        let mistake = match op? {
            Op::MachineCode => &mistakes::MACHINE_CODE,
            Op::Call if depth > PROMISED_DEPTH => return Some(Cause::quirk(Quirk::Stack, &(depth - 1).to_string())),
            Op::Return if self.deepest > PROMISED_DEPTH && fields.has(Field::PC) => &mistakes::STACK_OVERWRITTEN,
            _ if fields.iter().any(has_overflowed) => &mistakes::OVERFLOW,
            Op::SetDelay | Op::SetSound if !fields.has(Field::CYCLE) => return None,
            _ if fields.iter().any(has_wrapped) => &mistakes::TIMER_WRAPS,
            Op::Draw if is_of_time && self.has_drawn_at_once(view, row) => {
                return Some(Cause::quirk(Quirk::DisplayWait, "off"));
            }
            _ if is_of_time && self.options.is_strict => &mistakes::TIMING,
            _ => return None,
        };
        Some(Cause::Mistake(mistake))
    }

    /// The wait ends with an interrupt, which takes about half a frame.
    fn has_drawn_at_once(&self, view: &View, row: &Row) -> bool {
        row.cycle().is_some_and(|cycle| cycle.saturating_add(Cycles::FRAME.0 / 2 - 8) <= view.cycle)
    }

    /// The expected and actual values of a mismatch, as a report gives them.
    pub fn differences(&self, mismatch: &Mismatch) -> Vec<Difference> {
        let Mismatch { before, expected: view, sighting, .. } = mismatch;
        let mut fields = mismatch.fields;
        // At another address the opcode differs too, which says nothing more.
        if fields.has(Field::PC) {
            fields = fields & !Fields::from(Field::OP);
        }
        let registers = sighting.row.values_of(fields).map(|(field, value)| {
            let expected = match field {
                Field::OP => field.spell(self.vip.opcode_at(view.pc).0.into()),
                _ => view.spell(field),
            };
            Difference::new(field, expected, field.spell(value))
        });
        let taken = |cycle: u64| format!("{cycle} (+{})", cycle.wrapping_sub(before.cycle).cast_signed());
        let cycle = sighting.row.cycle().filter(|_| fields.has(Field::CYCLE));
        let lit = |screen: &Screen| format!("{} lit", screen.iter().map(|row| row.count_ones()).sum::<u32>());
        let screens =
            self.screens(mismatch).map(|both| Difference::new(Field::SCREEN, lit(&both.expected), lit(&both.actual)));
        let bytes = self.wrong_bytes(view, sighting).take(MOST_BYTES_SHOWN).map(|(address, expected, actual)| {
            Difference::new(format_args!("[{address:04X}]"), format!("{expected:02X}"), format!("{actual:02X}"))
        });
        let cycle = cycle.map(|cycle| Difference::new(Field::CYCLE, taken(view.cycle), taken(cycle)));
        registers.chain(cycle).chain(screens).chain(bytes).collect()
    }

    pub fn screens(&self, mismatch: &Mismatch) -> Option<Screens> {
        let actual = **mismatch.sighting.screen.as_ref().filter(|_| mismatch.fields.has(Field::SCREEN))?;
        Some(Screens { expected: expected_screen(&mismatch.expected, &actual), actual })
    }
}

/// The view's screen, with its free pixels as the subject shows them.
fn expected_screen(view: &View, shown: &Screen) -> Screen {
    std::array::from_fn(|y| view.screen[y] & !view.free.screen[y] | shown[y] & view.free.screen[y])
}
