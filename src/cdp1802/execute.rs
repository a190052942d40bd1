//! What each instruction does. The cycle-by-cycle step and the board's fast loop both run this code.

use super::{Bus, Flag, Port, Reg, Registers};

/// How a cycle leaves the sequencer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flow {
    /// Finished.
    Next,
    /// Finished, and Q or IE may have changed or a port was used, so a device may care.
    Signal,
    /// A long branch or skip, which [`Core::start_long`] and [`Core::finish_long`] carry out.
    Long,
    /// Waiting in `IDL`.
    Idle,
}

/// The sixteen opcodes that share a high nibble. Spelled out, they join one jump table, as a range does not.
#[rustfmt::skip]
macro_rules! row {
    (0) => { 0x01|0x02|0x03|0x04|0x05|0x06|0x07|0x08|0x09|0x0A|0x0B|0x0C|0x0D|0x0E|0x0F };
    (1) => { 0x10|0x11|0x12|0x13|0x14|0x15|0x16|0x17|0x18|0x19|0x1A|0x1B|0x1C|0x1D|0x1E|0x1F };
    (2) => { 0x20|0x21|0x22|0x23|0x24|0x25|0x26|0x27|0x28|0x29|0x2A|0x2B|0x2C|0x2D|0x2E|0x2F };
    (4) => { 0x40|0x41|0x42|0x43|0x44|0x45|0x46|0x47|0x48|0x49|0x4A|0x4B|0x4C|0x4D|0x4E|0x4F };
    (5) => { 0x50|0x51|0x52|0x53|0x54|0x55|0x56|0x57|0x58|0x59|0x5A|0x5B|0x5C|0x5D|0x5E|0x5F };
    (8) => { 0x80|0x81|0x82|0x83|0x84|0x85|0x86|0x87|0x88|0x89|0x8A|0x8B|0x8C|0x8D|0x8E|0x8F };
    (9) => { 0x90|0x91|0x92|0x93|0x94|0x95|0x96|0x97|0x98|0x99|0x9A|0x9B|0x9C|0x9D|0x9E|0x9F };
    (A) => { 0xA0|0xA1|0xA2|0xA3|0xA4|0xA5|0xA6|0xA7|0xA8|0xA9|0xAA|0xAB|0xAC|0xAD|0xAE|0xAF };
    (B) => { 0xB0|0xB1|0xB2|0xB3|0xB4|0xB5|0xB6|0xB7|0xB8|0xB9|0xBA|0xBB|0xBC|0xBD|0xBE|0xBF };
    (C) => { 0xC0|0xC1|0xC2|0xC3|0xC4|0xC5|0xC6|0xC7|0xC8|0xC9|0xCA|0xCB|0xCC|0xCD|0xCE|0xCF };
    (D) => { 0xD0|0xD1|0xD2|0xD3|0xD4|0xD5|0xD6|0xD7|0xD8|0xD9|0xDA|0xDB|0xDC|0xDD|0xDE|0xDF };
    (E) => { 0xE0|0xE1|0xE2|0xE3|0xE4|0xE5|0xE6|0xE7|0xE8|0xE9|0xEA|0xEB|0xEC|0xED|0xEE|0xEF };
}

/// The registers at work. The busiest are copied out, so that the host can keep them in its own.
pub(crate) struct Core<'a> {
    registers: &'a mut Registers,
    /// Always equal to R(P).
    pc: u16,
    d: u8,
    p: Reg,
    x: Reg,
}

impl<'a> Core<'a> {
    #[inline(always)]
    pub(crate) fn load(registers: &'a mut Registers) -> Self {
        let Registers { d, p, x, .. } = *registers;
        Self { pc: registers.pc(), d, p, x, registers }
    }

    #[inline(always)]
    pub(crate) fn store(self) {
        (self.registers.d, self.registers.p, self.registers.x) = (self.d, self.p, self.x);
    }

    #[inline(always)]
    pub(crate) fn pc(&self) -> u16 {
        self.pc
    }

    /// Reads the byte at R(P) and steps past it: an opcode, or an immediate operand.
    #[inline(always)]
    pub(crate) fn fetch(&mut self, bus: &mut impl Bus) -> u8 {
        let byte = bus.read(self.pc);
        self.jump(self.pc.wrapping_add(1));
        byte
    }

