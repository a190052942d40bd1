//! Whether a program fits in memory, and what it lies on top of.

use anyhow::{Result, bail};
use cosmac_vip::chip8::{Area, Layout};
use cosmac_vip::machine::{Config, Limit, RamSize};
use cosmac_vip::program::Program;
use cosmac_vip::session::Session;

use crate::report::warning;

/// Checked before the firmware is looked for, so that nobody fetches it for a program that cannot run.
pub(super) fn ensure_fits(name: &str, program: &Program, config: Config) -> Result<()> {
    let span = program.span();
    let way_out = match RamSize::holding(span.end) {
        Some(ram) if ram <= config.ram => return Ok(()),
        Some(ram) if ram > RamSize::default() && program.kind().needs_interpreter() => {
            format!("A CHIP-8 program this large is probably for XO-CHIP; if it is for a VIP, add --ram {ram}")
        }
        Some(ram) => format!("Add --ram {ram}"),
        None => "No VIP has more than 32K".to_owned(),
    };
    bail!(
        "{name} does not fit in RAM: its {} bytes would fill {:04X}-{:04X}, and {} ends at {:04X}. {way_out}",
        span.len(),
        span.start,
        span.end - 1,
        config.ram,
        config.ram.bytes() - 1
    )
}

/// A program that loads above its usual address is reached by a jump, if there is room for one and it can reach.
pub(super) fn warn_if_unreachable(name: &str, program: &Program) {
    let (kind, address) = (program.kind(), program.address());
    let (jump_len, reach) = if kind.needs_interpreter() { (2, 0xFFF) } else { (3, u16::MAX) };
    if (kind.origin() + 1..kind.origin() + jump_len).contains(&address) || address > reach {
        warning(format_args!("{name} loads at {address:04X}, and no jump from {:04X} can lead there", kind.origin()));
    }
}

pub(super) fn warn_of_overlap(name: &str, program: &Program, session: &Session, interpreter_len: usize) {
    if !program.kind().needs_interpreter() {
        return;
    }
    // Which layout the firmware chooses is seen by letting a copy start up.
    let mut started = session.clone();
    let has_started = started.next_instruction(Limit::Frames(2)).is_some();
    let layout =
        if has_started { Layout::of(started.machine()) } else { Layout::with_ram(session.machine().config().ram) };
    let span = program.span();
    let areas = Area::ALL.into_iter().map(|area| (area.to_string(), layout.area(area)));
    let overlapped: Vec<String> = std::iter::once(("interpreter".to_owned(), 0..=interpreter_len as u16 - 1))
        .chain(areas)
        .filter(|(_, area)| span.start <= usize::from(*area.end()) && usize::from(*area.start()) < span.end)
        .map(|(what, area)| format!("the {what} ({:04X}-{:04X})", area.start(), area.end()))
        .collect();
    if !overlapped.is_empty() {
        warning(format_args!(
            "{name} fills {:04X}-{:04X}, which overlaps {}. It runs as it would on a VIP, and may go wrong",
            span.start,
            span.end - 1,
            overlapped.join(", ")
        ));
    }
}
