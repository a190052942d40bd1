//! What each instruction does. The cycle-by-cycle step and the board's fast loop both run this code.

use std::hint::cold_path;

use super::{Bus, Flag, Port, Reg, Registers};

/// How a cycle leaves the sequencer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flow {
    /// Finished.
    Next,
    /// Finished, by taking a short branch or changing P.
    Jump,
    /// Finished, having used a port.
    Port,
    /// Finished, and Q or IE may have changed.
    Signal,
    /// A long branch or skip, which [`Core::start_long`] and [`Core::finish_long`] carry out.
    Long,
    /// Waiting in `IDL`.
    Idle,
}

/// The registers at work. The two busiest are copied out, so that the host can keep them in its own.
pub(crate) struct Core<'a> {
    /// R(P) and D are out of date in here.
    pub(crate) registers: &'a mut Registers,
    pub(crate) pc: u16,
    /// As wide as a host register, or it would be widened again after every instruction.
    pub(crate) d: u32,
}

impl<'a> Core<'a> {
    #[inline(always)]
    pub(crate) fn load(registers: &'a mut Registers) -> Self {
        Self { pc: registers.pc(), d: registers.d.into(), registers }
    }

    #[inline(always)]
    pub(crate) fn store(self) {
        let p = self.registers.p;
        (self.registers[p], self.registers.d) = (self.pc, self.d());
    }

    /// Reads the byte at R(P) and steps past it: an opcode, or an immediate operand.
    #[inline(always)]
    pub(crate) fn fetch(&mut self, bus: &mut impl Bus) -> u8 {
        let byte = bus.read(self.pc);
        self.pc = self.pc.wrapping_add(1);
        byte
    }

    /// The first, and for most opcodes the only, execute cycle.
    #[inline]
    #[rustfmt::skip]
    pub(crate) fn execute(&mut self, bus: &mut impl Bus, opcode: u8) -> Flow {
        let (n, x, d) = (Reg::new(opcode), self.registers.x, self.d());
        macro_rules! with {
            (M(X),      $operation:ident) => {{ let m = bus.read(self.r(x)); self.$operation(m) }};
            (immediate, $operation:ident) => {{ let m = self.fetch(bus); self.$operation(m) }};
        }
        macro_rules! branch_if {
            ($condition:expr) => {{ let taken = $condition; return self.short_branch(bus, taken) }};
        }
        match opcode {
            0x00        /* IDL  */ => return Flow::Idle,
            0x01..=0x0F /* LDN  */ => self.set_d(bus.read(self.r(n))),
            0x10..=0x1F /* INC  */ => self.modify(n, |r| r.wrapping_add(1)),
            0x20..=0x2F /* DEC  */ => self.modify(n, |r| r.wrapping_sub(1)),
            0x30        /* BR   */ => branch_if!(true),
            0x31        /* BQ   */ => branch_if!(self.registers.q),
            0x32        /* BZ   */ => branch_if!(d == 0),
            0x33        /* BDF  */ => branch_if!(self.df()),
            0x34        /* B1   */ => branch_if!(bus.flag(Flag::Ef1)),
            0x35        /* B2   */ => branch_if!(bus.flag(Flag::Ef2)),
            0x36        /* B3   */ => branch_if!(bus.flag(Flag::Ef3)),
            0x37        /* B4   */ => branch_if!(bus.flag(Flag::Ef4)),
            0x38        /* SKP  */ => branch_if!(false),
            0x39        /* BNQ  */ => branch_if!(!self.registers.q),
            0x3A        /* BNZ  */ => branch_if!(d != 0),
            0x3B        /* BNF  */ => branch_if!(!self.df()),
            0x3C        /* BN1  */ => branch_if!(!bus.flag(Flag::Ef1)),
            0x3D        /* BN2  */ => branch_if!(!bus.flag(Flag::Ef2)),
            0x3E        /* BN3  */ => branch_if!(!bus.flag(Flag::Ef3)),
            0x3F        /* BN4  */ => branch_if!(!bus.flag(Flag::Ef4)),
            0x40..=0x4F /* LDA  */ => self.load_and_advance(bus, n),
            0x50..=0x5F /* STR  */ => bus.write(self.r(n), d),
            0x60        /* IRX  */ => self.modify(x, |r| r.wrapping_add(1)),
            0x61..=0x67 /* OUT  */ => return self.output(bus, Port::new(opcode)),
            0x68..=0x6F /* INP  */ => return self.input(bus, Port::new(opcode)),
            0x70        /* RET  */ => return self.resume(bus, true),
            0x71        /* DIS  */ => return self.resume(bus, false),
            0x72        /* LDXA */ => self.load_and_advance(bus, x),
            0x73        /* STXD */ => self.push(bus, x, d),
            0x74        /* ADC  */ => with!(M(X), adc),
            0x75        /* SDB  */ => with!(M(X), sdb),
            0x76        /* SHRC */ => self.shift_right(self.df()),
            0x77        /* SMB  */ => with!(M(X), smb),
            0x78        /* SAV  */ => bus.write(self.r(x), self.registers.t),
            0x79        /* MARK */ => self.mark(bus),
            0x7A        /* REQ  */ => return self.set_q(false),
            0x7B        /* SEQ  */ => return self.set_q(true),
            0x7C        /* ADCI */ => with!(immediate, adc),
            0x7D        /* SDBI */ => with!(immediate, sdb),
            0x7E        /* SHLC */ => self.shift_left(self.df()),
            0x7F        /* SMBI */ => with!(immediate, smb),
            0x80..=0x8F /* GLO  */ => self.set_d(self.r(n) as u8),
            0x90..=0x9F /* GHI  */ => self.set_d((self.r(n) >> 8) as u8),
            0xA0..=0xAF /* PLO  */ => self.modify(n, |r| r & 0xFF00 | u16::from(d)),
            0xB0..=0xBF /* PHI  */ => self.modify(n, |r| r & 0x00FF | u16::from(d) << 8),
            0xC0..=0xCF /* long */ => return Flow::Long,
            0xD0..=0xDF /* SEP  */ => return self.select_pc(n),
            0xE0..=0xEF /* SEX  */ => self.registers.x = n,
            0xF0        /* LDX  */ => with!(M(X), set_d),
            0xF1        /* OR   */ => with!(M(X), or),
            0xF2        /* AND  */ => with!(M(X), and),
            0xF3        /* XOR  */ => with!(M(X), xor),
            0xF4        /* ADD  */ => with!(M(X), add),
            0xF5        /* SD   */ => with!(M(X), sd),
            0xF6        /* SHR  */ => self.shift_right(false),
            0xF7        /* SM   */ => with!(M(X), sm),
            0xF8        /* LDI  */ => with!(immediate, set_d),
            0xF9        /* ORI  */ => with!(immediate, or),
            0xFA        /* ANI  */ => with!(immediate, and),
            0xFB        /* XRI  */ => with!(immediate, xor),
            0xFC        /* ADI  */ => with!(immediate, add),
            0xFD        /* SDI  */ => with!(immediate, sd),
            0xFE        /* SHL  */ => self.shift_left(false),
            0xFF        /* SMI  */ => with!(immediate, sm),
        }
        Flow::Next
    }