    /// The first, and for most opcodes the only, execute cycle.
    #[inline(always)]
    #[rustfmt::skip]
    #[expect(clippy::manual_range_patterns, reason = "see `row!`")]
    pub(crate) fn execute(&mut self, bus: &mut impl Bus, opcode: u8) -> Flow {
        let (n, x, d) = (Reg::new(opcode), self.x, self.d);
        macro_rules! with {
            (M(X),      $operation:ident) => {{ let m = bus.read(self.r(x)); self.$operation(m) }};
            (immediate, $operation:ident) => {{ let m = self.fetch(bus); self.$operation(m) }};
        }
        macro_rules! branch_if {
            ($condition:expr) => {{ let taken = $condition; self.short_branch(bus, taken) }};
        }
        match opcode {
            0x00    /* IDL  */ => return Flow::Idle,
            row!(0) /* LDN  */ => self.d = bus.read(self.r(n)),
            row!(1) /* INC  */ => self.set(n, self.r(n).wrapping_add(1)),
            row!(2) /* DEC  */ => self.set(n, self.r(n).wrapping_sub(1)),
            0x30    /* BR   */ => branch_if!(true),
            0x31    /* BQ   */ => branch_if!(self.registers.q),
            0x32    /* BZ   */ => branch_if!(d == 0),
            0x33    /* BDF  */ => branch_if!(self.df()),
            0x34    /* B1   */ => branch_if!(bus.flag(Flag::Ef1)),
            0x35    /* B2   */ => branch_if!(bus.flag(Flag::Ef2)),
            0x36    /* B3   */ => branch_if!(bus.flag(Flag::Ef3)),
            0x37    /* B4   */ => branch_if!(bus.flag(Flag::Ef4)),
            0x38    /* SKP  */ => branch_if!(false),
            0x39    /* BNQ  */ => branch_if!(!self.registers.q),
            0x3A    /* BNZ  */ => branch_if!(d != 0),
            0x3B    /* BNF  */ => branch_if!(!self.df()),
            0x3C    /* BN1  */ => branch_if!(!bus.flag(Flag::Ef1)),
            0x3D    /* BN2  */ => branch_if!(!bus.flag(Flag::Ef2)),
            0x3E    /* BN3  */ => branch_if!(!bus.flag(Flag::Ef3)),
            0x3F    /* BN4  */ => branch_if!(!bus.flag(Flag::Ef4)),
            row!(4) /* LDA  */ => self.d = bus.read(self.advance(n)),
            row!(5) /* STR  */ => bus.write(self.r(n), d),
            0x60    /* IRX  */ => self.set(x, self.r(x).wrapping_add(1)),
            0x61 | 0x62 | 0x63 | 0x64 | 0x65 | 0x66 | 0x67
                    /* OUT  */ => return self.output(bus, Port::new(opcode)),
            0x68 | 0x69 | 0x6A | 0x6B | 0x6C | 0x6D | 0x6E | 0x6F
                    /* INP  */ => return self.input(bus, Port::new(opcode)),
            0x70    /* RET  */ => return self.resume(bus, true),
            0x71    /* DIS  */ => return self.resume(bus, false),
            0x72    /* LDXA */ => self.d = bus.read(self.advance(x)),
            0x73    /* STXD */ => self.push(bus, x, d),
            0x74    /* ADC  */ => with!(M(X), adc),
            0x75    /* SDB  */ => with!(M(X), sdb),
            0x76    /* SHRC */ => self.shift_right(self.df()),
            0x77    /* SMB  */ => with!(M(X), smb),
            0x78    /* SAV  */ => bus.write(self.r(x), self.registers.t),
            0x79    /* MARK */ => self.mark(bus),
            0x7A    /* REQ  */ => return self.set_q(false),
            0x7B    /* SEQ  */ => return self.set_q(true),
            0x7C    /* ADCI */ => with!(immediate, adc),
            0x7D    /* SDBI */ => with!(immediate, sdb),
            0x7E    /* SHLC */ => self.shift_left(self.df()),
            0x7F    /* SMBI */ => with!(immediate, smb),
            row!(8) /* GLO  */ => self.d = self.r(n) as u8,
            row!(9) /* GHI  */ => self.d = (self.r(n) >> 8) as u8,
            row!(A) /* PLO  */ => self.set(n, self.r(n) & 0xFF00 | u16::from(d)),
            row!(B) /* PHI  */ => self.set(n, self.r(n) & 0x00FF | u16::from(d) << 8),
            row!(C) /* long */ => return Flow::Long,
            row!(D) /* SEP  */ => self.select_pc(n),
            row!(E) /* SEX  */ => self.x = n,
            0xF0    /* LDX  */ => self.d = bus.read(self.r(x)),
            0xF1    /* OR   */ => self.d |= bus.read(self.r(x)),
            0xF2    /* AND  */ => self.d &= bus.read(self.r(x)),
            0xF3    /* XOR  */ => self.d ^= bus.read(self.r(x)),
            0xF4    /* ADD  */ => with!(M(X), add),
            0xF5    /* SD   */ => with!(M(X), sd),
            0xF6    /* SHR  */ => self.shift_right(false),
            0xF7    /* SM   */ => with!(M(X), sm),
            0xF8    /* LDI  */ => self.d = self.fetch(bus),
            0xF9    /* ORI  */ => self.d |= self.fetch(bus),
            0xFA    /* ANI  */ => self.d &= self.fetch(bus),
            0xFB    /* XRI  */ => self.d ^= self.fetch(bus),
            0xFC    /* ADI  */ => with!(immediate, add),
            0xFD    /* SDI  */ => with!(immediate, sd),
            0xFE    /* SHL  */ => self.shift_left(false),
            0xFF    /* SMI  */ => with!(immediate, sm),
        }
        Flow::Next
    }

