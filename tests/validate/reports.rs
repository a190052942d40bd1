//! The commands' output and exit status.

use serde_json::{Value, json};

use crate::support::{Home, assert_contains, expect_exit};

fn home() -> Home {
    let home = Home::new();
    home.write("shift.ch8", [0x60, 0x08, 0x61, 0x05, 0x80, 0x16, 0x12, 0x06]);
    home
}

#[test]
fn the_walk_through_shows_the_real_report() {
    let (report, _) = expect_exit(&mut home().vip("diff shift.ch8 --model modern"), 1);
    assert_contains(&report, &["8xy6 shifted Vx; the VIP shifts Vy", "firmware open"]);
    assert_contains(include_str!("../../docs/validation.md"), &[&report]);
    expect_exit(&mut home().vip("diff shift.ch8 --model modern --allow shift"), 0);
}

#[test]
fn the_docs_list_every_mistake_that_can_be_named() {
    let source = include_str!("../../src/validate/mistakes/mod.rs");
    let calls = source.split("mistake(").chain(source.split("symptom("));
    let names: Vec<&str> = calls.filter_map(|rest| rest.trim_start().strip_prefix('"')?.split('"').next()).collect();
    assert!(names.len() > 50);
    for name in names {
        assert_contains(include_str!("../../docs/causes.md"), &[&format!("`{name}`")]);
    }
}

#[test]
fn json_has_the_finding() {
    let (report, _) = expect_exit(&mut home().vip("diff shift.ch8 --model modern --json"), 1);
    let report: Value = serde_json::from_str(&report).unwrap();
    let finding = &report["finding"];
    assert_eq!((&report["firmware"], &report["instructions"]), (&json!("open"), &json!(2)));
    assert_eq!(finding["instruction"], json!({"number": 3, "pc": 0x204, "op": 0x8016, "disassembly": "SHR V0, V1"}));
    assert_eq!(finding["differences"][0], json!({"field": "v0", "expected": "02", "actual": "04"}));
    assert_eq!((&finding["causes"][0]["name"], &finding["before"][1]["op"]), (&json!("shift=vx"), &json!(0x6105)));
}

#[test]
fn both_screens_are_shown_where_they_differ() {
    let home = home();
    home.write("edge.ch8", [0x60, 0x3E, 0xA2, 0x08, 0xD0, 0x11, 0x12, 0x06, 0xF0]);
    let (report, _) = expect_exit(&mut home.vip("diff edge.ch8 --model tortilla8"), 1);
    assert_contains(&report, &[&format!(">  0 {0}..##  ##{0}##", ".".repeat(60)), "[edges=wrap]"]);
}

#[test]
fn each_format_of_our_own_trace_is_a_log() {
    let home = home();
    for format in ["tsv", "jsonl", "cadmium"] {
        let (trace, _) = expect_exit(&mut home.vip(&format!("trace shift.ch8 --frames 9 --format {format}")), 0);
        let (report, _) = expect_exit(home.vip("diff shift.ch8 --log - --strict").write_stdin(trace), 0);
        assert_contains(&report, &["Compared pc, op, v0-vf, i", "No difference"]);
    }
}

#[test]
fn bad_usage_says_what_is_wrong() {
    let home = home();
    home.write("empty.log", "");
    let usages = [
        ("diff shift.ch8", "--log"),
        ("diff shift.ch8 --log empty.log --model modern", "cannot be used with"),
        ("diff shift.ch8 --log empty.log", "cannot compare empty.log: it has no usable rows"),
        ("diff shift.ch8 --log missing.log", "cannot read missing.log"),
        ("diff shift.ch8 --model modern --allow nothing", "the quirks are vf-reset"),
        ("diff shift.ch8 --model modern --allow shift=vy", "what the VIP does"),
        ("diff shift.ch8 --model modern --as 1802", "no CHIP-8 to compare"),
        ("diff shift.ch8 --model modern --frames 0", "nothing to compare"),
        ("diff shift.ch8 --model modern --save-state s", "--save-state"),
        ("diff - --log -", "both be standard input"),
        ("conform", "--exec"),
        ("conform --model modern --html a --junit a", "named twice"),
        ("conform --model modern --html missing/a", "cannot write missing/a"),
        ("vectors -o -", "--opcode"),
        ("vectors --opcode 8xy9", "such as 8xy4"),
    ];
    for (words, message) in usages {
        assert_contains(&expect_exit(&mut home.vip(words), 2).1, &[message]);
    }
}

#[test]
fn conform_writes_every_form_and_programs_that_show_each_failure() {
    let home = home();
    let words = "conform --model tortilla8 --programs 5 --junit out.xml --html out.html --failures small";
    let (text, _) = expect_exit(&mut home.vip(words), 1);
    assert_contains(
        &text,
        &["Nearest model: tortilla8\n", "edges         clip       wrap       FAIL", "FAIL 8xy6-shift-vx"],
    );
    let [xml, html] = ["out.xml", "out.html"].map(|file| String::from_utf8(home.read(file)).unwrap());
    assert_contains(
        &xml,
        &["tests=\"36\" failures=\"11\"", "name=\"8xy6\"><failure message=\"8xy6 shifted Vx", "name=\"8xy4\"></"],
    );
    assert_contains(&html, &["<svg", "id=\"Dxyn-edges-wrap\""]);
    assert!(!html.contains("src=") && !html.contains("http:") && !html.contains("https:"));

    let (json, _) = expect_exit(&mut home.vip("conform --model tortilla8 --programs 5 --json --jobs 1"), 1);
    for failure in serde_json::from_str::<Value>(&json).unwrap()["failures"].as_array().unwrap() {
        let options = failure["options"].as_array().unwrap().iter().map(|word| word.as_str().unwrap());
        let words = format!("diff small/{}.ch8 --model tortilla8", failure["name"].as_str().unwrap());
        let (report, _) = expect_exit(home.vip(&words).args(options), 1);
        if failure["name"] != "Dxyn-display-wait-off" {
            assert_contains(&report, &[failure["finding"]["causes"][0]["text"].as_str().unwrap()]);
        }
    }
}
