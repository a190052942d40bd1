//! Runs one instruction on the VIP, and works out what a right subject shows after it.

use std::ops::RangeInclusive;

use super::{Follower, Sighting};
use crate::chip8::{Op, Opcode, State};
use crate::machine::{Cycles, Key, Keys, Pad};
use crate::model::Quirk;
use crate::validate::cause::Cause;
use crate::validate::row::{Field, Fields, Row};
use crate::validate::view::View;
use crate::validate::{Instruction, mistakes};

/// No instruction takes a second, so a timer that has just been set has lost fewer ticks than this.
const MOST_TICKS: u8 = 60;
/// The VIP beeps while Fx0A's key is down, by holding the sound timer here.
const BEEP: u8 = 4;
const GLYPH_LEN: u16 = 5;

impl Follower {
    /// Readies the present view for the coming instruction.
    #[inline]
    pub(super) fn prepare(&mut self, instruction: Instruction, op: Option<Op>) {
        self.watch_for_trespass(instruction, op);
        if matches!(op, Some(Op::Draw | Op::Decimal | Op::Store | Op::Load)) {
            self.window_at = self.vip.state.i;
            let is_elsewhere = self.now.free.i || self.now.i != self.window_at;
            let address = |offset: usize| self.window_at.wrapping_add(offset as u16);
            self.now.free.window = std::array::from_fn(|offset| is_elsewhere || self.is_free(address(offset)));
            self.now.window = std::array::from_fn(|offset| self.vip.peek(address(offset)));
        }
    }

    /// The view after the coming instruction, and a cause if the subject is wrong whatever it shows.
    #[inline]
    pub(super) fn expect(
        &mut self,
        instruction: Instruction,
        op: Option<Op>,
        sighting: &Sighting,
    ) -> (View, Option<Cause>) {
        let (opcode, row, was) = (instruction.opcode, &sighting.row, self.vip.state);
        if !self.run(instruction, op, sighting) {
            self.machine_code = self.machine_code.or(Some(instruction));
            return (self.now.clone(), Some(Cause::Mistake(&mistakes::MACHINE_CODE)));
        }
        let mut view = self.view_after(&was, op, row);
        self.follow_timers(op, opcode, &mut view);
        let Some(op) = op else { return (view, None) };
        view.spread_freedom(&self.now, op, opcode);
        match op {
            Op::MachineCode => self.machine_code = Some(instruction),
            Op::SkipIfEqualByte | Op::SkipUnlessByte | Op::SkipIfEqual | Op::SkipUnlessEqual => {
                let with_y = matches!(op, Op::SkipIfEqual | Op::SkipUnlessEqual);
                if self.now.has_free_operand(opcode, with_y) {
                    self.follow_skip(instruction, row, &mut view);
                }
            }
            Op::SkipIfKey | Op::SkipUnlessKey | Op::SkipIfKey2 | Op::SkipUnlessKey2
                if !self.knows_key(opcode, sighting) =>
            {
                self.follow_skip(instruction, row, &mut view);
            }
            Op::JumpIndexed if self.now.free.v[0] != 0 => self.follow_jump(instruction, row, &mut view),
            Op::ReadDelay => self.follow_delay(opcode.x(), row, &mut view),
            Op::Glyph => self.follow_glyph(opcode, row, &mut view),
            Op::WaitForKey => {
                let cause = self.follow_key(instruction, sighting, &mut view);
                return (view, cause);
            }
            _ => {}
        }
        (view, None)
    }

    /// Says whether the instruction ended.
    #[inline]
    fn run(&mut self, instruction: Instruction, op: Option<Op>, sighting: &Sighting) -> bool {
        let (opcode, row) = (instruction.opcode, &sighting.row);
        match op {
            Some(op @ (Op::SkipIfKey | Op::SkipUnlessKey | Op::SkipIfKey2 | Op::SkipUnlessKey2)) => {
                let pad = if matches!(op, Op::SkipIfKey | Op::SkipUnlessKey) { Pad::Main } else { Pad::Second };
                let key = Key::new(self.now.v[opcode.x()]);
                let told = sighting.keys.map_or(self.vip.machine().keys(pad), |keys| keys.down).contains(key);
                let shown = self.shown_skip(row).filter(|_| !self.knows_key(opcode, sighting));
                let is_down = shown.map_or(told, |skipped| skipped == matches!(op, Op::SkipIfKey | Op::SkipIfKey2));
                self.vip.step_with_key(pad, key, is_down)
            }
            Some(Op::WaitForKey) => {
                // Only where the log cannot show which way a branch went does it matter when the script's keys come.
                if row.fields.has_any(Fields::PLACE) || !self.vip.step_by_script() {
                    self.vip.set_pc(instruction.address.wrapping_add(2));
                }
                self.catch_up(row);
                true
            }
            Some(Op::Draw)
                if self.options.is_strict && self.options.allows(Cause::quirk(Quirk::DisplayWait, "off")) =>
            {
                let has_ended = self.vip.step();
                self.catch_up(row);
                has_ended
            }
            _ => self.vip.step(),
        }
    }

