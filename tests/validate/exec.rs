//! A live process that misbehaves is reported as that, and is always ended.

#![cfg(unix)]

use std::time::{Duration, Instant};

use crate::support::{Home, assert_contains, expect_exit};

/// A home with a program in it, and a subject that is this shell script.
fn home(script: &str) -> Home {
    let home = Home::new();
    home.write("p.ch8", [0x60, 0x01, 0x12, 0x02]);
    home.write("subject.sh", script);
    home
}

fn diff(home: &Home, options: &str, status: i32) -> String {
    expect_exit(home.vip(&format!("diff p.ch8 {options}")).args(["--exec", "sh subject.sh"]), status).0
}

/// Answers `load` rightly and anything optional with `?`, and does this for `step`.
fn stepping(step: &str) -> String {
    format!("while read verb rest; do case $verb in load) echo pc=200 v0=0;; step) {step};; *) echo '?';; esac; done")
}

/// Waits for the process whose number the script wrote down to end.
fn assert_ends(home: &Home, file: &str) {
    let pid = String::from_utf8(home.read(file)).unwrap();
    let is_running = || {
        let state = home.command("ps").args(["-o", "stat=", "-p", pid.trim()]).output().unwrap().stdout;
        !matches!(state.trim_ascii(), [] | [b'Z', ..])
    };
    let deadline = Instant::now() + Duration::from_secs(20);
    while is_running() {
        assert!(Instant::now() < deadline, "process {pid} is still running");
        std::thread::sleep(Duration::from_millis(20));
    }
}

#[test]
fn the_least_subject_passes_and_may_comment() {
    let report = diff(&home(&stepping("echo '# a note'; printf 'PC=0x202 V0=1\\r\\n'")), "", 0);
    assert_contains(&report, &["Compared pc, v0 with", "No difference in 2 instructions"]);
}

#[test]
fn a_crash_is_reported_with_its_last_words() {
    let report = diff(&home(&stepping("echo 'ValueError: no' >&2; echo '  at main' >&2; exit 3")), "", 1);
    assert_contains(&report, &["6001 at 0200", "the subject crashed", "exit status: 3", "saying: ValueError: no"]);
    assert_contains(&diff(&home(""), "", 1), &["before the first instruction", "crashed"]);
}

#[test]
fn rubbish_is_quoted_harmlessly() {
    let report = diff(&home(&stepping("printf 'hello \\033[2J \\377\\n'")), "", 1);
    assert_contains(&report, &["printed rubbish", "hello"]);
    assert!(!report.contains('\x1B'));
    let endless = diff(&home("yes | tr -d '\\n'"), "", 1);
    assert!(endless.contains("printed rubbish") && endless.len() < 1000, "{endless}");
    assert_contains(&diff(&home("while read line; do echo pc=200; done"), "", 1), &["`screen` expects 2048"]);
}

#[test]
fn a_hang_is_reported_and_ends_with_its_children() {
    let home = home(&format!("echo $$ >parent; sleep 600 & echo $! >child; trap '' TERM; {}", stepping("wait")));
    assert_contains(&diff(&home, "--timeout 2", 1), &["the subject hung", "no answer to `step` in 2 s"]);
    ["parent", "child"].into_iter().for_each(|file| assert_ends(&home, file));
}

#[test]
fn endless_comments_are_a_hang() {
    assert_contains(&diff(&home("yes '# busy'"), "--timeout 0.3", 1), &["the subject hung"]);
}

#[test]
fn a_subject_that_outstays_a_pass_is_ended() {
    let home = home(&format!("echo $$ >parent; {}; exec sleep 600", stepping("echo pc=202 v0=1")));
    diff(&home, "", 0);
    assert_ends(&home, "parent");
}

#[test]
fn ctrl_c_ends_the_subject() {
    let home = home("echo $$ >parent; read line; kill -INT $PPID; exec sleep 600");
    let (_, error) = expect_exit(home.vip("diff p.ch8 --timeout 200").args(["--exec", "sh subject.sh"]), 2);
    assert_contains(&error, &["interrupted"]);
    assert_ends(&home, "parent");
}

#[test]
fn no_shell_reads_the_arguments() {
    let home = home("printf '%s|' \"$@\" >words");
    expect_exit(home.vip("diff p.ch8").args(["--exec", "sh subject.sh 'a b' $HOME *.ch8 ; `id` >out"]), 1);
    assert_eq!(home.read("words"), b"a b|$HOME|*.ch8|;|`id`|>out|");
}

#[test]
fn a_command_that_cannot_start_is_bad_usage() {
    for (command, message) in [("./missing", "cannot start ./missing"), (" ", "needs a command"), ("a 'b", "quote")] {
        for words in ["diff p.ch8", "conform"] {
            assert_contains(&expect_exit(home("").vip(words).args(["--exec", command]), 2).1, &[message]);
        }
    }
}

#[test]
fn a_poke_that_the_subject_does_not_take_is_an_error() {
    let home = home(&stepping("echo pc=202 v0=1"));
    let (_, error) = expect_exit(home.vip("diff p.ch8 --poke 201=02").args(["--exec", "sh subject.sh"]), 2);
    assert_contains(&error, &["does not take pokes"]);
    expect_exit(&mut home.vip("diff p.ch8 --poke 201=02 --model modern"), 0);
}

#[test]
fn a_subjects_text_stays_text_in_every_form() {
    let text = r#"<script>alert("x")</script> ]]> &amp;"#;
    let home = home(&stepping(&format!("printf 'error %s \\001\\n' '{text}'")));
    let mut command = home.vip("conform --json --junit out.xml --html out.html");
    let (json, _) = expect_exit(command.args(["--exec", "sh subject.sh '<i>'"]), 1);
    let card: serde_json::Value = serde_json::from_str(&json).unwrap();
    assert_eq!(card["failures"][0]["finding"]["fault"]["message"], format!("{text} \u{FFFD}"));
    for file in ["out.xml", "out.html"] {
        let page = String::from_utf8(home.read(file)).unwrap();
        assert_contains(&page, &["&lt;script&gt;alert(&quot;x&quot;)&lt;/script&gt; ]]&gt; &amp;amp;", "&lt;i&gt;"]);
        assert!(!["<script", "<i>", "\x01"].iter().any(|raw| page.contains(raw)), "{page}");
    }
}
