//! `vip timing` and `--model`, as a user meets them, and the pages that describe them.

use std::fs;
use std::path::Path;

use cosmac_vip::firmware::Firmware;
use cosmac_vip::model::{Quirk, Spec};
use serde_json::{Value, json};

use crate::patched::slowed;
use crate::support::{Home, assert_contains, expect_exit};

fn page(name: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("docs").join(name)).unwrap().replace("\r\n", "\n")
}

#[test]
fn the_text_has_both_tables_and_the_reasons() {
    let (out, _) = expect_exit(&mut Home::new().vip("timing"), 0);
    let row =
        |name: &str| out.lines().find(|line| line.starts_with(name)).unwrap().split_whitespace().collect::<Vec<_>>();
    assert_eq!(row("8xy0"), ["8xy0", "80", "364", "80", "55", "200", "known", "error", "10"]);
    assert_eq!(row("start-up"), ["start-up", "3250", "14767", "3250", "agrees"]);
    assert_contains(&out, &["Firmware open", "10. Sommerich, 8xy0: ", "No other difference"]);
}

#[test]
fn the_json_has_the_same_figures() {
    let (out, _) = expect_exit(&mut Home::new().vip("timing --json --ram 2K"), 0);
    let report: Value = serde_json::from_str(&out).unwrap();
    let skip = report["opcodes"].as_array().unwrap().iter().find(|row| row["name"] == "3xnn").unwrap();
    assert_eq!((&report["firmware"], &report["differences"]), (&json!("open"), &json!([])));
    assert_eq!((&skip["cycles"], &skip["errata"]), (&json!({"min": 78, "max": 82}), &json!([7])));
    assert_eq!(report["machine"][0]["cycles"]["min"], 3290);
}

#[test]
fn a_difference_is_listed_and_exits_1() {
    let (home, firmware) = (Home::new(), slowed(&Firmware::open(), &[0x7000]));
    home.write("slow.rom", firmware.monitor().bytes());
    home.write("slow.bin", firmware.interpreter());
    for format in ["text", "markdown"] {
        let words = format!("timing --monitor-rom slow.rom --interpreter slow.bin --format {format}");
        let (out, _) = expect_exit(&mut home.vip(&words), 1);
        assert_contains(&out, &["- 7xnn: measured 80 cycles, expected 78 (6000 6100 7000; 4 of 4 cases differ)"]);
        assert_eq!(out.matches("DIFFERS").count(), 1);
    }
}

#[test]
fn a_file_that_is_no_interpreter_exits_2() {
    let home = Home::new();
    home.write("notes.txt", "not an interpreter");
    let (out, err) = expect_exit(&mut home.vip("timing --interpreter notes.txt"), 2);
    assert_eq!(out, "");
    assert_contains(&err, &["notes.txt", "never starts a CHIP-8 program"]);
}

/// All of the report but its first line, which names the firmware.
fn assert_page_has_the_report(command: &mut assert_cmd::Command) {
    let (out, _) = expect_exit(command, 0);
    let (_, report) = out.split_once("\n\n").unwrap();
    assert!(page("timing.md").contains(report), "put this in docs/timing.md:\n{report}");
}

#[test]
#[cfg_attr(not(has_data), ignore = "needs RCA's firmware and the corpus")]
fn the_page_has_what_is_measured_on_rcas_firmware() {
    assert_page_has_the_report(&mut Home::new().vip_rca("timing --firmware rca --format markdown"));
}

#[test]
fn the_page_has_what_is_measured_on_the_built_in_firmware() {
    assert_page_has_the_report(&mut Home::new().vip("timing --firmware open --format markdown"));
}

#[test]
fn the_page_has_every_model_and_every_setting() {
    let page = page("models.md");
    for spec in Spec::NAMED {
        assert_contains(&page, &[&format!("| `{}` | {} | `{}` |", spec.name(), spec.description(), spec.clock)]);
    }
    for setting in Quirk::ALL.iter().flat_map(|quirk| quirk.settings()) {
        assert_contains(&page, &[&format!("| `{setting}` | {} |", setting.describe())]);
    }
}
