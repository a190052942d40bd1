//! The real window under Xvfb, with real key events, and sound as cpal delivers it.

#![cfg(all(feature = "window", target_os = "linux"))]

#[path = "../support/mod.rs"]
mod support;

mod keys;
mod panel;
#[cfg(feature = "audio")]
mod sound;
mod states;

use std::fs::File;
use std::process::Command;

use cosmac_vip::session::Session;
use support::x11::{Owned, Screenshot, Xvfb, wait_for};
use support::{Home, chip8};

/// Host pixels across one of the VIP's, as the window opens.
const UNIT: usize = 12;

/// Waits for a key, and draws its glyph in the next place along the top.
const TYPEWRITER: [u16; 5] = [0xF00A, 0xF029, 0xD125, 0x7105, 0x1200];

/// A user at a display.
struct Desk {
    home: Home,
    x: Xvfb,
}

impl Desk {
    /// With this program as `a.ch8`, and a sound device that is not there.
    fn with(opcodes: &[u16]) -> Self {
        let home = Home::new();
        home.write("a.ch8", chip8(opcodes).bytes());
        home.write("alsa.conf", "\n");
        Self { home, x: Xvfb::start() }
    }

    fn command(&self, words: &str) -> Command {
        let mut command = self.home.command(env!("CARGO_BIN_EXE_vip"));
        command.args(words.split_whitespace()).stderr(File::create(self.home.path("notices")).unwrap());
        command.env("DISPLAY", &self.x.display).env("ALSA_CONFIG_PATH", self.home.path("alsa.conf"));
        command
    }

    fn open(&self, words: &str) -> Window<'_> {
        let process = Owned(self.command(words).spawn().unwrap());
        Window { desk: self, process, id: self.x.focus_window() }
    }

    fn notices(&self) -> String {
        String::from_utf8(self.home.read("notices")).unwrap()
    }

    fn snapshot(&self, name: &str) -> Session {
        cosmac_vip::snapshot::restore(&self.home.read(name)).unwrap()
    }
}

struct Window<'a> {
    desk: &'a Desk,
    process: Owned,
    id: String,
}

impl Window<'_> {
    fn xdotool(&self, words: &str) {
        self.desk.x.xdotool(&words.replace("WINDOW", &self.id));
    }

    #[track_caller]
    fn wait_until(&self, what: &str, holds: impl Fn(&Screenshot) -> bool) -> Screenshot {
        wait_for(what, || self.desk.x.screenshot(&self.id).filter(&holds))
    }

    /// Waits until the typewriter shows just these glyphs, as a headless run with those keys does.
    #[track_caller]
    fn wait_for_text(&self, keys: &str) {
        let words = format!("a.ch8 --headless --frames 400 --screenshot - --type={keys}");
        let (expected, _) = support::expect_exit(&mut self.desk.home.vip(&words), 0);
        self.wait_until(keys, |shot| screen(shot) == expected);
    }

    /// Presses Esc, and gives the notices.
    fn quit(mut self) -> String {
        self.xdotool("key Escape");
        let status = wait_for("the end", || self.process.0.try_wait().unwrap());
        assert!(status.success(), "{}", self.desk.notices());
        self.desk.notices()
    }
}

/// The middle of a square of the window's grid.
fn colour(shot: &Screenshot, x: usize, y: usize) -> u32 {
    shot.at(x * UNIT + UNIT / 2, y * UNIT + UNIT / 2)
}

/// The VIP's picture, as `--screenshot -` prints it.
fn screen(shot: &Screenshot) -> String {
    let row = |y: usize| (1..=64).map(move |x| if colour(shot, x, y) == 0xFF_FFFF { '#' } else { '.' }).chain(['\n']);
    (1..=32).flat_map(row).collect()
}

/// Whether a key of the pad is lit.
fn is_lit(shot: &Screenshot, row: usize, column: usize) -> bool {
    colour(shot, 66 + 6 * column, 10 + 6 * row) == 0xF2_C14E
}
