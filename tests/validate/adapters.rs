//! The templates conform, and the known faults of four published emulators are found and named.

use std::path::Path;

use serde_json::Value;

use crate::support::{Home, assert_contains, expect_exit};

const TEMPLATES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tools/adapters/templates");

fn conform(home: &Home, words: &[&str], status: i32) -> Value {
    let mut command = home.vip("conform --json --programs 10 --timeout 60");
    command.env("PYTHONDONTWRITEBYTECODE", "1").args(["--exec", &shell_words::join(words)]);
    serde_json::from_str(&expect_exit(&mut command, status).0).unwrap()
}

fn check_template(home: &Home, words: &[&str]) {
    let card = conform(home, words, 0);
    assert_contains(&card["compared"].to_string(), &["vf", "screen", "memory"]);
    assert_eq!((&card["programs"], &card["nearest_model"]), (&10.into(), &"vip-strict".into()));
}

#[test]
#[cfg_attr(not(has_python), ignore = "needs python3")]
fn the_python_template_conforms_and_is_the_one_in_the_walk_through() {
    // A version manager's shim needs the real home folder.
    let python = std::process::Command::new("python3").args(["-c", "import sys; print(sys.executable)"]).output();
    let python = String::from_utf8(python.unwrap().stdout).unwrap();
    check_template(&Home::new(), &[python.trim(), &format!("{TEMPLATES}/adapter.py")]);
    let (_, adapter) = include_str!("../../tools/adapters/templates/adapter.py").split_once("\n\n").unwrap();
    assert_contains(include_str!("../../docs/validation.md"), &[adapter]);
}

#[test]
#[cfg_attr(not(has_node), ignore = "needs node")]
fn the_javascript_template_conforms() {
    check_template(&Home::new(), &["node", &format!("{TEMPLATES}/adapter.js")]);
}

#[test]
#[cfg_attr(not(has_cc), ignore = "needs a C compiler")]
fn the_c_template_conforms() {
    let home = Home::new();
    let built =
        home.command("cc").args(["-Wall", "-Werror", "-o", "adapter", &format!("{TEMPLATES}/adapter.c")]).status();
    assert!(built.unwrap().success());
    check_template(&home, &["./adapter"]);
}

/// The failures' names are exactly these. Each has been checked against the subject's source.
fn check_published(name: &str, expected: &str) -> Value {
    let folder =
        std::env::var_os("VIP_TEST_ADAPTERS").expect("set VIP_TEST_ADAPTERS to what tools/adapters/install prints");
    let command = std::path::absolute(Path::new(&folder).join(name)).unwrap();
    let card = conform(&Home::new(), &[command.to_str().unwrap()], 1);
    let mut found: Vec<&str> =
        card["failures"].as_array().unwrap().iter().map(|it| it["name"].as_str().unwrap()).collect();
    found.sort_unstable();
    assert_eq!(found, expected.split_whitespace().collect::<Vec<_>>());
    card
}

fn failure<'a>(card: &'a Value, name: &str) -> &'a Value {
    &card["failures"].as_array().unwrap().iter().find(|it| it["name"] == name).unwrap()["finding"]
}

#[test]
#[cfg_attr(not(has_adapters), ignore = "needs tools/adapters/install")]
fn rust8() {
    check_published(
        "rust8",
        "8xy1-vf-reset-off 8xy2-vf-reset-off 8xy3-vf-reset-off Dxyn-display-wait-off Dxyn-edges-wrap
         Ex9E-refused ExA1-refused Fx55-memory-unchanged Fx65-memory-unchanged",
    );
}

#[test]
#[cfg_attr(not(has_adapters), ignore = "needs tools/adapters/install")]
fn chip8_core() {
    let card = check_published(
        "chip8_core",
        "0nnn-machine-code 2nnn-stack-15 8xy1-vf-reset-off 8xy2-vf-reset-off 8xy3-vf-reset-off
         8xy6-flag-before-operands 8xyE-flag-before-operands Dxyn-display-wait-off Ex9E-crashed ExA1-crashed
         Fx55-memory-unchanged Fx65-memory-unchanged",
    );
    assert_contains(
        &failure(&card, "0nnn-machine-code")["fault"].to_string(),
        &["crashed", "panicked", "Invalid opcode"],
    );
    assert_eq!(failure(&card, "8xy6-flag-before-operands")["instruction"]["op"].as_u64().unwrap() & 0xFF0F, 0x8F06);
}

#[test]
#[cfg_attr(not(has_adapters), ignore = "needs tools/adapters/install")]
fn chip8_py() {
    let card = check_published(
        "chip8-py",
        "8xy5-flag-before-operands 8xy7-flag-before-operands Dxyn-display-wait-off Dxyn-wrap-start-off
         Ex9E-refused ExA1-refused",
    );
    assert_eq!(failure(&card, "8xy5-flag-before-operands")["instruction"]["op"].as_u64().unwrap() & 0xFF0F, 0x8F05);
}

#[test]
#[cfg_attr(not(has_adapters), ignore = "needs tools/adapters/install")]
fn chipmul8() {
    check_published(
        "chipmul8",
        "2nnn-stack-16 8xy1-vf-reset-off 8xy2-vf-reset-off 8xy3-vf-reset-off 8xy4-flag-before-operands
         8xy5-flag-before-operands 8xy6-flag-before-operands 8xy6-shift-vx 8xy7-flag-before-operands
         8xyE-flag-before-operands 8xyE-shift-vx Dxyn-collision-inverted Dxyn-crashed Ex9E-refused ExA1-refused
         Fx0A-key-wait-press Fx1E-index-flag-carry Fx1E-wrong Fx29-glyph-unmasked Fx55-memory-unchanged
         Fx65-memory-unchanged",
    );
}
