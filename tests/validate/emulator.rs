//! A high-level emulator that owes nothing to the crate's model. It has its own font, random
//! numbers and clock, and can be given one bug.

use cosmac_vip::machine::Keys;
use cosmac_vip::validate::{Fault, Row, Screen, Subject};

/// Three pixels wide, so that no glyph is the VIP's.
const FONT: [u32; 16] = [
    0xEAAAE, 0x44444, 0xE2E8E, 0xE2E2E, 0xAAE22, 0xE8E2E, 0xE8EAE, 0xE2222, //
    0xEAEAE, 0xEAE2E, 0xEAEAA, 0xCACAC, 0xE888E, 0xCAAAC, 0xE8E8E, 0xE8C88,
];
const FONT_AT: u16 = 0x1A0;

#[derive(Clone)]
pub struct Emulator {
    bug: &'static str,
    /// It shows its screen and memory.
    is_open: bool,
    pub memory: [u8; 0x1000],
    pub screen: Screen,
    pub pc: u16,
    pub v: [u8; 16],
    pub i: u16,
    pub dt: u8,
    pub st: u8,
    pub stack: Vec<u16>,
    pub random: u32,
    pub may_draw: bool,
    pub pressed: Option<u8>,
}

impl Emulator {
    pub fn right() -> Self {
        Self::with_bug("")
    }

    pub fn with_bug(bug: &'static str) -> Self {
        let mut memory = [0; 0x1000];
        let rows = FONT.iter().flat_map(|glyph| (0..5).map(move |row| (glyph >> (16 - 4 * row) << 4) as u8));
        memory[FONT_AT.into()..].iter_mut().zip(rows).for_each(|(byte, row)| *byte = row);
        let (screen, v, stack) = ([0; 32], [0; 16], Vec::new());
        Self {
            bug,
            is_open: true,
            memory,
            screen,
            pc: 0x200,
            v,
            i: 0,
            dt: 0,
            st: 0,
            stack,
            random: 7,
            may_draw: false,
            pressed: None,
        }
    }

    pub fn showing_only_registers(self) -> Self {
        Self { is_open: false, ..self }
    }

    pub fn opcode(&self) -> u16 {
        u16::from_be_bytes([0, 1].map(|offset| self.memory[usize::from(self.pc.wrapping_add(offset) & 0xFFF)]))
    }

    fn has(&self, bug: &str) -> bool {
        self.bug == bug
    }

    fn row(&self) -> Row {
        Row::new(self.pc).with_v(self.v).with_i(self.i).with_timers(self.dt, self.st).with_sp(self.stack.len() as u8)
    }

    fn at(&mut self, offset: usize) -> &mut u8 {
        &mut self.memory[(usize::from(self.i) + offset) & 0xFFF]
    }

    fn skip_if(&mut self, condition: bool) {
        self.pc += u16::from(condition) * if self.has("skips one byte") { 1 } else { 2 };
    }

    fn execute(&mut self, op: u16, keys: Keys) -> Option<()> {
        let (x, y, nn, nnn) = (usize::from(op >> 8 & 15), usize::from(op >> 4 & 15), op as u8, op & 0xFFF);
        let (vx, vy) = (self.v[x], self.v[y]);
        match op >> 12 {
            0x0 if op == 0x00E0 && self.has("00E0 does nothing") => {}
            0x0 if op == 0x00E0 => self.screen = [0; 32],
            0x0 if op == 0x00EE => self.pc = self.stack.pop()?,
            0x1 => self.pc = nnn,
            0x2 => {
                self.stack.push(self.pc - 2 * u16::from(self.has("2nnn pushes its own address")));
                self.pc = nnn + 2 * u16::from(self.has("2nnn overshoots"));
            }
            0x3 => self.skip_if(vx == nn),
            0x4 => self.skip_if(vx != nn || self.has("4xnn always skips")),
            0x5 => self.skip_if(vx == vy && !self.has("5xy0 never skips")),
            0x6 => self.v[x] = nn,
            0x7 if self.has("7xnn wraps at 255") => self.v[x] = ((u16::from(vx) + u16::from(nn)) % 255) as u8,
            0x7 if self.has("7xnn wraps to 1") => self.v[x] = vx.checked_add(nn).unwrap_or(1),
            0x7 if self.has("7xnn saturates") => self.v[x] = vx.saturating_add(nn),
            0x7 if self.has("7xnn carries") => (self.v[x], self.v[15]) = (vx.wrapping_add(nn), (vx > !nn).into()),
            0x7 => self.v[x] = vx.wrapping_add(nn),
            0x8 if nn & 15 == 0 => self.v[x] = vy,
            0x8 => {
                let (result, flag) = self.calculate(nn & 15, vx, vy)?;
                (self.v[x], self.v[15]) = (result, flag);
            }
            0x9 => self.skip_if(vx != vy),
            0xA => self.i = if self.has("Annn keeps eight bits") { nnn & 0xFF } else { nnn },
            0xB => self.pc = nnn + if self.has("Bnnn ignores V0") { 0 } else { self.v[0].into() },
            0xC => {
                let number = if self.has("Cxnn is constant") { 4 } else { self.random as u8 };
                self.v[x] = if self.has("Cxnn ignores its mask") { number } else { number & nn };
                self.random = self.random.wrapping_mul(69_069).wrapping_add(1).rotate_left(7);
            }
            0xD if !std::mem::take(&mut self.may_draw) => self.pc -= 2,
            0xD if self.has("Dxyn swaps x and y") => self.draw(vy, vx, nn & 15),
            0xD => self.draw(vx, vy, nn & 15),
            0xE => self.skip_if((keys.0 >> (vx & 15) & 1 == 1 && !self.has("keys are never down")) == (nn == 0x9E)),
            0xF => self.execute_f(x, nn, keys)?,
            _ => return None,
        }
        Some(())
    }

