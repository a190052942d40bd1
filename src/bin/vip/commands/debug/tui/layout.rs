//! Where the panes go. Everything fits 80x24, and what room there is beyond that is shared out.

use cosmac_vip::debug::Level;
use ratatui::Frame;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, Borders, Clear, Paragraph, Wrap};

use super::{Interface, panes};

pub(super) const PROMPT: &str = "(vip) ";

const SMALLEST: (u16, u16) = (80, 24);

/// From this size up, a pixel of the picture is half a character, and not a dot of one.
const ROOMY: (u16, u16) = (112, 34);

const REGISTERS_WIDTH: u16 = 23;
const BEAM_WIDTH: u16 = 26;

pub(super) fn draw(frame: &mut Frame<'_>, interface: &mut Interface<'_>) {
    let area = frame.area();
    let [status, body, prompt] = Layout::vertical([Length(1), Fill(1), Length(1)]).areas(area);
    let console = if area.width < SMALLEST.0 || area.height < SMALLEST.1 {
        let [notice, console] = Layout::vertical([Length(2), Fill(1)]).areas(body);
        let text = format!("The panes need a terminal of {}x{}. Commands still work.", SMALLEST.0, SMALLEST.1);
        frame.render_widget(Paragraph::new(text).wrap(Wrap { trim: true }), notice);
        console
    } else {
        draw_panes(frame, interface, body, area.width >= ROOMY.0 && area.height >= ROOMY.1)
    };
    draw_status(frame, interface, status);
    draw_console(frame, interface, console, body);
    draw_prompt(frame, interface, prompt);
}

/// Returns the room that is left for the console.
fn draw_panes(frame: &mut Frame<'_>, interface: &Interface<'_>, area: Rect, is_roomy: bool) -> Rect {
    let debugger = &interface.desk.debugger;
    let (screen_width, top_height) = if is_roomy { (64, 17) } else { (32, 9) };
    let spare = area.height.saturating_sub(top_height + 13);
    let heights = [Length(top_height), Length(6 + spare / 2), Length(3 + spare / 4), Fill(1)];
    let [top, code, data, console] = Layout::vertical(heights).areas(area);

    let widths = [Length(screen_width), Length(REGISTERS_WIDTH), Fill(1)];
    let [screen, chip8, cpu] = Layout::horizontal(widths).spacing(1).areas(top);
    let [chip8_code, cpu_code, stack] = Layout::horizontal([Fill(30), Fill(25), Fill(23)]).spacing(1).areas(code);
    let [memory, beam] = Layout::horizontal([Fill(1), Length(BEAM_WIDTH)]).spacing(1).areas(data);
    let title = |text: &'static str, level| Span::styled(text, if debugger.level() == level { ACTIVE } else { TITLE });

    pane(frame, screen, "Screen", |_| panes::screen(&debugger.picture(), is_roomy));
    pane(frame, chip8, "CHIP-8 registers", |room| panes::registers(debugger, Level::Chip8, room));
    pane(frame, cpu, "1802 registers", |room| panes::registers(debugger, Level::Cpu, room));
    pane(frame, chip8_code, title("CHIP-8", Level::Chip8), |room| panes::code(debugger, Level::Chip8, room));
    pane(frame, cpu_code, title("1802", Level::Cpu), |room| panes::code(debugger, Level::Cpu, room));
    pane(frame, stack, "Call stack", |room| panes::stack(debugger, room));
    pane(frame, memory, "Memory", |room| panes::memory(debugger, room));
    pane(frame, beam, "Beam", |room| panes::beam(debugger, room));
    console
}

const TITLE: Style = Style::new().cyan().not_dim();
const ACTIVE: Style = Style::new().cyan().not_dim().bold().reversed();

/// Draws a rule with a title, and under it the lines that `fill` makes for the room that is left.
fn pane<'a>(frame: &mut Frame<'_>, area: Rect, title: impl Into<Span<'a>>, fill: impl FnOnce(Rect) -> Vec<Line<'a>>) {
    let title = Line::from(vec!["─ ".into(), title.into().patch_style(TITLE), " ".into()]);
    let block = Block::new().borders(Borders::TOP).border_style(Style::new().dim()).title(title);
    let lines = fill(block.inner(area));
    frame.render_widget(Paragraph::new(lines).block(block), area);
}

fn draw_status(frame: &mut Frame<'_>, interface: &Interface<'_>, area: Rect) {
    let debugger = &interface.desk.debugger;
    let (cycle, state) = (debugger.machine().cycle(), if debugger.is_moving() { "Running" } else { "Stopped" });
    let clock = format!(" {state}  frame {}  cycle {cycle} ", cycle.frames());
    let [left, right] = Layout::horizontal([Fill(1), Length(clock.len() as u16)]).areas(area);
    let title = format!(" {}", interface.desk.title.replace(char::is_control, " "));
    frame.render_widget(Paragraph::new(title).style(Style::new().reversed()), left);
    frame.render_widget(Paragraph::new(clock).style(Style::new().reversed()), right);
}

/// A long answer grows upwards over the other panes, until the next command.
fn draw_console(frame: &mut Frame<'_>, interface: &mut Interface<'_>, least: Rect, most: Rect) {
    let wanted = interface.console.wanted_rows(least.width.into()) + 1;
    let height = wanted.clamp(least.height.into(), most.height.max(least.height).into()) as u16;
    let area = Rect { y: least.bottom() - height, height, ..least };
    let (rows, has_more) = interface.console.view(area.width.into(), height.saturating_sub(1).into());
    let hint = match () {
        () if has_more => "PgDn more  PgUp back  Esc close",
        () if height > least.height => "Esc close",
        () if interface.desk.debugger.is_moving() => "Esc stop  Tab speed",
        () => "F1 help  F5 continue  F6 back  F7 step  F8 next",
    };
    frame.render_widget(Clear, area);
    pane(frame, area, hint, |_| rows);
}

fn draw_prompt(frame: &mut Frame<'_>, interface: &Interface<'_>, area: Rect) {
    if interface.desk.debugger.is_moving() {
        let text = match (interface.desk.debugger.is_playing(), interface.is_at_full_speed) {
            (true, true) => "At full speed. Keys go to the keypad.",
            (true, false) => "In real time. Keys go to the keypad.",
            (false, _) => "On its way.",
        };
        return frame.render_widget(Line::styled(text, Style::new().dim()), area);
    }
    let before = Line::from(vec![Span::styled(PROMPT, Style::new().bold()), interface.prompt.before.as_str().into()]);
    let cursor = u16::try_from(before.width()).unwrap_or(u16::MAX);
    let hidden = cursor.saturating_sub(area.width.saturating_sub(1));
    frame.render_widget(Paragraph::new(before + Span::raw(&interface.prompt.after)).scroll((0, hidden)), area);
    frame.set_cursor_position((area.x + (cursor - hidden), area.y));
}
