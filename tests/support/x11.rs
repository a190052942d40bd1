//! A display of a test's own, with real key events and real screenshots.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

/// Asks until the answer is `Some`. The limit is generous, as nothing here is a test of speed.
#[track_caller]
pub fn wait_for<T>(what: &str, mut ask: impl FnMut() -> Option<T>) -> T {
    let give_up = Instant::now() + Duration::from_secs(60);
    loop {
        if let Some(answer) = ask() {
            return answer;
        }
        assert!(Instant::now() < give_up, "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(30));
    }
}

/// A process that does not outlive its test.
pub struct Owned(pub Child);

impl Drop for Owned {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

pub struct Xvfb {
    _server: Owned,
    /// The value for `DISPLAY`.
    pub display: String,
}

impl Xvfb {
    pub fn start() -> Self {
        let words = ["-displayfd", "1", "-screen", "0", "1280x720x24", "-nolisten", "tcp", "-noreset"];
        let mut server = Command::new("Xvfb").args(words).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let mut number = String::new();
        BufReader::new(server.stdout.take().unwrap()).read_line(&mut number).unwrap();
        Self { _server: Owned(server), display: format!(":{}", number.trim()) }
    }

    /// Runs an X client, and gives its output if it succeeded.
    pub fn client(&self, program: &str, words: &str) -> Option<Vec<u8>> {
        let output =
            Command::new(program).args(words.split_whitespace()).env("DISPLAY", &self.display).output().unwrap();
        output.status.success().then_some(output.stdout)
    }

    #[track_caller]
    pub fn xdotool(&self, words: &str) {
        assert!(self.client("xdotool", words).is_some(), "xdotool {words}");
    }

    /// Waits for the emulator's window, gives it the focus, and returns its id.
    pub fn focus_window(&self) -> String {
        let found = wait_for("the window", || self.client("xdotool", "search --onlyvisible --name COSMAC"));
        let id = String::from_utf8(found).unwrap().trim().to_owned();
        self.xdotool(&format!("windowfocus --sync {id}"));
        id
    }

    pub fn screenshot(&self, window: &str) -> Option<Screenshot> {
        let dump = self.client("xwd", &format!("-silent -nobdrs -id {window}"))?;
        let field = |index: usize| u32::from_be_bytes(dump[4 * index..][..4].try_into().unwrap()) as usize;
        let (header, bits, stride, colours) = (field(0), field(11), field(12), field(19));
        Some(Screenshot { pixels: dump[header + 12 * colours..].to_vec(), stride, depth: bits / 8, width: field(4) })
    }
}

pub struct Screenshot {
    pixels: Vec<u8>,
    stride: usize,
    depth: usize,
    pub width: usize,
}

impl Screenshot {
    /// `0xRRGGBB`.
    pub fn at(&self, x: usize, y: usize) -> u32 {
        let pixel = &self.pixels[y * self.stride + self.depth * x..];
        u32::from_le_bytes([pixel[0], pixel[1], pixel[2], 0])
    }
}
