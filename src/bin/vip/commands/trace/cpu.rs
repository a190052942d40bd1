//! The 1802's level of a trace: a row for each instruction, interrupt and DMA cycle, with the
//! registers before it.

use std::io::{self, Write};

use cosmac_vip::cdp1802::{Instruction, Reg, State};
use cosmac_vip::machine::{Cycles, Limit, Machine, Stop};
use cosmac_vip::session::Session;

use super::Format;
use crate::lookout::Lookout;

pub(super) const TSV_HEADER: &str = "cycle\tevent\taddress\tbytes\ttext\td\tdf\tp\tx\tt\tie\tq\t\
    r0\tr1\tr2\tr3\tr4\tr5\tr6\tr7\tr8\tr9\tra\trb\trc\trd\tre\trf";

/// What the coming machine cycle begins.
struct Event {
    kind: &'static str,
    address: u16,
    bytes: Vec<u8>,
    text: String,
}

impl Event {
    fn coming(machine: &Machine) -> Option<Self> {
        let read = |address: u16| machine.peek(address | u16::from(machine.is_reset_latched()) << 15);
        let (pc, r0) = (machine.registers().pc(), machine.registers()[Reg::R0]);
        Some(match machine.cpu().state() {
            State::Fetch => {
                let instruction = Instruction::at(pc, read);
                Self { kind: "fetch", address: pc, bytes: instruction.bytes().to_vec(), text: instruction.to_string() }
            }
            State::DmaOut => Self { kind: "dma", address: r0, bytes: vec![read(r0)], text: "DMA OUT".to_owned() },
            State::Interrupt => {
                Self { kind: "interrupt", address: pc, bytes: Vec::new(), text: "INTERRUPT".to_owned() }
            }
            State::Execute | State::ExecuteLong | State::Idle | State::DmaIn => return None,
        })
    }
}

pub(super) fn trace(
    session: &mut Session,
    end: Cycles,
    lookout: &mut Lookout,
    format: Format,
    out: &mut Vec<u8>,
) -> io::Result<()> {
    let script = session.script().clone();
    let stop = script.play(session.machine_mut(), end, |machine, until| {
        while machine.cycle() < until {
            if let Some(Err(error)) = Event::coming(machine).map(|event| write_row(out, format, machine, &event)) {
                return Stop::Observer(error);
            }
            machine.run(Limit::Cycles(Cycles(1)), lookout);
        }
        Stop::Limit
    });
    if let Stop::Observer(error) = stop { Err(error) } else { Ok(()) }
}

fn write_row(out: &mut Vec<u8>, format: Format, machine: &Machine, event: &Event) -> io::Result<()> {
    let (cycle, registers, Event { kind, address, text, .. }) = (machine.cycle(), machine.registers(), event);
    let (d, p, x, t) = (registers.d, registers.p.number(), registers.x.number(), registers.t);
    let [df, ie, q] = [registers.df, registers.ie, registers.q].map(u8::from);
    let bytes: String = event.bytes.iter().map(|byte| format!("{byte:02X}")).collect();
    let mut r = registers.r.into_iter().enumerate();
    match format {
        Format::Tsv => {
            write!(
                out,
                "{cycle}\t{kind}\t{address:04X}\t{bytes}\t{text}\t{d:02X}\t{df}\t{p:X}\t{x:X}\t{t:02X}\t{ie}\t{q}"
            )?;
            r.try_for_each(|(_, value)| write!(out, "\t{value:04X}"))?;
            writeln!(out)
        }
        Format::Jsonl => {
            write!(
                out,
                r#"{{"cycle":{cycle},"event":"{kind}","address":{address},"bytes":{:?},"text":"{text}""#,
                event.bytes
            )?;
            write!(out, r#","d":{d},"df":{df},"p":{p},"x":{x},"t":{t},"ie":{ie},"q":{q}"#)?;
            r.try_for_each(|(n, value)| write!(out, r#","r{n:x}":{value}"#))?;
            writeln!(out, "}}")
        }
        Format::Cadmium => {
            r.try_for_each(|(n, value)| write!(out, "R{n:X}:{value:04x} "))?;
            write!(out, "D:{d:02x} DF:{df} P:{p:x} X:{x:x} T:{t:02x} IE:{ie} Q:{q} ")?;
            writeln!(out, "PC:{:04x} O:{} ; {cycle} {text}", registers.pc(), bytes.to_lowercase())
        }
    }
}
