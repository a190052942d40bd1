//! `vip trace`

use std::io::Read;
use std::process::Stdio;

use serde_json::Value;

use crate::home_with;
use crate::support::{assert_contains, expect_exit};

const PROGRAM: [u16; 4] = [0x6A2B, 0x2206, 0x0000, 0x1206];

pub fn rows(trace: &str) -> Vec<Vec<&str>> {
    trace.lines().filter(|line| !line.starts_with('#')).map(|line| line.split('\t').collect()).collect()
}

#[test]
fn tsv_has_comments_a_header_and_the_state_before_each_instruction() {
    let (trace, _) = expect_exit(&mut home_with(&PROGRAM).vip("trace a.ch8 --frames 1"), 0);
    assert_contains(&trace, &["# vip 1.", "# firmware: open", "# options: trace a.ch8 --frames 1"]);
    let rows = rows(&trace);
    assert_eq!(rows[0].join(" "), "cycle pc op v0 v1 v2 v3 v4 v5 v6 v7 v8 v9 va vb vc vd ve vf i dt st");
    // 6xnn takes 74 cycles, 2nnn 94 and 1nnn 80.
    let starts: Vec<[&str; 4]> = rows[1..].iter().map(|row| [row[0], row[1], row[2], row[13]]).collect();
    assert_eq!(
        starts[..3],
        [["3250", "0200", "6A2B", "00"], ["3324", "0202", "2206", "2B"], ["3418", "0206", "1206", "2B"]]
    );
    assert_eq!(starts.last().unwrap()[0], "3658");
}

#[test]
fn json_lines_and_cadmiums_line_hold_the_same_rows() {
    let home = home_with(&PROGRAM);
    let (jsonl, _) = expect_exit(&mut home.vip("trace a.ch8 --frames 1 --format jsonl"), 0);
    let third: Value = serde_json::from_str(jsonl.lines().nth(2).unwrap()).unwrap();
    assert_eq!([&third["cycle"], &third["pc"], &third["op"], &third["va"]], [3418, 0x206, 0x1206, 0x2B]);

    let (cadmium, _) = expect_exit(&mut home.vip("trace a.ch8 --frames 1 --format cadmium"), 0);
    assert_eq!(
        cadmium.lines().nth(2).unwrap(),
        "V0:00 V1:00 V2:00 V3:00 V4:00 V5:00 V6:00 V7:00 V8:00 V9:00 VA:2b VB:00 VC:00 VD:00 VE:00 VF:00 I:0000 SP:1 PC:0206 O:1206"
    );
    assert_eq!((jsonl.lines().count(), cadmium.lines().count()), (6, 6));
}

#[test]
fn the_cpu_level_shows_the_interrupt_and_each_dma_byte() {
    let home = home_with(&PROGRAM);
    let (trace, _) = expect_exit(&mut home.vip("trace a.ch8 --frames 2 --level cpu"), 0);
    let rows = rows(&trace);
    let cycles_of =
        |event: &str| -> Vec<&str> { rows.iter().filter(|row| row[1] == event).map(|row| row[0]).collect() };
    assert_eq!((cycles_of("fetch")[0], cycles_of("interrupt")), ("0", vec!["4762"]));
    assert_eq!((cycles_of("dma")[0], cycles_of("dma").len()), ("4792", 1024));

    let (jsonl, _) = expect_exit(&mut home.vip("trace a.ch8 --frames 2 --level cpu --format jsonl"), 0);
    let parsed = jsonl.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    assert_eq!(parsed.filter(|row| row["event"] == "dma").count(), 1024);
}

#[test]
fn a_closed_pipe_is_a_quiet_exit() {
    let home = home_with(&PROGRAM);
    let mut command = home.command(env!("CARGO_BIN_EXE_vip"));
    command.args("trace a.ch8 --frames 999999999 --firmware open".split(' '));
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 1000]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(0));
    assert_eq!(String::from_utf8(output.stderr).unwrap().lines().count(), 1);
}

#[test]
fn the_files_of_a_trace_are_written_though_its_reader_has_gone() {
    let home = crate::home_with(&[0x1200]);
    let mut command = home.command(env!("CARGO_BIN_EXE_vip"));
    command.args("trace a.ch8 --frames 3000 --record r.txt".split(' '));
    let mut child = command.stdout(std::process::Stdio::piped()).stderr(std::process::Stdio::null()).spawn().unwrap();
    drop(child.stdout.take());
    assert!(child.wait().unwrap().success());
    assert!(String::from_utf8(home.read("r.txt")).unwrap().contains("\n3000 end "));
}
