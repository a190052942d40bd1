//! Which instruction set a line is in, and so what kind of program the source is.

use super::Pass;
use crate::asm::encode::{Call, Cpu};
use crate::asm::error::Fault;
use crate::asm::expression::Operand;
use crate::asm::token::Token;
use crate::program::Kind;

/// The instruction sets that a pass has met.
#[derive(Default)]
pub(super) struct Sets {
    /// In the order of their first use.
    used: Vec<Cpu>,
    /// Those of the whole source, as the pass before found them.
    earlier: Vec<Cpu>,
    /// That of the last `CPU` line.
    chosen: Option<Cpu>,
    /// That of the last instruction, unless a routine may have ended there.
    running: Option<Cpu>,
    is_after_skip: bool,
    /// Where the last instruction runs on to, if it is CHIP-8 and no label has come since.
    pub chip8_runs_to: Option<usize>,
}

impl Sets {
    pub fn next_pass(self) -> Self {
        Self { earlier: self.used, ..Self::default() }
    }

    pub fn is_settled(&self) -> bool {
        self.used == self.earlier
    }

    /// Where a source starts if it has no `ORG`.
    pub fn origin(&self) -> u16 {
        if self.used.first() == Some(&Cpu::Cdp1802) { 0 } else { self.kind(Kind::Chip8.origin()).origin() }
    }

    /// What a source is for, given its lowest address.
    pub fn kind(&self, address: u16) -> Kind {
        match self.used[..] {
            [] if address < Kind::Chip8.origin() => Kind::Cdp1802,
            [Cpu::Cdp1802] => Kind::Cdp1802,
            _ if address == 0 && self.used.contains(&Cpu::Cdp1802) => Kind::Image,
            _ if self.used.contains(&Cpu::Chip8x) => Kind::Chip8x,
            _ => Kind::Chip8,
        }
    }

    pub fn choose(&mut self, cpu: Cpu) {
        self.chosen = Some(cpu);
        self.note(cpu);
    }

    fn note(&mut self, cpu: Cpu) {
        if !self.used.contains(&cpu) {
            self.used.push(cpu);
        }
    }

    /// The set that a line is in, of those that it would fit.
    fn pick(&mut self, call: Call<'_>, fitting: &[Cpu]) -> Result<Cpu, Fault> {
        let &first = fitting.first().ok_or_else(|| call.misfit())?;
        match self.chosen {
            Some(chosen) if fitting.contains(&chosen) => Ok(chosen),
            Some(chosen) => {
                let (chosen, needed) = (chosen.name(), first.name());
                let message = format!("this is not an instruction of `CPU {chosen}`; put `CPU {needed}` before it");
                Err(Fault::at(call.token, message))
            }
            None if fitting == Cpu::ALL => self.pick_for_return(call),
            // One CHIP-8X instruction makes it a CHIP-8X program throughout.
            None if first == Cpu::Chip8 && self.earlier.contains(&Cpu::Chip8x) => {
                self.note(first);
                Ok(Cpu::Chip8x)
            }
            None => {
                self.note(first);
                Ok(first)
            }
        }
    }

    /// `RET` is the one line that both sets have.
    fn pick_for_return(&self, call: Call<'_>) -> Result<Cpu, Fault> {
        match (self.running, &self.earlier[..]) {
            (Some(cpu), _) => Ok(cpu),
            (None, [Cpu::Cdp1802]) => Ok(Cpu::Cdp1802),
            (None, all) if !all.contains(&Cpu::Cdp1802) => Ok(Cpu::Chip8),
            _ => Err(Fault::at(
                call.token,
                "this could be the 1802's or CHIP-8's; say which with `CPU 1802` or `CPU chip8`",
            )),
        }
    }
}

impl Pass<'_, '_> {
    pub(super) fn instruction(&mut self, mnemonic: &str, token: &Token, operands: &[Operand<'_>]) -> Result<(), Fault> {
        let call = Call { token, mnemonic, operands };
        let fitting = call.cpus(self.context());
        let cpu = self.sets.pick(call, &fitting)?;
        let is_run_into = self.sets.chosen.is_none() && self.sets.chip8_runs_to == Some(self.image.here);
        if cpu == Cpu::Cdp1802 && is_run_into {
            let why = "this is 1802 code, and the CHIP-8 before it runs on into it; if it starts a routine, label it";
            self.warn(Fault::at(token, why));
        }
        let encoded = cpu.encode(call, self.context());
        let (instruction, bytes) = self.tolerate(encoded)?.unzip();
        self.entries.last_mut().into_iter().for_each(|entry| entry.instruction = instruction);

        // CHIP-8 often skips over a jump to reach its `RET`.
        let ends_routine = instruction.is_some_and(|it| it.can_end_routine()) && !self.sets.is_after_skip;
        self.sets.is_after_skip = instruction.is_some_and(|it| it.is_skip());
        self.sets.running = (!ends_routine).then_some(cpu);
        self.sets.chip8_runs_to = (!ends_routine && cpu != Cpu::Cdp1802).then_some(self.image.here + 2);
        self.emit(bytes.unwrap_or_else(|| vec![0; cpu.size(mnemonic)]), token)
    }
}
