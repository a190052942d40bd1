//! What each pane shows, given the room that it has.

use cosmac_vip::debug::{Debugger, Level, Register};
use cosmac_vip::machine::{Frame, Pad};
use ratatui::layout::Rect;
use ratatui::style::{Style, Stylize};
use ratatui::text::{Line, Span};

/// Reversed as well as coloured, so that it shows on any terminal.
const CHANGED: Style = Style::new().yellow().bold().reversed();

const LINES_IN_FRAME: usize = 262;
const PICTURE_LINES: std::ops::Range<usize> = 80..208;

/// 32 rows of pixels, each lit if any of its four scan lines is: as half blocks, or else as Braille dots.
pub(super) fn screen(frame: &Frame, is_large: bool) -> Vec<Line<'static>> {
    let is_lit = |x: usize, row: usize| (0..4).any(|line| frame.is_lit(x, 4 * row + line));
    let block = |x: usize, y: usize| {
        [' ', '▀', '▄', '█'][usize::from(is_lit(x, 2 * y)) + 2 * usize::from(is_lit(x, 2 * y + 1))]
    };
    let braille = |x: usize, y: usize| {
        const DOTS: [(usize, usize); 8] = [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3)];
        let bits = DOTS.iter().rev().fold(0, |bits, (dx, dy)| bits << 1 | u32::from(is_lit(2 * x + dx, 4 * y + dy)));
        char::from_u32(0x2800 + bits).filter(|_| bits != 0).unwrap_or(' ')
    };
    if is_large {
        (0..16).map(|y| (0..64).map(|x| block(x, y)).collect::<String>().into()).collect()
    } else {
        (0..8).map(|y| (0..32).map(|x| braille(x, y)).collect::<String>().into()).collect()
    }
}

/// In columns: of sixteen if there is the height, else of eight.
pub(super) fn registers(debugger: &Debugger, level: Level, room: Rect) -> Vec<Line<'static>> {
    let registers = debugger.registers(level);
    if registers.is_empty() {
        return vec!["none: this is 1802 code".dim().into()];
    }
    let rows = if room.height >= 16 { 16 } else { 8 };
    let gap = if room.width > 24 || level == Level::Chip8 || rows == 16 { "  " } else { " " };
    let cell = |Register { name, value, has_changed, .. }: &Register| {
        let is_marked = *has_changed && !debugger.is_moving();
        [
            format!("{name:2} ").dim(),
            Span::styled(value.clone(), if is_marked { CHANGED } else { Style::new() }),
            gap.into(),
        ]
    };
    (0..rows).map(|row| registers.iter().skip(row).step_by(rows).flat_map(cell).collect()).collect()
}

pub(super) fn code(debugger: &Debugger, level: Level, room: Rect) -> Vec<Line<'static>> {
    let (present, mut rows, mut present_row) = (debugger.address(level), Vec::new(), 0);
    for line in debugger.listing(level, room.height) {
        rows.extend(debugger.symbols().label_at(line.address).map(|label| Line::from(format!("{label}:").green())));
        let is_present = Some(line.address) == present;
        let marker = if debugger.has_breakpoint(line.address) { "*".red().bold() } else { " ".into() };
        let (arrow, width) = (if is_present { '>' } else { ' ' }, if level == Level::Chip8 { 4 } else { 6 });
        let text = format!("{arrow}{:04X} {:width$} {}", line.address, line.bytes, line.text);
        let style = match (is_present, debugger.level() == level) {
            (true, true) => Style::new().reversed(),
            (true, false) => Style::new().bold(),
            (false, _) => Style::new(),
        };
        present_row = if is_present { rows.len() } else { present_row };
        rows.push(Line::from(vec![marker, Span::styled(text, style)]));
    }
    // Labels take rows too, and must not push the present instruction out.
    rows.split_off(present_row.saturating_sub(usize::from(room.height) / 2))
}

pub(super) fn stack(debugger: &Debugger, room: Rect) -> Vec<Line<'static>> {
    let (mut calls, height) = (debugger.backtrace(), usize::from(room.height).max(1));
    if calls.len() > height {
        let hidden = calls.split_off(height - 1).len();
        calls.push(format!("and {hidden} more"));
    }
    calls.into_iter().map(Line::from).collect()
}

pub(super) fn memory(debugger: &Debugger, room: Rect) -> Vec<Line<'static>> {
    let (focus, across) = (debugger.focus(), if room.width >= 101 { 32 } else { 16 });
    let byte = |address: u16| {
        let style = if address == focus { Style::new().bold().underlined() } else { Style::new() };
        [" ".into(), Span::styled(format!("{:02X}", debugger.peek(address)), style)]
    };
    let row = |row: u16| {
        let first = (focus - focus % across).wrapping_add(row.wrapping_mul(across));
        let bytes = (0..across).flat_map(|offset| byte(first + offset));
        [format!("{first:04X}:").dim()].into_iter().chain(bytes).collect()
    };
    (0..room.height).map(row).collect()
}

/// The frame from top to bottom, drawn from left to right, with the picture's lines thick.
pub(super) fn beam(debugger: &Debugger, room: Rect) -> Vec<Line<'static>> {
    let (machine, width) = (debugger.machine(), usize::from(room.width));
    let beam = machine.beam();
    let mark = |x: usize| match x * LINES_IN_FRAME / width {
        _ if x == usize::from(beam.line) * width / LINES_IN_FRAME => "█".yellow(),
        line if PICTURE_LINES.contains(&line) => "━".into(),
        _ => "─".dim(),
    };
    let keys: String = machine.keys(Pad::Main).iter().map(|key| format!(" {key}")).collect();
    vec![
        format!("line {}+{} {}", beam.line, beam.position, debugger.beam_phase()).into(),
        (0..width).map(mark).collect(),
        format!("keys down:{}", if keys.is_empty() { " none" } else { &keys }).into(),
    ]
}
