//! `vip firmware fetch` and the first run's question, against servers on loopback.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::firmware::installed;
use crate::support::x11::wait_for;
use crate::support::{Home, assert_contains, expect_exit, read_data};
use crate::{ZERO, home_with};

/// A status and a body.
type Response = (u16, Vec<u8>);

struct Mirror {
    address: String,
    requests: Arc<AtomicUsize>,
}

impl Mirror {
    /// Serves what `answer` gives for each request, or with `None` nothing at all.
    fn new(answer: fn(&str) -> Option<Response>) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let (address, requests) = (format!("http://{}", listener.local_addr().unwrap()), Arc::new(AtomicUsize::new(0)));
        let count = Arc::clone(&requests);
        std::thread::spawn(move || {
            let mut left_waiting = Vec::new();
            for mut stream in listener.incoming().flatten() {
                let lines = BufReader::new(&stream).lines().map_while(Result::ok);
                let request: String = lines.take_while(|line| !line.is_empty()).collect();
                count.fetch_add(1, Ordering::SeqCst);
                let Some((status, body)) = answer(&request) else {
                    left_waiting.push(stream);
                    continue;
                };
                let head =
                    format!("HTTP/1.1 {status} -\r\nContent-Length: {}\r\nConnection: close\r\n\r\n", body.len());
                _ = stream.write_all(&[head.into_bytes(), body].concat());
            }
        });
        Self { address, requests }
    }

    fn good() -> Self {
        Self::new(|request| {
            let image = ["chip8x", "chip8"].into_iter().find(|name| request.contains(&format!("/{name}.")));
            Some((200, read_data(&image.map_or("firmware/monitor.rom".into(), |name| format!("firmware/{name}.bin")))))
        })
    }

    fn requests(&self) -> usize {
        self.requests.load(Ordering::SeqCst)
    }
}

#[test]
fn a_wrong_answer_of_any_kind_installs_nothing() {
    let mirrors = [
        (Mirror::new(|_| Some((404, Vec::new()))), "404"),
        (Mirror::new(|_| Some((200, vec![0x55; 512]))), "SHA-256 differs"),
        (Mirror::new(|_| Some((200, vec![0x55; 1 << 20]))), "limit"),
        (Mirror::new(|_| None), "timeout"),
    ];
    for (mirror, cause) in mirrors {
        let home = Home::new();
        let (_, error) =
            expect_exit(&mut home.vip(&format!("firmware fetch --timeout 1 --mirror {}", mirror.address)), 2);
        assert_contains(&error, &[cause, &mirror.address, "vip firmware import"]);
        assert!(!home.path("cosmac-vip/firmware").exists());
    }
}

#[test]
#[cfg_attr(not(has_data), ignore = "needs RCA's firmware and the corpus in VIP_TEST_DATA")]
fn the_next_mirror_is_tried_and_nothing_is_fetched_twice() {
    let (bad, good, home) = (Mirror::new(|_| Some((500, Vec::new()))), Mirror::good(), Home::new());
    for _ in 0..2 {
        expect_exit(&mut home.vip(&format!("firmware fetch --mirror {} --mirror {}", bad.address, good.address)), 0);
    }
    assert_eq!(installed(&home), ["monitor.rom", "chip8.bin", "chip8x.bin"]);
    assert_eq!((bad.requests(), good.requests()), (7, 3));
}

#[test]
fn with_no_terminal_nothing_is_asked_or_fetched() {
    let (mirror, home) = (Mirror::new(|_| Some((404, Vec::new()))), home_with(&ZERO));
    let mut command = home.vip("a.ch8 --headless --frames 1");
    let (_, notices) = expect_exit(command.env("VIP_FIRMWARE_MIRROR", &mirror.address).write_stdin("y\n"), 0);
    assert!(!notices.contains("Download it"), "{notices}");
    assert_eq!(mirror.requests(), 0);
}

/// Runs a program twice in a terminal, answers the first question, and gives all that was shown.
fn two_first_runs(mirror: &Mirror, answer: &str) -> String {
    let home = home_with(&ZERO);
    let tmux = |words: &[&str]| {
        let mut command = home.command("tmux");
        command.env("VIP_FIRMWARE_MIRROR", &mirror.address).args(["-S", "tmux", "-f", "/dev/null"]);
        String::from_utf8(command.args(words).output().unwrap().stdout).unwrap()
    };
    let wait_until_shown =
        |text: &str| wait_for(text, || Some(tmux(&["capture-pane", "-pJ"])).filter(|all| all.contains(text)));
    let run = format!("'{}' a.ch8 --headless --frames 1", env!("CARGO_BIN_EXE_vip"));
    tmux(&["new-session", "-d", "-x", "200", "-y", "50", &format!("{run}; {run}; echo Over; sleep 60")]);
    wait_until_shown("[y/N]");
    tmux(&["send-keys", answer, "Enter"]);
    let shown = wait_until_shown("Over");
    tmux(&["kill-server"]);
    assert_eq!(shown.matches("[y/N]").count(), 1, "{shown}");
    shown
}

#[test]
#[cfg_attr(not(has_tmux), ignore = "needs tmux")]
fn on_a_terminal_a_no_is_remembered() {
    let mirror = Mirror::new(|_| Some((404, Vec::new())));
    assert_eq!(two_first_runs(&mirror, "n").matches("firmware open").count(), 2);
    assert_eq!(mirror.requests(), 0);
}

#[test]
#[cfg_attr(not(all(has_tmux, has_data)), ignore = "needs tmux, and RCA's firmware in VIP_TEST_DATA")]
fn on_a_terminal_a_yes_fetches_the_images_for_that_very_run() {
    assert_eq!(two_first_runs(&Mirror::good(), "y").matches("firmware rca").count(), 2);
}
