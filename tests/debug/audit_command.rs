//! `vip audit`, and what it makes of real programs.

use serde_json::{Value, json};

use crate::support::{Home, assert_contains, data, expect_exit};

const SOUND: [u8; 2] = [0x12, 0x00];
const UNDERFLOW: [u8; 4] = [0x60, 0x00, 0x00, 0xEE];

fn parse((out, _): (String, String)) -> Value {
    serde_json::from_str(&out).unwrap()
}

#[test]
fn a_finding_gives_its_place_its_past_and_what_to_do() {
    let home = Home::new();
    home.write("good.ch8", SOUND);
    home.write("bad.ch8", UNDERFLOW);
    let (out, _) = expect_exit(&mut home.vip("audit good.ch8 --frames 60"), 0);
    assert_contains(&out, &["no findings in 60 frames", "reached 100% of 2 bytes", "firmware open", "seed 1"]);
    let (out, _) = expect_exit(&mut home.vip("audit bad.ch8"), 1);
    assert_contains(&out, &["stack-underflow at 0202", "0200  6000", "> 0202  00EE", "by 2nnn", "when it crashed"]);

    let report = parse(expect_exit(&mut home.vip("audit bad.ch8 --json --key 1:5:6"), 1));
    assert_eq!([&report["firmware"], &report["seed"]], [&json!("open"), &Value::Null]);
    assert_eq!(
        [&report["findings"][0]["kind"], &report["findings"][0]["address"]],
        [&json!("stack-underflow"), &json!(0x202)]
    );
}

#[test]
fn a_program_that_cannot_be_loaded_is_a_finding_and_not_an_error() {
    let home = Home::new();
    home.write("huge.ch8", SOUND.repeat(3000));
    assert_contains(&expect_exit(&mut home.vip("audit huge.ch8"), 1).0, &["too-large at 0EA0", "2768 bytes too many"]);
    assert_contains(&expect_exit(&mut home.vip("audit none.ch8"), 2).1, &["none.ch8"]);
}

#[test]
fn a_finding_can_be_reached_again_in_the_debugger() {
    let home = Home::new();
    home.write("late.asm", "LD V0, K\nRET");
    let report = parse(expect_exit(&mut home.vip("audit late.asm --seed 7 --json --record keys.replay"), 1));
    let commands = format!("goto {}\nassert pc == 202\n", report["findings"][0]["cycle"]);
    expect_exit(home.vip("debug late.asm --replay keys.replay").write_stdin(commands), 0);
}

#[test]
fn a_folder_is_audited_in_order_and_one_bad_file_loses_nothing() {
    let home = Home::new();
    home.write("games/b.ch8", SOUND);
    home.write("games/notes.txt", "not a program");
    expect_exit(&mut home.vip("audit games --frames 9"), 0);
    home.write("games/a/deep.CH8", UNDERFLOW);
    let (out, notices) = expect_exit(&mut home.vip("audit games --frames 9"), 1);
    assert_contains(&out, &["deep.CH8: stack-underflow", "b.ch8: no findings", "2 programs audited: 1 with findings."]);
    assert_contains(&notices, &["Passing over 1 file"]);

    home.write("games/empty.ch8", "");
    let report = parse(expect_exit(&mut home.vip("audit games --frames 9 --json"), 2));
    let found: Vec<usize> = (0..2).map(|n| report["programs"][n]["findings"].as_array().unwrap().len()).collect();
    assert_eq!(found, [1, 0]);
    assert_contains(report["errors"][0]["error"].as_str().unwrap(), &["empty.ch8 is empty"]);
}

#[test]
fn the_bundled_programs_would_run_on_a_vip() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/roms");
    let programs =
        ["keys.ch8", "lure.ch8", "marquee.ch8", "sound.ch8", "rule30.bin"].map(|name| format!("{folder}/{name}"));
    expect_exit(Home::new().vip("audit --frames 600").args(programs), 0);
}

/// Each of these was confirmed by reading the program's trace.
#[test]
#[cfg_attr(not(has_data), ignore = "needs RCA's firmware and the corpus in VIP_TEST_DATA")]
fn the_games_of_the_time_give_only_findings_that_their_traces_bear_out() {
    let expected = [
        // The key scan starts from whatever VD holds.
        "15-puzzle-roger-ivie-alt.ch8 uninitialised-register 02DE",
        "15-puzzle-roger-ivie.ch8 uninitialised-register 02DE",
        // The file ends at 02BF, and it draws a sprite from 02F0.
        "craps-camerlo-cortez-1978.ch8 uninitialised-memory 025C",
        // 0000 is left in the code as if it did nothing.
        "framed-mk1-gv-samways-1980.ch8 undefined-opcode 0222",
        // V8 is counted down, and never loaded.
        "framed-mk2-gv-samways-1980.ch8 uninitialised-register 0250",
        // The fourth instruction sounds for VA frames.
        "nim-carmelo-cortez-1978.ch8 uninitialised-register 0262",
        // 6408 stands where 6A08 is needed.
        "space-intercept-tcnj-s-572-2-37.ch8 uninitialised-register 0206",
    ];
    let report = parse(expect_exit(Home::new().vip_rca("audit --json --frames 600").arg(data("corpus/vip-chip8")), 1));
    let mut found = Vec::new();
    for program in report["programs"].as_array().unwrap() {
        let name = program["program"].as_str().unwrap().rsplit(['/', '\\']).next().unwrap();
        for finding in program["findings"].as_array().unwrap() {
            found.push(format!(
                "{name} {} {:04X}",
                finding["kind"].as_str().unwrap(),
                finding["address"].as_u64().unwrap()
            ));
        }
    }
    assert_eq!(found, expected);
}