    fn calculate(&self, n: u8, vx: u8, vy: u8) -> Option<(u8, u8)> {
        Some(match n {
            0x1 if self.has("8xy1 is XOR") => (vx ^ vy, 0),
            0x1 => (vx | vy, 0),
            0x2 => (vx & vy, 0),
            0x3 => (vx ^ vy, 0),
            0x4 if self.has("8xy4 carries at FF") => (vx.wrapping_add(vy), (vx >= !vy).into()),
            0x4 if self.has("8xy4 never clears VF") => (vx.wrapping_add(vy), if vx > !vy { 1 } else { self.v[15] }),
            0x4 => (vx.wrapping_add(vy), (vx > !vy).into()),
            0x5 if self.has("8xy5 tests with >") => (vx.wrapping_sub(vy), (vx > vy).into()),
            0x5 if self.has("8xy5 flags a borrow") => (vx.wrapping_sub(vy), (vx < vy).into()),
            0x5 => (vx.wrapping_sub(vy), (vx >= vy).into()),
            0x6 if self.has("8xy6 shifts Vx") => (vx >> 1, vx & 1),
            0x6 => (vy >> 1, vy & 1),
            0x7 if self.has("8xy7 is 8xy5") => (vx.wrapping_sub(vy), (vx >= vy).into()),
            0x7 => (vy.wrapping_sub(vx), (vy >= vx).into()),
            0xE => (vy << 1, if self.has("8xyE flags 80") { vy & 0x80 } else { vy >> 7 }),
            _ => return None,
        })
    }

    fn draw(&mut self, left: u8, top: u8, rows: u8) {
        self.v[15] = if self.has("Dxyn never clears VF") { self.v[15] } else { 0 };
        for row in 0..usize::from(rows + u8::from(self.has("Dxyn draws a row more"))) {
            let byte = if self.has("Dxyn mirrors") { self.at(row).reverse_bits() } else { *self.at(row) };
            let (at_left, y, left) = (u64::from(byte) << 56, usize::from(top % 32) + row, u32::from(left % 64));
            let (pixels, y) = match self.has("Dxyn wraps") {
                true => (at_left.rotate_right(left), y % 32),
                false if y < 32 => (at_left >> left, y),
                false => break,
            };
            if self.screen[y] & pixels != 0 && !self.has("Dxyn never collides") {
                self.v[15] = 1;
            }
            self.screen[y] = if self.has("Dxyn ORs") { self.screen[y] | pixels } else { self.screen[y] ^ pixels };
        }
    }

