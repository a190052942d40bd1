//! What each instruction does. Nothing here knows of time.

use super::quirks::Value;
use super::tables::schuemann::Sprite;
use super::{FaultKind, Model};
use crate::chip8::{Op, Opcode};
use crate::machine::Key;

const VF: usize = 0xF;

impl Model {
    /// Which instruction an opcode is, if it can be run now.
    #[inline]
    pub(super) fn decode(&self, opcode: Opcode) -> Result<Op, FaultKind> {
        let depth = self.spec.quirks.stack_depth();
        match opcode.op().ok_or(FaultKind::Undefined)? {
            Op::MachineCode => Err(FaultKind::MachineCode),
            Op::Return if self.stack.is_empty() => Err(FaultKind::StackEmpty),
            Op::Call if self.stack.len() >= depth.into() => Err(FaultKind::StackFull(depth)),
            op => Ok(op),
        }
    }

    /// Runs any instruction but Dxyn and Fx0A, with the PC already past it. Returns the count that
    /// its cost varies with, as [`tables`](super::tables) defines it.
    #[inline]
    pub(super) fn execute(&mut self, op: Op, opcode: Opcode) -> u8 {
        let (x, nn, nnn) = (opcode.x(), opcode.nn(), opcode.nnn());
        let (vx, vy) = (self.v[x], self.v[opcode.y()]);
        let shifted = if self.has(Value::ShiftVx) { vx } else { vy };
        match op {
            Op::Return => return self.stack.pop().map_or(0, |address| self.jump(address)),
            Op::Jump => return self.jump(nnn),
            Op::Call => {
                self.stack.push(self.pc);
                return self.jump(nnn);
            }
            Op::JumpIndexed => {
                self.pc = nnn + u16::from(if self.has(Value::JumpVx) { vx } else { self.v[0] });
                return changes_page(nnn, self.pc);
            }
            Op::SkipIfEqualByte => return self.skip_if(vx == nn),
            Op::SkipUnlessByte => return self.skip_if(vx != nn),
            Op::SkipIfEqual => return self.skip_if(vx == vy),
            Op::SkipUnlessEqual => return self.skip_if(vx != vy),
            Op::SkipIfKey => return self.skip_if(self.keys.contains(Key::new(vx))),
            Op::SkipUnlessKey => return self.skip_if(!self.keys.contains(Key::new(vx))),
            Op::AddIndex => return self.add_to_index(vx),
            Op::Decimal => return self.store_digits(vx),
            Op::Store | Op::Load => return self.move_registers(op, x as u8),

            Op::Clear => self.screen = [0; 32],
            Op::LoadByte => self.v[x] = nn,
            Op::AddByte => self.v[x] = vx.wrapping_add(nn),
            Op::Copy => self.v[x] = vy,
            Op::Or => self.set_logical(x, vx | vy),
            Op::And => self.set_logical(x, vx & vy),
            Op::Xor => self.set_logical(x, vx ^ vy),
            Op::Add => self.set_with_flag(x, vx.overflowing_add(vy)),
            Op::Subtract => self.set_with_flag(x, (vx.wrapping_sub(vy), vx >= vy)),
            Op::SubtractFrom => self.set_with_flag(x, (vy.wrapping_sub(vx), vy >= vx)),
            Op::ShiftRight => self.set_with_flag(x, (shifted >> 1, shifted & 0x01 != 0)),
            Op::ShiftLeft => self.set_with_flag(x, (shifted << 1, shifted & 0x80 != 0)),
            Op::LoadIndex => self.i = nnn,
            Op::Random => self.v[x] = self.next_random.take().unwrap_or_else(|| self.random.byte()) & nn,
            Op::ReadDelay => self.v[x] = self.dt,
            Op::SetDelay => self.dt = vx,
            Op::SetSound => self.st = vx,
            Op::Glyph => self.i = self.memory.glyph_address(vx),
            _ => {}
        }
        0
    }

    fn jump(&mut self, address: u16) -> u8 {
        changes_page(std::mem::replace(&mut self.pc, address), address)
    }

    fn skip_if(&mut self, condition: bool) -> u8 {
        self.pc = self.pc.wrapping_add(2 * u16::from(condition));
        condition.into()
    }

    fn set_logical(&mut self, x: usize, result: u8) {
        if self.has(Value::ResetVf) { self.set_with_flag(x, (result, false)) } else { self.v[x] = result }
    }

    fn set_with_flag(&mut self, x: usize, (result, flag): (u8, bool)) {
        self.v[x] = result;
        if x != VF || self.has(Value::FlagLast) {
            self.v[VF] = flag.into();
        }
    }

    fn add_to_index(&mut self, vx: u8) -> u8 {
        let before = self.i;
        self.i = before.wrapping_add(vx.into());
        let overflows = self.i > 0xFFF;
        if self.has(Value::IndexCarry) || overflows && self.has(Value::IndexSetsOnly) {
            self.v[VF] = overflows.into();
        }
        changes_page(before, self.i)
    }

    fn store_digits(&mut self, value: u8) -> u8 {
        let digits = [value / 100, value / 10 % 10, value % 10];
        for (offset, digit) in (0..).zip(digits) {
            self.memory.write(self.i.wrapping_add(offset), digit);
        }
        digits.iter().sum()
    }

    fn move_registers(&mut self, op: Op, x: u8) -> u8 {
        for (offset, register) in (0..=x.into()).zip(&mut self.v) {
            let address = self.i.wrapping_add(offset);
            if op == Op::Store { self.memory.write(address, *register) } else { *register = self.memory.read(address) }
        }
        if !self.has(Value::IndexUnmoved) {
            self.i = self.i.wrapping_add(u16::from(x) + u16::from(self.has(Value::IndexPastLast)));
        }
        x + 1
    }

    /// Where Dxyn's sprite would go on a VIP.
    pub(super) fn sprite(&self, opcode: Opcode) -> Sprite {
        Sprite { x: self.v[opcode.x()] % 64, y: self.v[opcode.y()] % 32, height: opcode.n(), collisions: 0 }
    }

    pub(super) fn draw(&mut self, opcode: Opcode) -> Sprite {
        let mut sprite = self.sprite(opcode);
        let wraps = self.has(Value::Wrap);
        let starts_on_screen = self.v[opcode.x()] < 64 && self.v[opcode.y()] < 32;
        let rows = match () {
            () if wraps => sprite.height,
            () if starts_on_screen || self.has(Value::WrapStart) => sprite.height.min(32 - sprite.y),
            () => 0,
        };
        for row in 0..rows {
            let at_left = u64::from(self.memory.read(self.i.wrapping_add(row.into()))) << 56;
            let pixels = if wraps { at_left.rotate_right(sprite.x.into()) } else { at_left >> sprite.x };
            let line = &mut self.screen[usize::from(sprite.y + row) % 32];
            sprite.collisions += (*line & pixels).to_be_bytes().into_iter().filter(|&byte| byte != 0).count() as u8;
            *line ^= pixels;
        }
        self.v[VF] = (sprite.collisions > 0).into();
        sprite
    }
}

fn changes_page(from: u16, to: u16) -> u8 {
    (from >> 8 != to >> 8).into()
}
