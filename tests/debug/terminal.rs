//! The full-screen interface, in a real terminal.

use std::process::Command;

use crate::rig::HYBRID;
use crate::support::x11::wait_for;
use crate::support::{Home, assert_contains};

const WAITS_FOR_KEY: &str = "LD V2, K\ngot: JP got";

/// A shell in a tmux server of the test's own.
struct Terminal(Home);

impl Terminal {
    /// Starts the debugger, and afterwards shows its exit status and whether the terminal's modes are as before.
    fn debug(source: &str, (width, height): (u16, u16), environment: &str, options: &str) -> Self {
        let terminal = Self(Home::new());
        terminal.0.write("game.asm", source);
        let vip = env!("CARGO_BIN_EXE_vip");
        let script = format!(
            "echo before; modes=$(stty -g)
             {environment} sh -c 'echo $$ >pid; exec \"$0\" debug game.asm --firmware open {options}' '{vip}'
             echo \"status $?\"; test \"$modes\" = \"$(stty -g)\" && echo restored; echo done; read line"
        );
        terminal.0.write("run.sh", script);
        terminal.tmux(&["new-session", "-d", "-x", &width.to_string(), "-y", &height.to_string(), "sh run.sh"]);
        terminal.shows("Stopped");
        terminal
    }

    fn tmux(&self, words: &[&str]) -> String {
        let mut tmux = self.0.command("tmux");
        let output =
            tmux.args(["-u", "-f", "/dev/null", "-S"]).arg(self.0.path("socket")).args(words).output().unwrap();
        String::from_utf8_lossy(&output.stdout).into_owned()
    }

    fn keys(&self, keys: &[&str]) {
        self.tmux(&[&["send-keys"], keys].concat());
    }

    #[track_caller]
    fn shows(&self, text: &str) -> String {
        wait_for(text, || Some(self.tmux(&["capture-pane", "-p"])).filter(|screen| screen.contains(text)))
    }

    #[track_caller]
    fn assert_restored(&self) {
        assert_contains(&self.shows("done"), &["before", "status 0", "restored"]);
        assert_eq!(self.tmux(&["display-message", "-p", "#{alternate_on} #{cursor_flag}"]), "0 1\n");
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.tmux(&["kill-server"]);
    }
}

#[test]
#[cfg_attr(not(has_tmux), ignore = "needs tmux")]
fn every_pane_fits_80_by_24_and_more_room_is_used() {
    let terminal = Terminal::debug(HYBRID, (80, 24), "", "");
    terminal.keys(&["until 210", "Enter"]);
    let screen = terminal.shows(">0210 F118 LD ST, V1");
    let panes = ["Screen", "CHIP-8 registers", "1802 registers", "Call stack", "Memory", "Beam", "firmware open"];
    assert_contains(&screen, &panes);
    assert_contains(&screen, &["V1 07", "VF 00", "PC 0210", "RF ", "Q  0", ">001B", "#0 chip8 0210", "line ", "(vip)"]);
    assert!(screen.contains(|letter| ('\u{2801}'..='\u{28FF}').contains(&letter)), "no sprite in:\n{screen}");

    terminal.tmux(&["resize-window", "-x", "120", "-y", "40"]);
    assert_contains(&terminal.shows("keys down"), &["▄", "outer:"]);
    terminal.tmux(&["resize-window", "-x", "1", "-y", "1"]);
    terminal.tmux(&["resize-window", "-x", "50", "-y", "9"]);
    terminal.keys(&["print v1", "Enter"]);
    assert_contains(&terminal.shows("v1 = $07"), &["80x24"]);
}