    /// The first execute cycle of opcodes C0 to CF. Returns the byte at R(P), for the B register.
    #[inline(always)]
    pub(crate) fn start_long(&mut self, bus: &mut impl Bus, opcode: u8) -> u8 {
        let high = bus.read(self.pc);
        if self.long_action(opcode) != LongAction::Stay {
            self.jump(self.pc.wrapping_add(1));
        }
        high
    }

    /// The second execute cycle of opcodes C0 to CF.
    #[inline(always)]
    pub(crate) fn finish_long(&mut self, bus: &mut impl Bus, opcode: u8, high: u8) -> Flow {
        let low = bus.read(self.pc);
        match self.long_action(opcode) {
            LongAction::Branch => self.jump(u16::from_be_bytes([high, low])),
            LongAction::Skip => self.jump(self.pc.wrapping_add(1)),
            LongAction::Stay => {}
        }
        Flow::Next
    }

    /// Bits 0 and 1 of the opcode choose the test, bit 2 makes it a skip, and bit 3 turns it round.
    #[inline(always)]
    fn long_action(&self, opcode: u8) -> LongAction {
        let (is_skip, is_negated) = (opcode & 4 != 0, opcode & 8 != 0);
        let test = match opcode & 3 {
            0 => opcode != 0xCC || self.registers.ie, // LSIE stands where "always skip" would be
            1 => self.registers.q,
            2 => self.d == 0,
            _ => self.df(),
        };
        match (is_skip, test != is_negated) {
            (false, true) => LongAction::Branch,
            (true, true) => LongAction::Stay,
            (_, false) => LongAction::Skip,
        }
    }

    /// S2, inwards.
    pub(super) fn dma_in(&mut self, bus: &mut impl Bus) -> Flow {
        let byte = bus.dma_in();
        bus.write(self.advance(Reg::R0), byte);
        Flow::Next
    }

    /// S2, outwards.
    pub(super) fn dma_out(&mut self, bus: &mut impl Bus) -> Flow {
        let address = self.advance(Reg::R0);
        let byte = bus.read(address);
        bus.dma_out(address, byte);
        Flow::Next
    }

    /// S3.
    #[inline(always)]
    pub(crate) fn interrupt(&mut self) -> Flow {
        self.save_x_and_p();
        self.x = Reg::R2;
        self.select_pc(Reg::R1);
        self.registers.ie = false;
        Flow::Next
    }

    #[inline(always)]
    pub(crate) fn r(&self, n: Reg) -> u16 {
        self.registers[n]
    }

    /// Any register may be the program counter, so a write to one may be a jump.
    #[inline(always)]
    pub(crate) fn set(&mut self, n: Reg, value: u16) {
        self.registers[n] = value;
        self.pc = self.r(self.p);
    }

