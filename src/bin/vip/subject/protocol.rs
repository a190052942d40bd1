//! The line protocol of `--exec`, which `docs/protocol.md` defines.

use cosmac_vip::machine::Keys;
use cosmac_vip::validate::{Fault, FaultKind, Row, Screen, Subject};

use super::Exec;
use super::process::Process;

/// A subject in a process of its own, which is started again after a crash.
pub struct Live<'a> {
    exec: &'a Exec,
    process: Option<Process<'a>>,
}

impl<'a> Live<'a> {
    pub(super) fn new(exec: &'a Exec) -> Self {
        Self { exec, process: None }
    }

    /// Asks, and reads the answer. A subject that cannot be understood is out of step, so it is ended.
    fn ask<T>(&mut self, question: &str, read: impl FnOnce(&str) -> Result<T, Fault>) -> Result<T, Fault> {
        let answer = self.process()?.ask(question).and_then(|answer| match answer.split_at_checked("error".len()) {
            Some(("error", reason)) => Err(Fault::refused(reason.trim_start_matches(':'))),
            _ => read(&answer),
        });
        if answer.as_ref().is_err_and(|fault| fault.kind != FaultKind::Refused) {
            self.process = None;
        }
        answer
    }

    /// As [`ask`](Self::ask), for a question that may be answered with `?`.
    fn offer<T>(
        &mut self,
        question: &str,
        expected: &str,
        read: impl FnOnce(&str) -> Option<T>,
    ) -> Result<Option<T>, Fault> {
        self.ask(question, |answer| {
            let rubbish = || {
                Fault::new(FaultKind::Garbled, format_args!("`{question}` expects {expected} or ?, and got: {answer}"))
            };
            if answer == "?" { Ok(None) } else { read(answer).map(Some).ok_or_else(rubbish) }
        })
    }

    fn tell(&mut self, command: &str) -> Result<bool, Fault> {
        Ok(self.offer(command, "ok", |answer| answer.eq_ignore_ascii_case("ok").then_some(()))?.is_some())
    }

    fn process(&mut self) -> Result<&mut Process<'a>, Fault> {
        let exec = self.exec;
        let process = match self.process.take() {
            Some(process) => process,
            // `Exec::check` reports both of these.
            None if exec.interrupt.has_come() => return Err(Fault::new(FaultKind::Hung, "interrupted")),
            None => Process::start(exec)
                .map_err(|error| Fault::new(FaultKind::Crashed, exec.refusal.get_or_init(|| error.to_string())))?,
        };
        Ok(self.process.insert(process))
    }
}

impl Subject for Live<'_> {
    fn load(&mut self, program: &[u8]) -> Result<Row, Fault> {
        let hex: String = program.iter().map(|byte| format!("{byte:02X}")).collect();
        self.ask(&format!("load {hex}"), str::parse)
    }

    fn step(&mut self, keys: Keys) -> Result<Row, Fault> {
        self.ask(&format!("step {:04X}", keys.0), str::parse)
    }

    fn tick(&mut self) -> Result<(), Fault> {
        self.tell("tick").map(drop)
    }

    fn screen(&mut self) -> Result<Option<Screen>, Fault> {
        self.offer("screen", "2048 binary or 512 hex digits", |answer| {
            let radix = if answer.len() == 2048 { 2 } else { 16 };
            numbers(answer, if radix == 2 { 64 } else { 16 }, radix)?.try_into().ok()
        })
    }

    fn memory(&mut self, address: u16, len: u16) -> Result<Option<Vec<u8>>, Fault> {
        self.offer(&format!("memory {address:04X} {len:04X}"), &format!("{len} bytes in hex"), |answer| {
            let bytes = numbers(answer, 2, 16).filter(|bytes| bytes.len() == usize::from(len))?;
            Some(bytes.into_iter().map(|byte| byte as u8).collect())
        })
    }

    fn poke(&mut self, address: u16, byte: u8) -> Result<bool, Fault> {
        self.tell(&format!("poke {address:04X} {byte:02X}"))
    }
}

/// A run of digits, as numbers of so many digits each.
fn numbers(text: &str, width: usize, radix: u32) -> Option<Vec<u64>> {
    let digit =
        |number: u64, &digit: &u8| Some(number * u64::from(radix) + u64::from(char::from(digit).to_digit(radix)?));
    let number = |digits: &[u8]| digits.iter().try_fold(0, digit).filter(|_| digits.len() == width);
    text.as_bytes().chunks(width).map(number).collect()
}