    /// The first execute cycle of opcodes C0 to CF. Returns the byte at R(P), for the B register.
    #[inline(always)]
    pub(crate) fn start_long(&mut self, bus: &mut impl Bus, opcode: u8) -> u8 {
        let high = bus.read(self.pc);
        if self.long_action(opcode) != LongAction::Stay {
            self.pc = self.pc.wrapping_add(1);
        }
        high
    }

    /// The second execute cycle of opcodes C0 to CF.
    #[inline(always)]
    pub(crate) fn finish_long(&mut self, bus: &mut impl Bus, opcode: u8, high: u8) -> Flow {
        let low = bus.read(self.pc);
        match self.long_action(opcode) {
            LongAction::Branch => self.pc = u16::from_be_bytes([high, low]),
            LongAction::Skip => self.pc = self.pc.wrapping_add(1),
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
            2 => self.d() == 0,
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
        self.registers.x = Reg::R2;
        self.select_pc(Reg::R1);
        self.registers.ie = false;
        Flow::Next
    }

    /// Any register may be the program counter, though few programs use it as another.
    #[inline(always)]
    pub(crate) fn r(&self, n: Reg) -> u16 {
        if n == self.registers.p {
            cold_path();
            return self.pc;
        }
        self.registers[n]
    }

    #[inline(always)]
    pub(crate) fn modify(&mut self, n: Reg, change: impl FnOnce(u16) -> u16) {
        if n == self.registers.p {
            cold_path();
            self.pc = change(self.pc);
        } else {
            self.registers[n] = change(self.registers[n]);
        }
    }

    #[inline(always)]
    fn select_pc(&mut self, p: Reg) -> Flow {
        let old = std::mem::replace(&mut self.registers.p, p);
        self.registers[old] = self.pc;
        self.pc = self.registers[p];
        Flow::Jump
    }

    /// Returns a register's value, and steps it on.
    #[inline(always)]
    fn advance(&mut self, n: Reg) -> u16 {
        let address = self.r(n);
        self.modify(n, |r| r.wrapping_add(1));
        address
    }

    #[inline(always)]
    fn push(&mut self, bus: &mut impl Bus, n: Reg, byte: u8) {
        bus.write(self.r(n), byte);
        self.modify(n, |r| r.wrapping_sub(1));
    }

    /// Replaces the low byte of R(P) while it still points at the operand,
    /// so a branch whose opcode ends a page lands in the next one.
    #[inline(always)]
    fn short_branch(&mut self, bus: &mut impl Bus, taken: bool) -> Flow {
        let page = self.pc & 0xFF00;
        let low = self.fetch(bus);
        if !taken {
            return Flow::Next;
        }
        self.pc = page | u16::from(low);
        Flow::Jump
    }

    #[inline(always)]
    fn output(&mut self, bus: &mut impl Bus, port: Port) -> Flow {
        let byte = bus.read(self.advance(self.registers.x));
        bus.output(port, byte);
        Flow::Port
    }

    #[inline(always)]
    fn input(&mut self, bus: &mut impl Bus, port: Port) -> Flow {
        self.set_d(bus.input(port));
        bus.write(self.r(self.registers.x), self.d());
        Flow::Port
    }

    /// `RET` and `DIS`. It is the old R(X) that steps on.
    #[inline(always)]
    fn resume(&mut self, bus: &mut impl Bus, ie: bool) -> Flow {
        let x_and_p = bus.read(self.advance(self.registers.x));
        self.registers.x = Reg::new(x_and_p >> 4);
        self.select_pc(Reg::new(x_and_p));
        self.registers.ie = ie;
        Flow::Signal
    }

    /// Pushes through R2, whatever X is.
    #[inline(always)]
    fn mark(&mut self, bus: &mut impl Bus) {
        self.save_x_and_p();
        self.push(bus, Reg::R2, self.registers.t);
        self.registers.x = self.registers.p;
    }

    #[inline(always)]
    fn save_x_and_p(&mut self) {
        self.registers.t = self.registers.x.number() << 4 | self.registers.p.number();
    }

    #[inline(always)]
    fn set_q(&mut self, q: bool) -> Flow {
        if std::mem::replace(&mut self.registers.q, q) == q { Flow::Next } else { Flow::Signal }
    }

    #[inline(always)]
    fn d(&self) -> u8 {
        self.d as u8
    }

    #[inline(always)]
    fn set_d(&mut self, d: u8) {
        self.d = d.into();
    }

    #[inline(always)]
    fn load_and_advance(&mut self, bus: &mut impl Bus, n: Reg) {
        let address = self.advance(n);
        self.set_d(bus.read(address));
    }

    #[inline(always)]
    fn or(&mut self, m: u8) {
        self.set_d(self.d() | m);
    }

    #[inline(always)]
    fn and(&mut self, m: u8) {
        self.set_d(self.d() & m);
    }

    #[inline(always)]
    fn xor(&mut self, m: u8) {
        self.set_d(self.d() ^ m);
    }

    #[inline(always)]
    fn df(&self) -> bool {
        self.registers.df
    }

    #[inline(always)]
    fn shift_right(&mut self, fill: bool) {
        self.registers.df = self.d() & 1 != 0;
        self.set_d(self.d() >> 1 | u8::from(fill) << 7);
    }

    #[inline(always)]
    fn shift_left(&mut self, fill: bool) {
        self.registers.df = self.d() >> 7 != 0;
        self.set_d(self.d() << 1 | u8::from(fill));
    }

    /// The chip's one adder. It subtracts by adding the complement, which is why DF=1 means no borrow.
    #[inline(always)]
    fn sum(&mut self, a: u8, b: u8, carry: bool) {
        let (sum, carry) = a.carrying_add(b, carry);
        self.set_d(sum);
        self.registers.df = carry;
    }

    #[inline(always)]
    fn add(&mut self, m: u8) {
        self.sum(m, self.d(), false);
    }

    #[inline(always)]
    fn adc(&mut self, m: u8) {
        self.sum(m, self.d(), self.df());
    }

    #[inline(always)]
    fn sd(&mut self, m: u8) {
        self.sum(m, !self.d(), true);
    }

    #[inline(always)]
    fn sdb(&mut self, m: u8) {
        self.sum(m, !self.d(), self.df());
    }

    #[inline(always)]
    fn sm(&mut self, m: u8) {
        self.sum(!m, self.d(), true);
    }

    #[inline(always)]
    fn smb(&mut self, m: u8) {
        self.sum(!m, self.d(), self.df());
    }
}

/// What a three-cycle instruction does about the two bytes after it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum LongAction {
    Branch,
    Skip,
    Stay,
}