    /// After a wait whose length is the subject's affair, brings the VIP to the same place in a frame, and the same timers.
    fn catch_up(&mut self, row: &Row) {
        if !self.options.is_strict {
            return;
        }
        if let Some(cycle) = row.cycle() {
            let (frame, now) = (Cycles::FRAME.0, self.vip.state.cycle);
            let behind = cycle.wrapping_sub(self.cycle_offset).wrapping_sub(now.0).cast_signed();
            // After 256 frames the timers have run out, and one frame is like the next.
            let frames = behind.div_euclid(frame.cast_signed()).clamp(1, 256).cast_unsigned();
            let wait = frames * frame + behind.rem_euclid(frame.cast_signed()).cast_unsigned();
            self.vip.idle_until(now + Cycles(wait));
            self.cycle_offset = cycle.wrapping_sub(self.vip.state.cycle.0);
        }
        let State { dt, st, .. } = self.vip.state;
        let shown = |field: Field, most: u8| row.fitting::<u8>(field).map(|value| value.min(most));
        let (most_dt, most_st) = (*self.now.dt.end(), BEEP.max(*self.now.st.end()));
        self.vip.set_timers(shown(Field::DT, most_dt).unwrap_or(dt), shown(Field::ST, most_st).unwrap_or(st));
    }

    /// The VIP's new state, in the subject's terms.
    #[inline]
    fn view_after(&mut self, was: &State, op: Option<Op>, row: &Row) -> View {
        let state = &self.vip.state;
        let mut view = self.now.clone();
        (view.pc, view.v, view.cycle) = (state.pc, state.v, state.cycle.0.wrapping_add(self.cycle_offset));
        let is_opaque = matches!(op, None | Some(Op::MachineCode));
        let is_set = matches!(op, Some(Op::LoadIndex | Op::Glyph)) || is_opaque && state.i != was.i;
        view.i = if is_set { state.i } else { view.i.wrapping_add(state.i.wrapping_sub(was.i)) };
        match op {
            Some(Op::Decimal | Op::Store) => {
                view.window = std::array::from_fn(|offset| self.vip.peek(was.i.wrapping_add(offset as u16)));
            }
            Some(Op::Draw | Op::Clear | Op::MachineCode) | None => view.screen = self.vip.screen(),
            _ => {}
        }
        let calls = state.depth.wrapping_sub(was.depth);
        if calls == 1 && self.stack_step.is_none() {
            self.stack_step = row.get(Field::SP).map(|sp| (sp as u8).wrapping_sub(view.sp)).filter(|&step| step != 0);
        }
        view.sp = view.sp.wrapping_add(calls.wrapping_mul(self.stack_step.unwrap_or(1)));
        self.deepest = self.deepest.max(state.depth);
        view
    }

    /// A timer may tick at any pace, but only an instruction can raise it.
    #[inline]
    fn follow_timers(&self, op: Option<Op>, opcode: Opcode, view: &mut View) {
        let State { dt, st, .. } = self.vip.state;
        if self.options.is_strict {
            (view.dt, view.st) = (dt..=dt, st..=st);
            return;
        }
        let set = || -> RangeInclusive<u8> {
            let value = self.now.v[opcode.x()];
            if self.now.has_free_operand(opcode, false) {
                0..=u8::MAX
            } else {
                value.saturating_sub(MOST_TICKS)..=value
            }
        };
        (view.dt, view.st) = (0..=*view.dt.end(), 0..=*view.st.end());
        match op {
            Some(Op::SetDelay) => view.dt = set(),
            Some(Op::SetSound) => view.st = set(),
            Some(Op::WaitForKey) => view.st = 0..=BEEP.max(*view.st.end()),
            Some(Op::MachineCode) | None => (view.dt, view.st) = (0..=u8::MAX, 0..=u8::MAX),
            _ => {}
        }
    }

    /// Fx07 gives something between what the timer held before it and what it holds after.
    fn follow_delay(&self, x: usize, row: &Row, view: &mut View) {
        let most = *self.now.dt.end();
        view.free.v[x] = 0;
        match row.fitting::<u8>(Field::v(x)) {
            _ if self.options.is_strict => {}
            Some(shown) => {
                view.v[x] = shown.max(row.fitting(Field::DT).unwrap_or(0)).min(most);
                view.dt = 0..=view.v[x];
            }
            None if most == 0 => view.v[x] = 0,
            None => view.free.v[x] = 0xFF,
        }
    }

