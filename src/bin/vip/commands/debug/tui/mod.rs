//! The full-screen interface: its keys and its clock. `layout` and `panes` draw it.

mod console;
mod layout;
mod panes;
mod prompt;
mod terminal;

use std::collections::VecDeque;
use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use anyhow::Result;
use cosmac_vip::debug::Reply;
use cosmac_vip::machine::Cycles;
use ratatui::crossterm::event::{Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};
use ratatui::style::Style;

use super::desk::Desk;
use super::monitor::{Metronome, TICK};
use crate::keymap::{HostKey, Keymap, PadKey};
use crate::report::Outcome;
use console::Console;
use prompt::Prompt;
use terminal::FullScreen;

/// A terminal never says that a key was let go, so a press lasts this long, or until auto-repeat renews it.
const PRESS: Cycles = Cycles::from_frames(8);

/// Every other frame is enough for a terminal, which may be at the end of a slow line.
const BETWEEN_DRAWS: Duration = Duration::from_millis(30);

/// A step is over within this many frames, and is not made to wait for the clock.
const HEAD_START: u32 = 4;

const FUNCTION_KEYS: [(u8, &str); 5] = [(1, "help"), (5, "continue"), (6, "reverse-step"), (7, "step"), (8, "next")];

struct Interface<'a> {
    desk: &'a mut Desk,
    keymap: Keymap,
    prompt: Prompt,
    console: Console,
    /// Keys that were typed while the machine was on its way to a set moment.
    typed_ahead: VecDeque<KeyEvent>,
    is_at_full_speed: bool,
    has_quit: bool,
}

pub(super) fn run(desk: &mut Desk, keymap: Keymap) -> Result<Outcome> {
    let mut screen = FullScreen::enter()?;
    let (prompt, mut console) = (Prompt::default(), Console::default());
    console.print(&desk.debugger.location(), Style::new());
    let mut interface = Interface {
        desk,
        keymap,
        prompt,
        console,
        typed_ahead: VecDeque::new(),
        is_at_full_speed: false,
        has_quit: false,
    };
    let (mut metronome, mut drawn, mut is_stale) = (Metronome::new(), Instant::now() - BETWEEN_DRAWS, true);
    let events = terminal::events();
    while !interface.has_quit && !interface.desk.signals.must_end() && io::stdout().is_terminal() {
        if metronome.take_tick() {
            is_stale |= interface.tick();
        }
        while !interface.desk.debugger.is_moving()
            && let Some(key) = interface.typed_ahead.pop_front()
        {
            interface.take_key(key, &mut screen)?;
        }
        if is_stale && drawn.elapsed() >= BETWEEN_DRAWS {
            screen.0.draw(|frame| layout::draw(frame, &mut interface))?;
            (drawn, is_stale) = (Instant::now(), false);
        }
        if let Ok(event) = events.recv_timeout(metronome.rest()) {
            is_stale = true;
            if let Event::Key(key) = event?
                && key.kind != KeyEventKind::Release
            {
                interface.take_key(key, &mut screen)?;
            }
        }
    }
    interface.desk.debugger.interrupt();
    Ok(Outcome::Fine)
}

impl Interface<'_> {
    /// A sixtieth of a second's work. Returns whether anything happened.
    fn tick(&mut self) -> bool {
        let (began, was_moving) = (Instant::now(), self.desk.debugger.is_moving());
        while self.advance() && (self.is_at_full_speed || !self.desk.debugger.is_playing()) && began.elapsed() < TICK {}
        let is_toggled = self.desk.monitor.show(&self.desk.debugger);
        match (is_toggled, self.desk.signals.take_interrupt(), self.desk.debugger.is_moving()) {
            (false, false, _) => return was_moving,
            (_, _, true) => self.stop(),
            (true, _, false) => self.execute("continue"),
            (false, true, false) => self.has_quit = true,
        }
        true
    }

    /// Returns whether the machine is still moving.
    fn advance(&mut self) -> bool {
        if let Some(report) = self.desk.advance() {
            self.console.print(&report, Style::new());
        }
        self.desk.debugger.is_moving()
    }

    fn stop(&mut self) {
        self.typed_ahead.clear();
        let location = self.desk.debugger.interrupt();
        self.console.print(&format!("Interrupted.\n{location}"), Style::new());
    }

    fn execute(&mut self, line: &str) {
        self.console.print(&format!("{}{line}", layout::PROMPT), Style::new().dim());
        self.console.settle();
        match self.desk.command(line) {
            Ok(Reply::Quit) => self.has_quit = true,
            Ok(Reply::Text(text)) => self.console.print(&text, Style::new()),
            Ok(Reply::Failed(text)) => self.console.print(&text, Style::new().red()),
            Ok(_) => _ = (0..HEAD_START).all(|_| self.advance()),
            Err(error) => self.console.print(&format!("{error:#}"), Style::new().red()),
        }
    }

    fn take_key(&mut self, key: KeyEvent, screen: &mut FullScreen) -> Result<()> {
        match (key.code, key.modifiers == KeyModifiers::CONTROL) {
            (KeyCode::Char('z'), true) => screen.suspend()?,
            (KeyCode::Char('l'), true) => screen.redraw_all()?,
            (KeyCode::PageUp | KeyCode::PageDown, _) => self.console.page(key.code == KeyCode::PageUp),
            _ if self.desk.debugger.is_moving() => self.take_key_while_moving(key),
            (KeyCode::Char('d'), true) if self.prompt.is_empty() => self.has_quit = true,
            (KeyCode::Char('c'), true) if self.prompt.is_empty() => {
                self.console.print("To leave, type quit or press Ctrl-D.", Style::new());
            }
            (KeyCode::Char('c'), true) | (KeyCode::Esc, _) => {
                self.prompt.clear();
                self.console.settle();
            }
            (KeyCode::Enter, _) | (KeyCode::Char('j'), true) => match self.prompt.submit() {
                Some(line) => self.execute(&line),
                None => self.console.settle(),
            },
            (KeyCode::Tab, _) => {
                let choices = self.prompt.complete(&self.desk.debugger);
                self.console.print(&choices.unwrap_or_default(), Style::new());
            }
            (KeyCode::F(number), _) => {
                FUNCTION_KEYS.iter().filter(|(key, _)| *key == number).for_each(|(_, command)| self.execute(command));
            }
            _ => self.prompt.edit(key),
        }
        Ok(())
    }

    fn take_key_while_moving(&mut self, key: KeyEvent) {
        match (key.code, key.modifiers == KeyModifiers::CONTROL) {
            (KeyCode::Esc | KeyCode::F(5), _) | (KeyCode::Char('c'), true) => self.stop(),
            (KeyCode::Tab, _) => self.is_at_full_speed = !self.is_at_full_speed,
            (code, false) if self.desk.debugger.is_playing() => {
                if let Some(PadKey(pad, key)) = host_key(code).and_then(|host| self.keymap.get(&host)) {
                    self.desk.debugger.press(pad, key, PRESS);
                }
            }
            _ => self.typed_ahead.push_back(key),
        }
    }
}

/// The keymap and the terminal call most keys by the same names.
fn host_key(code: KeyCode) -> Option<HostKey> {
    match code {
        KeyCode::Char(' ') => "space".parse().ok(),
        KeyCode::Char(letter) => letter.to_string().parse().ok(),
        _ => format!("{code:?}").parse().ok(),
    }
}
