//! Commands from a pipe or a file, and answers in plain text.

use std::io::{self, BufRead, IsTerminal, Read, Write};
use std::path::Path;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::thread;

use anyhow::{Context, Result, bail, ensure};
use cosmac_vip::debug::Reply;
use cosmac_vip::machine::Cycles;
use cosmac_vip::text;

use super::desk::Desk;
use super::monitor::{Metronome, TICK};
use crate::files::{self, MEGABYTE};
use crate::report::{Outcome, notice};

const MAX_SCRIPT: usize = 16 * MEGABYTE;

/// With nobody there to interrupt it, a command that has found no reason to stop in a minute is given up.
const PATIENCE: Cycles = Cycles::from_frames(3600);

/// Lines of commands. They come from a thread, so that the window and signals are served while a pipe is silent.
pub(super) struct Script {
    name: String,
    lines: Receiver<Result<String>>,
    is_typed: bool,
}

impl Script {
    pub(super) fn read(path: &Path) -> Result<Self> {
        let is_empty = path.metadata().is_ok_and(|metadata| metadata.is_file() && metadata.len() == 0);
        let bytes = if is_empty { Vec::new() } else { files::read(path, MAX_SCRIPT)? };
        Ok(Self::spawn(path.display().to_string(), false, move |sender| send_lines(&bytes, sender)))
    }

    pub(super) fn from_standard_input() -> Self {
        Self::spawn("standard input".to_owned(), io::stdin().is_terminal(), |sender| {
            let mut input = io::stdin().lock();
            // UTF-16 cannot be cut at line feeds; but it comes from a file, and not from someone who waits for answers.
            let is_utf16 = input.fill_buf()?.iter().take(2).any(|byte| matches!(byte, 0x00 | 0xFE | 0xFF));
            while !input.fill_buf()?.is_empty() {
                let (mut bytes, mut part) = (Vec::new(), input.by_ref().take(MAX_SCRIPT as u64));
                if is_utf16 { part.read_to_end(&mut bytes) } else { part.read_until(b'\n', &mut bytes) }?;
                ensure!(bytes.len() < MAX_SCRIPT, "it does not hold lines of text");
                send_lines(&bytes, sender)?;
            }
            Ok(())
        })
    }

    fn spawn(
        name: String,
        is_typed: bool,
        send: impl FnOnce(&SyncSender<Result<String>>) -> Result<()> + Send + 'static,
    ) -> Self {
        let (sender, lines) = mpsc::sync_channel(64);
        thread::spawn(move || send(&sender).map_err(|error| _ = sender.send(Err(error))));
        Self { name, lines, is_typed }
    }

    fn next_line(&self, desk: &mut Desk) -> Result<Option<String>> {
        if self.is_typed {
            write!(io::stderr(), "(vip) ")?;
        }
        while !desk.signals.must_end() && (!desk.signals.take_interrupt() || self.is_typed) {
            match self.lines.recv_timeout(TICK) {
                Ok(line) => return line.map(Some).with_context(|| format!("cannot read {}", self.name)),
                Err(RecvTimeoutError::Disconnected) => return Ok(None),
                Err(RecvTimeoutError::Timeout) => _ = desk.monitor.show(&desk.debugger),
            }
        }
        bail!("a signal ended the commands early")
    }
}

fn send_lines(bytes: &[u8], sender: &SyncSender<Result<String>>) -> Result<()> {
    let text = text::decode(bytes);
    ensure!(!text.contains('\0'), "it does not hold lines of text");
    text.lines().try_for_each(|line| sender.send(Ok(line.to_owned())).ok().context("the debugger has ended"))
}

pub(super) fn run(desk: &mut Desk, script: Script, has_end: bool) -> Result<Outcome> {
    let (mut outcome, mut bad_lines, mut number) = (Outcome::Fine, 0, 0);
    let is_attended = has_end || script.is_typed || desk.monitor.is_open();
    say(&desk.debugger.location())?;
    while let Some(line) = script.next_line(desk)? {
        number += 1;
        match desk.command(&line) {
            Ok(Reply::Quit) => break,
            Ok(Reply::Text(text)) => say(&text)?,
            Ok(Reply::Failed(text)) => outcome = say(&text).map(|()| Outcome::Different)?,
            Ok(_) => say(&travel(desk, is_attended, script.is_typed)?)?,
            Err(error) if script.is_typed => notice(format_args!("error: {error:#}")),
            Err(error) => {
                notice(format_args!("error: {}, line {number}: {error:#}", script.name));
                bad_lines += 1;
            }
        }
    }
    ensure!(bad_lines == 0, "{bad_lines} of the commands could not be carried out");
    Ok(outcome)
}

fn say(text: &str) -> io::Result<()> {
    if text.is_empty() { Ok(()) } else { writeln!(io::stdout(), "{text}") }
}

/// Sees a motion to its end: at full speed, or in real time if it can be watched.
fn travel(desk: &mut Desk, is_attended: bool, is_typed: bool) -> Result<String> {
    let (start, mut metronome) = (desk.debugger.machine().cycle(), Metronome::new());
    loop {
        if let Some(report) = desk.advance() {
            return Ok(report);
        } else if desk.monitor.is_open() && desk.debugger.is_playing() {
            thread::sleep(metronome.rest());
        }
        let is_paused = metronome.take_tick() && desk.monitor.show(&desk.debugger);
        let is_interrupted = desk.signals.take_interrupt();
        if desk.signals.must_end() || is_interrupted && !is_typed {
            say(&desk.debugger.interrupt())?;
            bail!("a signal ended the commands early");
        } else if is_paused || is_interrupted {
            return Ok(format!("Interrupted.\n{}", desk.debugger.interrupt()));
        } else if !is_attended && desk.debugger.is_playing() && desk.debugger.machine().cycle() >= start + PATIENCE {
            let frames = PATIENCE.frames();
            return Ok(format!(
                "Nothing stopped it in {frames} frames; --frames allows more.\n{}",
                desk.debugger.interrupt()
            ));
        }
    }
}