    /// Whether the subject must agree about the key that a skip tests.
    fn knows_key(&self, opcode: Opcode, sighting: &Sighting) -> bool {
        let key = Key::new(self.now.v[opcode.x()]);
        sighting.keys.is_some_and(|keys| !keys.unsettled.contains(key)) && !self.now.has_free_operand(opcode, false)
    }

    /// Whether the row shows that the coming instruction skipped, if it shows either.
    fn shown_skip(&self, row: &Row) -> Option<bool> {
        let [next, beyond] = [2, 4].map(|offset| self.now.pc.wrapping_add(offset));
        if let Some(pc) = row.get(Field::PC) {
            return Some(pc == u32::from(beyond));
        }
        let (shown, [next, beyond]) = (row.get(Field::OP)?, [next, beyond].map(|pc| self.vip.opcode_at(pc)));
        (next != beyond).then_some(shown == u32::from(beyond.0))
    }

    fn follow_skip(&mut self, instruction: Instruction, row: &Row, view: &mut View) {
        match self.shown_skip(row) {
            Some(skipped) => view.pc = instruction.address.wrapping_add(if skipped { 4 } else { 2 }),
            None => self.doubt = Some((instruction, "whether it skipped; add pc")),
        }
    }

    fn follow_jump(&mut self, instruction: Instruction, row: &Row, view: &mut View) {
        let base = instruction.opcode.nnn();
        match row.fitting::<u16>(Field::PC) {
            Some(pc) => view.pc = pc.clamp(base, base + 0xFF),
            None => self.doubt = Some((instruction, "where it went; add pc")),
        }
    }

    /// The font may be anywhere, so long as each digit has an address, and room, of its own.
    fn follow_glyph(&mut self, opcode: Opcode, row: &Row, view: &mut View) {
        let (value, on_vip) = (self.now.v[opcode.x()], view.i);
        view.free.i = true;
        let Some(shown) = row.fitting::<u16>(Field::I).filter(|_| !self.now.has_free_operand(opcode, false)) else {
            return;
        };
        let digit = u16::from(value & 0xF);
        // The VIP's own glyphs overlap, so a font that is laid out like it may too.
        let overlaps = |&(_, (theirs, ours)): &(u16, (u16, u16))| {
            shown.abs_diff(theirs) < GLYPH_LEN && shown.wrapping_sub(theirs) != on_vip.wrapping_sub(ours)
        };
        let mut known = (0..).zip(self.glyphs).filter_map(|(digit, addresses)| Some((digit, addresses?)));
        view.free.i = false;
        view.i = match (self.glyphs[usize::from(digit)], known.find(overlaps)) {
            (Some((earlier, _)), _) => earlier,
            (None, Some((other, (theirs, _)))) => {
                theirs.wrapping_add(digit.wrapping_sub(other).wrapping_mul(GLYPH_LEN))
            }
            (None, None) => shown,
        };
        if value <= 0xF && view.i == shown {
            self.glyphs[usize::from(digit)] = Some((shown, on_vip));
        }
    }

    fn follow_key(&mut self, instruction: Instruction, sighting: &Sighting, view: &mut View) -> Option<Cause> {
        let (x, row) = (instruction.opcode.x(), &sighting.row);
        let Some(keys) = sighting.keys else {
            let is_placed = row.fields.has_any(Fields::PLACE);
            if !is_placed {
                self.doubt = Some((instruction, "when it ended; add pc"));
            }
            // The subject may be blocked with its pc past the instruction, and Vx not yet written.
            let is_unwritten = row.get(Field::v(x)) == Some(self.now.v[x].into());
            view.v[x] &= 0x0F;
            view.free.v[x] = if is_unwritten { 0xFF } else { 0x0F };
            return None;
        };
        let shown = row.fitting::<u8>(Field::v(x));
        let mut pressed = keys.pressed.iter();
        let key = keys.pressed.iter().find(|key| shown == Some(key.value())).or_else(|| pressed.next());
        (view.v[x], view.free.v[x]) = (key.map_or(0, Key::value), if shown.is_none() { 0x0F } else { 0 });
        let cause = match key {
            None => Cause::Mistake(&mistakes::NO_KEY_WAIT),
            Some(key) if keys.released.contains(key) || shown.is_none() && keys.released != Keys::NONE => return None,
            Some(_) => Cause::quirk(Quirk::KeyWait, "press"),
        };
        if self.options.allows(cause) {
            view.free.v[x] |= if key.is_none() { 0xFF } else { 0 };
            self.note_use(cause);
            return None;
        }
        (view.pc, view.v[x]) = (instruction.address, self.now.v[x]);
        Some(cause)
    }
}
