//! A child process that answers lines with lines, and that cannot hold us up or outlive us.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use cosmac_vip::validate::{Fault, FaultKind};

use super::Exec;

/// Room for all of memory in hex, several times over.
const LONGEST_LINE: u64 = 1 << 16;
/// This much of the end of its standard error is kept, to quote if it fails.
const LAST_WORDS: usize = 8192;
/// How long it has to exit by itself, and how often Ctrl-C is looked for.
const GRACE: Duration = Duration::from_millis(200);

pub struct Process<'a> {
    exec: &'a Exec,
    child: Child,
    /// Dropped to close its standard input.
    questions: Option<Sender<String>>,
    answers: Receiver<String>,
    last_words: Arc<Mutex<Vec<u8>>>,
    listener: JoinHandle<()>,
}

impl<'a> Process<'a> {
    pub fn start(exec: &'a Exec) -> io::Result<Self> {
        let mut command = Command::new(&exec.program);
        command.args(&exec.words).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        // In a group of its own, whatever it starts can be ended with it.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let mut child = command.spawn()?;
        let pipes = child.stdin.take().zip(child.stdout.take()).zip(child.stderr.take());
        let ((input, output), errors) = pipes.ok_or(io::ErrorKind::BrokenPipe)?;

        // Writing can block as well as reading, so a thread does both.
        let ((questions, asked), (answered, answers)) = (mpsc::channel(), mpsc::channel());
        thread::spawn(move || converse(input, BufReader::new(output), &asked, &answered));
        let last_words = Arc::new(Mutex::new(Vec::new()));
        let kept = Arc::clone(&last_words);
        let listener = thread::spawn(move || keep_end(errors, &kept));
        Ok(Self { exec, child, questions: Some(questions), answers, last_words, listener })
    }

    pub fn ask(&mut self, question: &str) -> Result<String, Fault> {
        let verb = question.split(' ').next().unwrap_or_default();
        let deadline = Instant::now() + self.exec.timeout;
        // If the thread has gone, that shows below.
        _ = self.questions.as_ref().map(|questions| questions.send(format!("{question}\n")));
        while !self.exec.interrupt.has_come() && Instant::now() < deadline {
            match self.answers.recv_timeout(GRACE.min(self.exec.timeout)) {
                Ok(answer) => return Ok(answer),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return Err(self.crash(verb)),
            }
        }
        let seconds = self.exec.timeout.as_secs_f64();
        let advice = "Does it flush its output after each line? --timeout gives it longer";
        Err(Fault::new(FaultKind::Hung, format_args!("no answer to `{verb}` in {seconds} s. {advice}")))
    }

    fn crash(&mut self, verb: &str) -> Fault {
        let end = self.wait_briefly().map_or("closed its output".to_owned(), |status| format!("ended ({status})"));
        wait_until(|| self.listener.is_finished());
        let words =
            self.last_words.lock().map(|words| String::from_utf8_lossy(&words).into_owned()).unwrap_or_default();
        let said = gist(&words).map(|gist| format!(", saying: {gist}")).unwrap_or_default();
        Fault::new(FaultKind::Crashed, format_args!("on `{verb}` it {end}{said}"))
    }

    fn wait_briefly(&mut self) -> Option<ExitStatus> {
        wait_until(|| !matches!(self.child.try_wait(), Ok(None)));
        self.child.try_wait().ok()?
    }
}

impl Drop for Process<'_> {
    fn drop(&mut self) {
        self.questions = None;
        self.wait_briefly();
        // The standard library can signal only one process. The script is fixed, and is given only a number.
        #[cfg(unix)]
        {
            let mut kill = Command::new("/bin/sh");
            kill.args(["-c", "kill -s KILL -- \"-$0\"", &self.child.id().to_string()]);
            _ = kill.stdin(Stdio::null()).stderr(Stdio::null()).status();
        }
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

/// The lines that say why a process failed, which a backtrace may follow or precede.
fn gist(errors: &str) -> Option<String> {
    let lines: Vec<&str> = errors.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
    let last_with = |words: &[&str]| lines.iter().rposition(|line| words.iter().any(|word| line.contains(word)));
    match last_with(&["panicked at"]) {
        Some(at) => Some(lines[at..lines.len().min(at + 2)].join(" ")),
        None => last_with(&["Error:", "Exception", "panic:"])
            .map(|at| &lines[at])
            .or(lines.last())
            .map(|&line| line.to_owned()),
    }
}

fn wait_until(mut is_done: impl FnMut() -> bool) {
    let deadline = Instant::now() + GRACE;
    while !is_done() && Instant::now() < deadline {
        thread::sleep(Duration::from_millis(1));
    }
}

/// Ends when either side does.
fn converse(
    mut input: impl Write,
    mut output: impl BufRead,
    asked: &Receiver<String>,
    answered: &Sender<String>,
) -> Option<()> {
    let mut line = Vec::new();
    for question in asked {
        // A subject that has stopped reading may still have printed something that shows why.
        _ = input.write_all(question.as_bytes());
        let answer = loop {
            line.clear();
            output.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut line).ok().filter(|&len| len > 0)?;
            let text = String::from_utf8_lossy(&line);
            let text = text.trim_start_matches('\u{FEFF}').trim();
            if !text.is_empty() && !text.starts_with('#') {
                break text.to_owned();
            }
        };
        answered.send(answer).ok()?;
    }
    None
}

fn keep_end(mut stream: impl Read, kept: &Mutex<Vec<u8>>) {
    let mut piece = [0; 4096];
    while let Ok(len @ 1..) = stream.read(&mut piece)
        && let Ok(mut kept) = kept.lock()
    {
        kept.extend_from_slice(&piece[..len]);
        let excess = kept.len().saturating_sub(LAST_WORDS);
        kept.drain(..excess);
    }
}