    fn execute_f(&mut self, x: usize, nn: u8, keys: Keys) -> Option<()> {
        let vx = self.v[x];
        match nn {
            0x07 => self.v[x] = if self.has("Fx07 reads the sound timer") { self.st } else { self.dt },
            0x0A if self.has("Fx0A does not wait") => {}
            0x0A => match self.pressed.filter(|key| keys.0 >> key & 1 == 0 && !self.has("Fx0A never ends")) {
                Some(key) => (self.v[x], self.pressed) = (key, None),
                None => {
                    (self.pc, self.pressed) = (self.pc - 2, self.pressed.or(keys.iter().next().map(|key| key.value())))
                }
            },
            0x15 => self.dt = vx,
            0x18 if self.has("Fx18 sets the delay timer") => self.dt = vx,
            0x18 => self.st = vx,
            0x1E if self.has("Fx1E assigns") => self.i = vx.into(),
            0x1E => self.i = self.i.wrapping_add(vx.into()),
            0x29 if self.has("Fx29 forgets the 5") => self.i = FONT_AT + u16::from(vx & 15),
            0x29 if self.has("Fx29 forgets the font's address") => self.i = 5 * u16::from(vx & 15),
            0x29 => self.i = FONT_AT + 5 * u16::from(vx & 15),
            0x33 => {
                let mut digits = [vx / 100, vx / 10 % 10, vx % 10];
                if self.has("Fx33 is backwards") {
                    digits.reverse();
                }
                (0..3).for_each(|n| *self.at(n) = digits[n]);
            }
            0x55 => (0..x + usize::from(!self.has("Fx55 stops short"))).for_each(|n| *self.at(n) = self.v[n]),
            0x65 if self.has("Fx65 panics") => panic!("<b>oops</b>"),
            0x65 => (0..=if self.has("Fx65 loads all") { 15 } else { x }).for_each(|n| self.v[n] = *self.at(n)),
            _ => return None,
        }
        if matches!(nn, 0x55 | 0x65) && !self.has("I stays") {
            self.i = self.i.wrapping_add(x as u16 + 1);
        }
        Some(())
    }
}

impl Subject for Emulator {
    fn load(&mut self, program: &[u8]) -> Result<Row, Fault> {
        *self = Self { is_open: self.is_open, ..Self::with_bug(self.bug) };
        self.memory[0x200..][..program.len()].copy_from_slice(program);
        Ok(self.row())
    }

    fn step(&mut self, keys: Keys) -> Result<Row, Fault> {
        let op = self.opcode();
        self.pc += 2;
        self.execute(op, keys).map(|()| self.row()).ok_or_else(|| Fault::refused(format!("cannot run {op:04X}")))
    }

    fn tick(&mut self) -> Result<(), Fault> {
        self.dt = match self.bug {
            "the timers never tick" => self.dt,
            "the delay timer wraps" => self.dt.wrapping_sub(1),
            _ => self.dt.saturating_sub(1),
        };
        (self.st, self.may_draw) = (self.st.saturating_sub(1), true);
        Ok(())
    }

    fn screen(&mut self) -> Result<Option<Screen>, Fault> {
        Ok(self.is_open.then_some(self.screen))
    }

    fn memory(&mut self, address: u16, len: u16) -> Result<Option<Vec<u8>>, Fault> {
        Ok(self.is_open.then(|| self.memory[address.into()..][..len.into()].to_vec()))
    }
}

/// The registers at one moment of a run.
#[derive(Clone, Copy)]
pub struct Step {
    pub pc: u16,
    pub op: u16,
    pub v: [u8; 16],
    pub i: u16,
    pub dt: u8,
    pub sp: usize,
}

/// Runs at seven steps a frame, and presses one key after another. A wait repeats its step, as a log would.
pub fn record(mut emulator: Emulator, program: &[u8], steps: usize) -> Vec<Step> {
    emulator.load(program).unwrap();
    let mut record = Vec::new();
    for step in 0..steps {
        let Emulator { pc, v, i, dt, .. } = emulator;
        record.push(Step { pc, op: emulator.opcode(), v, i, dt, sp: emulator.stack.len() });
        if emulator.step(Keys(u16::from(step % 60 >= 30) << ((step / 60 * 5 + 5) % 16))).is_err() {
            break;
        } else if step % 7 == 6 {
            emulator.tick().unwrap();
        }
    }
    record
}

/// A log with a line for each step.
pub fn log(steps: &[Step], line: impl Fn(&Step) -> String) -> String {
    steps.iter().map(|step| line(step) + "\n").collect()
}

/// V0 to VF, each as `each` spells it from its number and value.
pub fn all_v(step: &Step, separator: &str, each: impl Fn(usize, u8) -> String) -> String {
    step.v.iter().enumerate().map(|(x, &value)| each(x, value)).collect::<Vec<_>>().join(separator)
}

pub fn cadmium(step: &Step) -> String {
    let v = all_v(step, " ", |x, value| format!("V{x:X}:{value:02x}"));
    format!("{v} I:{:04x} SP:{:x} PC:{:04x} O:{:04x}", step.i, step.sp, step.pc, step.op)
}
