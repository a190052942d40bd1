//! The vectors are complete and right, and the same on either firmware.

use cosmac_vip::machine::Keys;
use cosmac_vip::validate::Subject;
use serde::Deserialize;
use serde_json::{Value, json};

use crate::emulator::Emulator;
use crate::support::{Home, assert_contains, expect_exit};

#[derive(Deserialize)]
struct Vector {
    name: String,
    opcode: u16,
    keys: u16,
    random: Option<u8>,
    initial: State,
    r#final: State,
    cycles: Option<u64>,
    elapsed: u64,
}

#[derive(Debug, PartialEq, Deserialize)]
struct State {
    pc: u16,
    v: [u8; 16],
    i: u16,
    dt: u8,
    st: u8,
    stack: Vec<u16>,
    ram: Vec<(u16, u8)>,
    screen: Option<Vec<String>>,
}

fn vectors<T: for<'a> Deserialize<'a>>(words: &str) -> Vec<T> {
    serde_json::from_str(&expect_exit(&mut Home::new().vip(&format!("vectors -o - {words}")), 0).0).unwrap()
}

fn files(home: &Home) -> Vec<String> {
    let about: Value = serde_json::from_slice(&home.read("vectors/vectors.json")).unwrap();
    serde_json::from_value(about["files"].clone()).unwrap()
}

/// What a user's test would do.
fn run(vector: &Vector) -> State {
    let (mut it, before) = (Emulator::right(), &vector.initial);
    (it.pc, it.v, it.i, it.dt, it.st, it.stack) =
        (before.pc, before.v, before.i, before.dt, before.st, before.stack.clone());
    (it.may_draw, it.random) = (true, vector.random.unwrap_or(0).into());
    before.ram.iter().for_each(|&(address, byte)| it.memory[usize::from(address)] = byte);
    for (row, hex) in it.screen.iter_mut().zip(before.screen.iter().flatten()) {
        *row = u64::from_str_radix(hex, 16).unwrap();
    }
    it.step(Keys(vector.keys)).unwrap();
    if vector.opcode & 0xF0FF == 0xF00A {
        it.step(Keys::NONE).unwrap();
    }
    let ram = before.ram.iter().map(|&(address, _)| (address, it.memory[usize::from(address)])).collect();
    let screen = before.screen.as_ref().map(|_| it.screen.map(|row| format!("{row:016X}")).into());
    State { pc: it.pc, v: it.v, i: it.i, dt: it.dt, st: it.st, stack: it.stack, ram, screen }
}

#[test]
fn every_opcode_has_vectors_and_another_emulator_passes_the_chip8_ones() {
    let home = Home::new();
    assert_contains(&expect_exit(&mut home.vip("vectors --count 60"), 0).1, &["291 opcodes", "firmware open"]);
    let files = files(&home);
    assert_eq!(["chip8/", "1802/"].map(|set| files.iter().filter(|file| file.starts_with(set)).count()), [35, 256]);
    for file in files.iter().filter(|file| file.starts_with("chip8/")) {
        let vectors: Vec<Vector> = serde_json::from_slice(&home.read(&format!("vectors/{file}"))).unwrap();
        assert_eq!(vectors.len(), 60);
        for vector in vectors {
            // The firmware is below 0200 and above 7FFF.
            assert!(vector.r#final.ram.iter().all(|(address, _)| (0x200..0xEA0).contains(address)), "{}", vector.name);
            match file.as_str() {
                "chip8/0nnn.json" => assert_eq!(vector.r#final.pc, vector.initial.pc + 2),
                "chip8/Fx29.json" => assert_eq!(State { i: vector.r#final.i, ..run(&vector) }, vector.r#final),
                _ => assert_eq!(run(&vector), vector.r#final, "{}", vector.name),
            }
        }
    }
}

#[test]
fn chip8_cycles_are_the_published_ones() {
    // Schümann's table, with its 68 cycles of fetching and decoding, or 40 for 00E0.
    for (opcode, cycles) in [("6xnn", &[74][..]), ("8xy4", &[112]), ("3xnn", &[78, 82]), ("00E0", &[3118])] {
        let vectors: Vec<Vector> = vectors(&format!("--opcode {opcode} --count 40"));
        let mut seen: Vec<u64> = vectors.iter().map(|it| it.cycles.unwrap()).collect();
        seen.sort_unstable();
        seen.dedup();
        assert_eq!(seen, cycles, "{opcode}");
        // A clear that starts at cycle 3250 meets one interrupt, of 1832 cycles.
        assert!(vectors.iter().all(|it| it.elapsed - it.cycles.unwrap() == if opcode == "00E0" { 1832 } else { 0 }));
    }
}

#[test]
fn cdp1802_vectors_follow_the_data_sheet() {
    let number = |value: &Value| value.as_u64().unwrap();
    for add in vectors::<Value>("--opcode F4 --count 200") {
        let (before, after, operand) = (&add["initial"], &add["final"], &add["cycles"][1]);
        let (p, x) = (number(&before["p"]) as usize, number(&before["x"]) as usize);
        assert_eq!(add["cycles"][0], json!([before["r"][p], 0xF4, "r", 0]));
        assert!(
            operand[0] == after["r"][x] && before["ram"].as_array().unwrap().contains(&json!([operand[0], operand[1]]))
        );
        assert_eq!(number(&after["d"]) + 256 * number(&after["df"]), number(&before["d"]) + number(&operand[1]));
    }
    for branch in vectors::<Value>("--opcode C0 --count 20") {
        let (cycles, after) = (&branch["cycles"], &branch["final"]);
        assert_eq!(after["r"][number(&after["p"]) as usize], 256 * number(&cycles[1][1]) + number(&cycles[2][1]));
    }
    for input in vectors::<Value>("--opcode 6B --count 20") {
        assert_eq!(input["cycles"][1].as_array().unwrap()[1..], [input["input"].clone(), json!("w"), json!(3)]);
    }
}

#[test]
fn the_seed_decides_the_vectors_and_the_count_only_adds() {
    let [few, more, other] = ["--count 3", "--count 5", "--count 3 --seed 1"]
        .map(|words| vectors::<Value>(&format!("--opcode dxyn {words}")));
    assert!(few == more[..3] && few != other);
}

#[test]
#[cfg_attr(not(has_data), ignore = "needs RCA's firmware and the corpus")]
fn rcas_firmware_gives_the_same_vectors() {
    let [open, rca] = [Home::new(), Home::new()];
    expect_exit(&mut open.vip("vectors --set chip8 --count 200"), 0);
    assert_contains(&expect_exit(&mut rca.vip_rca("vectors --set chip8 --count 200"), 0).1, &["firmware rca"]);
    for file in files(&open) {
        let [ours, theirs] = [&open, &rca]
            .map(|home| serde_json::from_slice::<Vec<Value>>(&home.read(&format!("vectors/{file}"))).unwrap());
        for (mut ours, theirs) in ours.into_iter().zip(theirs) {
            // The built-in firmware may end Fx0A up to four cycles off.
            if file.contains("Fx0A")
                && ours["elapsed"].as_u64().unwrap().abs_diff(theirs["elapsed"].as_u64().unwrap()) <= 4
            {
                ours["elapsed"] = theirs["elapsed"].clone();
            }
            assert_eq!(ours, theirs);
        }
    }
}