#[test]
#[cfg_attr(not(has_tmux), ignore = "needs tmux")]
fn the_prompt_repeats_recalls_completes_and_explains() {
    let terminal = Terminal::debug(HYBRID, (80, 24), "", "");
    terminal.keys(&["step", "Enter", "Enter"]);
    terminal.shows("PC 0204");
    // Reversed video, SGR 7, marks the register that the step changed and not its neighbour.
    let coloured = terminal.tmux(&["capture-pane", "-p", "-e"]);
    let is_marked = |name: &str| {
        let (_, after) = coloured.split_once(&format!("{name} ")).unwrap();
        after.split_once("  ").unwrap().0.split(['[', ';', 'm']).any(|code| code == "7")
    };
    assert!(is_marked("V1") && !is_marked("V2"), "{coloured}");

    terminal.keys(&["reverse-c", "BSpace", "stepi", "BSpace", "Enter"]);
    terminal.shows("PC 0202");
    terminal.keys(&["Up", "Up", "Enter"]);
    terminal.shows("PC 0204");
    terminal.keys(&["unt", "Tab", "nat", "Tab", "Enter"]);
    terminal.shows(">021E F85A");
    terminal.keys(&["bogus", "Enter"]);
    terminal.shows("there is no command `bogus`");
    terminal.keys(&["F1"]);
    terminal.shows("run until something stops it");
    terminal.keys(&["PageDown", "PageDown", "PageDown"]);
    terminal.shows("quit, q");
}

#[test]
#[cfg_attr(not(has_tmux), ignore = "needs tmux")]
fn a_running_program_takes_keys_and_can_be_stopped() {
    let terminal = Terminal::debug(WAITS_FOR_KEY, (80, 24), "", "");
    terminal.keys(&["tbreak got", "Enter", "continue", "Enter"]);
    terminal.shows("Running");
    terminal.keys(&["w"]);
    assert_contains(&terminal.shows("Breakpoint 1: at 0202"), &["V2 05"]);
    terminal.keys(&["F5"]);
    terminal.shows("Running");
    terminal.keys(&["C-c"]);
    assert_contains(&terminal.shows("Interrupted."), &["Stopped"]);
}

#[test]
#[cfg_attr(not(has_tmux), ignore = "needs tmux")]
fn the_terminal_is_restored_on_every_way_out() {
    for way in ["quit", "C-d", "TERM", "HUP", "INT", "QUIT"] {
        let terminal = Terminal::debug(HYBRID, (80, 24), "", "--save-state end.vipstate");
        match way {
            "quit" => terminal.keys(&["quit", "Enter"]),
            "C-d" => terminal.keys(&["C-d"]),
            signal => {
                let pid = String::from_utf8(terminal.0.read("pid")).unwrap();
                assert!(Command::new("sh").args(["-c", &format!("kill -{signal} {pid}")]).status().unwrap().success());
            }
        }
        terminal.assert_restored();
        assert!(terminal.0.read("end.vipstate").starts_with(b"VIPSTATE"), "{way}");
    }
}

#[test]
#[cfg_attr(not(has_tmux), ignore = "needs tmux")]
fn it_ends_and_saves_when_its_terminal_goes_away() {
    let terminal = Terminal::debug(HYBRID, (80, 24), "", "--save-state end.vipstate");
    terminal.tmux(&["kill-server"]);
    wait_for("the snapshot", || terminal.0.path("end.vipstate").exists().then_some(()));
}

#[test]
#[cfg(feature = "window")]
#[cfg_attr(not(all(has_tmux, has_x11)), ignore = "needs tmux, Xvfb and xdotool")]
fn the_window_takes_keys_too_and_may_be_closed() {
    let display = crate::support::x11::Xvfb::start();
    let terminal = Terminal::debug(WAITS_FOR_KEY, (80, 24), &format!("DISPLAY={}", display.display), "--window");
    display.focus_window();
    terminal.keys(&["break got", "Enter", "continue", "Enter"]);
    terminal.shows("Running");
    display.xdotool("key v");
    assert_contains(&terminal.shows("Breakpoint 1: at 0202"), &["V2 0F"]);
    display.xdotool("key Escape");
    wait_for("the window to close", || display.client("xdotool", "search --name COSMAC").is_none().then_some(()));
    terminal.keys(&["quit", "Enter"]);
    terminal.assert_restored();
}
