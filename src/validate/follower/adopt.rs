//! Makes the VIP like a subject that has been found to agree with it.

use super::{Follower, Sighting};
use crate::chip8::{Op, Opcode};
use crate::validate::row::{Field, Fields, Row};
use crate::validate::view::View;

/// From here up is the ROM, where the VIP's I stays while the subject's is in its own font.
const ROM: u16 = 0x8000;

impl Follower {
    /// Nothing sets the registers on a real VIP, so the subject may start with any.
    pub(super) fn adopt_start(&mut self, row: &Row) {
        let now = &mut self.now;
        let was = (now.v, now.i);
        now.v = std::array::from_fn(|x| row.fitting(Field::v(x)).unwrap_or(now.v[x]));
        now.i = row.fitting(Field::I).unwrap_or(now.i);
        self.had_own_start = was != (now.v, now.i);
        now.sp = row.get(Field::SP).map_or(now.sp, |sp| sp as u8);
        if !self.options.is_strict {
            let shown = |field: Field, was: u8| 0..=row.fitting(field).unwrap_or(was);
            (now.dt, now.st) = (shown(Field::DT, *now.dt.end()), shown(Field::ST, *now.st.end()));
        }
        self.cycle_offset = row.cycle().map_or(0, |cycle| cycle.wrapping_sub(now.cycle));
        now.cycle = now.cycle.wrapping_add(self.cycle_offset);
    }

    /// A log of the state after each instruction first shows its clock when one has run.
    #[inline]
    pub(super) fn adopt_clock(&mut self, row: &Row, view: &mut View) {
        if let Some(cycle) = row.cycle().filter(|_| !self.compared.has(Field::CYCLE)) {
            self.cycle_offset = cycle.wrapping_sub(self.vip.state.cycle.0);
            view.cycle = cycle;
        }
    }

    pub(super) fn adopt_late_key(&mut self, x: usize, row: &Row) {
        if let Some(key) = row.fitting::<u8>(Field::v(x)).filter(|&key| key <= 0xF) {
            self.now.v[x] = key;
            self.vip.set_v(&self.now.v);
            self.last_row = *row;
        }
    }

    /// Settles the free values that the sighting shows, and brings the VIP into line with the present view.
    #[inline]
    pub(super) fn adopt(&mut self, op: Option<Op>, sighting: &Sighting) {
        self.adopt_registers(&sighting.row);
        if matches!(op, Some(Op::Decimal | Op::Store)) {
            self.adopt_window();
        }
        if let Some((start, bytes)) = &sighting.memory {
            (*start..=u16::MAX).zip(bytes).for_each(|(address, &byte)| self.adopt_byte(address, byte));
            self.compared |= Field::MEMORY;
        }
        if let Some(screen) = &sighting.screen {
            (self.now.screen, self.now.free.screen) = (**screen, [0; 32]);
            self.compared |= Field::SCREEN;
        }
        let may_be_varied = self.assumed.is_some() || !self.options.allowed.is_empty();
        let may_differ = sighting.screen.is_some() || may_be_varied && matches!(op, Some(Op::Draw | Op::Clear));
        if may_differ && self.now.screen != self.vip.screen() {
            self.vip.set_screen(&self.now.screen);
        }
        self.adopt_opcode(&sighting.row);
        self.compared |= sighting.row.fields;
        self.last_row = sighting.row;
    }

    #[inline]
    fn adopt_registers(&mut self, row: &Row) {
        let (now, vip) = (&mut self.now, &mut self.vip);
        if now.free.v != [0; 16] && row.fields.has_any(Fields::V) {
            for (x, value) in (0..16).filter_map(|x| Some((x, row.fitting(Field::v(x))?))) {
                (now.v[x], now.free.v[x]) = (value, 0);
            }
        }
        if let Some(i) = row.fitting(Field::I) {
            (now.i, now.free.i) = (i, false);
        }
        for (field, timer) in [(Field::DT, &mut now.dt), (Field::ST, &mut now.st)] {
            if let Some(value) = row.fitting(field) {
                *timer = value..=value;
            }
        }
        if vip.state.v != now.v {
            vip.set_v(&now.v);
        }
        if vip.state.i != now.i && vip.state.i < ROM {
            vip.set_i(now.i);
        }
        if vip.state.pc != now.pc {
            vip.set_pc(now.pc);
        }
    }

    fn adopt_window(&mut self) {
        if self.now.free.i && self.window_at < ROM {
            // The subject may have written anywhere.
            return self.free_memory.fill(true);
        }
        let window = (0..).map(|offset| self.window_at.wrapping_add(offset)).zip(self.now.window);
        for ((address, byte), is_free) in window.zip(self.now.free.window) {
            if self.own.contains(&address) {
                self.free_memory[usize::from(address)] = is_free;
                if self.vip.peek(address) != byte {
                    self.vip.write(address, &[byte]);
                }
            }
        }
    }

    fn adopt_byte(&mut self, address: u16, byte: u8) {
        if self.own.contains(&address)
            && std::mem::take(&mut self.free_memory[usize::from(address)])
            && self.vip.peek(address) != byte
        {
            self.vip.write(address, &[byte]);
        }
    }

    /// A program may build its next instruction from something free.
    #[inline]
    fn adopt_opcode(&mut self, row: &Row) {
        let pc = self.now.pc;
        if self.own.contains(&pc) && (self.is_free(pc) || self.is_free(pc + 1)) {
            match row.fitting(Field::OP).map(Opcode) {
                Some(opcode) => (pc..).zip(opcode.0.to_be_bytes()).for_each(|(at, byte)| self.adopt_byte(at, byte)),
                None => self.doubt = Some((self.coming(), "what the program had put there; add op")),
            }
        }
    }
}