    #[inline(always)]
    fn jump(&mut self, address: u16) {
        self.registers[self.p] = address;
        self.pc = address;
    }

    #[inline(always)]
    fn select_pc(&mut self, p: Reg) {
        self.p = p;
        self.pc = self.r(p);
    }

    /// Returns a register's value, and steps it on.
    #[inline(always)]
    fn advance(&mut self, n: Reg) -> u16 {
        let address = self.r(n);
        self.set(n, address.wrapping_add(1));
        address
    }

    #[inline(always)]
    fn push(&mut self, bus: &mut impl Bus, n: Reg, byte: u8) {
        let address = self.r(n);
        bus.write(address, byte);
        self.set(n, address.wrapping_sub(1));
    }

    /// Replaces the low byte of R(P) while it still points at the operand,
    /// so a branch whose opcode ends a page lands in the next one.
    #[inline(always)]
    fn short_branch(&mut self, bus: &mut impl Bus, taken: bool) {
        let target = self.pc & 0xFF00 | u16::from(bus.read(self.pc));
        self.jump(if taken { target } else { self.pc.wrapping_add(1) });
    }

    #[inline(always)]
    fn output(&mut self, bus: &mut impl Bus, port: Port) -> Flow {
        let byte = bus.read(self.advance(self.x));
        bus.output(port, byte);
        Flow::Signal
    }

    #[inline(always)]
    fn input(&mut self, bus: &mut impl Bus, port: Port) -> Flow {
        self.d = bus.input(port);
        bus.write(self.r(self.x), self.d);
        Flow::Signal
    }

    /// `RET` and `DIS`. It is the old R(X) that steps on.
    #[inline(always)]
    fn resume(&mut self, bus: &mut impl Bus, ie: bool) -> Flow {
        let x_and_p = bus.read(self.advance(self.x));
        self.x = Reg::new(x_and_p >> 4);
        self.select_pc(Reg::new(x_and_p));
        self.registers.ie = ie;
        Flow::Signal
    }

    /// Pushes through R2, whatever X is.
    #[inline(always)]
    fn mark(&mut self, bus: &mut impl Bus) {
        self.save_x_and_p();
        self.push(bus, Reg::R2, self.registers.t);
        self.x = self.p;
    }

    #[inline(always)]
    fn save_x_and_p(&mut self) {
        self.registers.t = self.x.number() << 4 | self.p.number();
    }

    #[inline(always)]
    fn set_q(&mut self, q: bool) -> Flow {
        if std::mem::replace(&mut self.registers.q, q) == q { Flow::Next } else { Flow::Signal }
    }

    #[inline(always)]
    fn df(&self) -> bool {
        self.registers.df
    }

    #[inline(always)]
    fn shift_right(&mut self, fill: bool) {
        (self.d, self.registers.df) = (self.d >> 1 | u8::from(fill) << 7, self.d & 1 != 0);
    }

    #[inline(always)]
    fn shift_left(&mut self, fill: bool) {
        (self.d, self.registers.df) = (self.d << 1 | u8::from(fill), self.d >> 7 != 0);
    }

    /// The chip's one adder. It subtracts by adding the complement, which is why DF=1 means no borrow.
    #[inline(always)]
    fn sum(&mut self, a: u8, b: u8, carry: bool) {
        (self.d, self.registers.df) = a.carrying_add(b, carry);
    }

    #[inline(always)]
    fn add(&mut self, m: u8) {
        self.sum(m, self.d, false);
    }

    #[inline(always)]
    fn adc(&mut self, m: u8) {
        self.sum(m, self.d, self.df());
    }

    #[inline(always)]
    fn sd(&mut self, m: u8) {
        self.sum(m, !self.d, true);
    }

    #[inline(always)]
    fn sdb(&mut self, m: u8) {
        self.sum(m, !self.d, self.df());
    }

    #[inline(always)]
    fn sm(&mut self, m: u8) {
        self.sum(!m, self.d, true);
    }

    #[inline(always)]
    fn smb(&mut self, m: u8) {
        self.sum(!m, self.d, self.df());
    }
}

/// What a three-cycle instruction does about the two bytes after it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum LongAction {
    Branch,
    Skip,
    Stay,
}
