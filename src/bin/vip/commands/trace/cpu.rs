//! The 1802's level of a trace: a row for each instruction, interrupt and DMA cycle, with the
//! registers before it.

use std::convert::Infallible;
use std::fmt::Display;
use std::io::Write;

use cosmac_vip::cdp1802::{Instruction, Reg, State};
use cosmac_vip::machine::{Cycles, Machine, Observer, Stop};
use cosmac_vip::session::Session;

use super::Format;
use crate::lookout::Lookout;

pub(super) const TSV_HEADER: &str = "cycle\tevent\taddress\tbytes\ttext\td\tdf\tp\tx\tt\tie\tq\t\
    r0\tr1\tr2\tr3\tr4\tr5\tr6\tr7\tr8\tr9\tra\trb\trc\trd\tre\trf";

/// What a machine cycle begins.
enum Event {
    Fetch(Instruction),
    Dma([u8; 1]),
    Interrupt,
}

impl Event {
    /// That of the coming cycle, and its address.
    fn coming(machine: &Machine) -> Option<(Self, u16)> {
        let read = |address| machine.read(address);
        let (pc, r0) = (machine.registers().pc(), machine.registers()[Reg::R0]);
        match machine.cpu().state() {
            State::Fetch => Some((Self::Fetch(Instruction::at(pc, read)), pc)),
            State::DmaOut => Some((Self::Dma([read(r0)]), r0)),
            State::Interrupt => Some((Self::Interrupt, pc)),
            State::Execute | State::ExecuteLong | State::Idle | State::DmaIn => None,
        }
    }

    /// Its kind, its bytes and its disassembly.
    fn parts(&self) -> (&str, &[u8], &dyn Display) {
        match self {
            Self::Fetch(instruction) => ("fetch", instruction.bytes(), instruction),
            Self::Dma(byte) => ("dma", byte, &"DMA OUT"),
            Self::Interrupt => ("interrupt", &[], &"INTERRUPT"),
        }
    }
}

pub(super) fn trace(session: &mut Session, end: Cycles, lookout: &mut Lookout, format: Format, out: &mut Vec<u8>) {
    let script = session.script().clone();
    script.play(session.machine_mut(), end, |machine, until| {
        while machine.cycle() < until {
            if let Some((event, address)) = Event::coming(machine) {
                write_row(Line(out), format, machine, &event, address);
            }
            if machine.step().is_some() && machine.ended_instruction() {
                _ = lookout.instruction(machine);
            }
        }
        Stop::<Infallible>::Limit
    });
}

fn write_row(mut line: Line<'_>, format: Format, machine: &Machine, event: &Event, address: u16) {
    let (cycle, registers, (kind, bytes, text)) = (machine.cycle().0, machine.registers(), event.parts());
    let (p, x) = (registers.p.number(), registers.x.number());
    let [df, ie, q] = [registers.df, registers.ie, registers.q].map(u8::from);
    let (d, t, r) = (registers.d, registers.t, registers.r.into_iter().zip(0_u8..));
    match format {
        Format::Tsv => {
            line.decimal("", cycle).text("\t").text(kind).upper::<4>("\t", address).text("\t");
            bytes.iter().for_each(|&byte| _ = line.upper::<2>("", byte));
            line.text("\t").display(text).upper::<2>("\t", d).upper::<1>("\t", df).upper::<1>("\t", p);
            line.upper::<1>("\t", x).upper::<2>("\t", t).upper::<1>("\t", ie).upper::<1>("\t", q);
            r.for_each(|(value, _)| _ = line.upper::<4>("\t", value));
        }
        Format::Jsonl => {
            line.decimal(r#"{"cycle":"#, cycle).text(r#","event":""#).text(kind);
            line.decimal(r#"","address":"#, address).text(r#","bytes":["#);
            bytes.iter().zip(["", ",", ","]).for_each(|(&byte, comma)| _ = line.decimal(comma, byte));
            line.text(r#"],"text":""#).display(text).decimal(r#"","d":"#, d).decimal(r#","df":"#, df);
            line.decimal(r#","p":"#, p).decimal(r#","x":"#, x).decimal(r#","t":"#, t);
            line.decimal(r#","ie":"#, ie).decimal(r#","q":"#, q);
            r.for_each(|(value, n)| _ = line.lower::<1>(r#","r"#, n).decimal(r#"":"#, value));
            line.text("}");
        }
        Format::Cadmium => {
            r.for_each(|(value, n)| _ = line.upper::<1>("R", n).lower::<4>(":", value).text(" "));
            line.lower::<2>("D:", d).lower::<1>(" DF:", df).lower::<1>(" P:", p).lower::<1>(" X:", x);
            line.lower::<2>(" T:", t).lower::<1>(" IE:", ie).lower::<1>(" Q:", q);
            line.lower::<4>(" PC:", registers.pc()).text(" O:");
            bytes.iter().for_each(|&byte| _ = line.lower::<2>("", byte));
            line.decimal(" ; ", cycle).text(" ").display(text);
        }
    }
    line.text("\n");
}

/// Appends numbers, each after its label, several times faster than `write!` would.
struct Line<'a>(&'a mut Vec<u8>);

impl Line<'_> {
    #[inline(always)]
    fn text(&mut self, text: &str) -> &mut Self {
        self.0.extend_from_slice(text.as_bytes());
        self
    }

    fn display(&mut self, text: &dyn Display) -> &mut Self {
        // Writing to memory cannot fail.
        _ = write!(self.0, "{text}");
        self
    }

    #[inline(always)]
    fn decimal(&mut self, label: &str, number: impl itoa::Integer) -> &mut Self {
        self.text(label).text(itoa::Buffer::new().format(number))
    }

    #[inline(always)]
    fn upper<const DIGITS: usize>(&mut self, label: &str, number: impl Into<usize>) -> &mut Self {
        self.text(label).hex::<DIGITS>(number.into(), b"0123456789ABCDEF")
    }

    #[inline(always)]
    fn lower<const DIGITS: usize>(&mut self, label: &str, number: impl Into<usize>) -> &mut Self {
        self.text(label).hex::<DIGITS>(number.into(), b"0123456789abcdef")
    }

    #[inline(always)]
    fn hex<const DIGITS: usize>(&mut self, number: usize, alphabet: &[u8; 16]) -> &mut Self {
        let digits: [u8; DIGITS] = std::array::from_fn(|place| alphabet[number >> (4 * (DIGITS - 1 - place)) & 0xF]);
        self.0.extend_from_slice(&digits);
        self
    }
}
