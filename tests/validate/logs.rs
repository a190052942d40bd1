//! Logs as people really save them.

use cosmac_vip::machine::Limit;
use cosmac_vip::validate::{Error, LogDiff, Moment, Options};
use proptest::prelude::*;

use crate::emulator::{self, Emulator, Step, all_v, cadmium, log};
use crate::support::{self, assert_contains};
use crate::{assert_agrees, boot, causes, diff_log};

/// Draws, calls, waits for a key and reads a timer, and then shifts, at 0218.
#[rustfmt::skip]
const PROGRAM: [u16; 17] = [
    0x6012, 0x6134, 0xA2C8, 0x221C, 0xC27F, 0xF229, 0xD015, 0xF115, 0xF30A, 0xF407, 0x7088, 0x6A19,
    0x8016, 0x121A, 0x7110, 0xF133, 0x00EE,
];

fn steps(bug: &'static str) -> Vec<Step> {
    emulator::record(Emulator::with_bug(bug), support::chip8(&PROGRAM).bytes(), 80)
}

/// Each step with the registers that follow it, and the pc too if `is_pc_late`.
fn after(steps: &[Step], is_pc_late: bool) -> Vec<Step> {
    let late = |pair: &[Step]| Step { pc: pair[usize::from(is_pc_late)].pc, op: pair[0].op, ..pair[1] };
    steps.windows(2).map(late).collect()
}

fn table(steps: &[Step], separator: &str, cell: fn(u16) -> String) -> String {
    let header = format!("PC Opcode {} I", all_v(&steps[0], " ", |x, _| format!("V{x:X}"))).replace(' ', separator);
    let row = |it: &Step| {
        let values = [it.pc, it.op].into_iter().chain(it.v.map(u16::from)).chain([it.i]);
        values.map(cell).collect::<Vec<_>>().join(separator)
    };
    header + "\n" + &log(steps, row)
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn forms(steps: &[Step]) -> Vec<(&'static str, Vec<u8>)> {
    let (plain, csv) = (log(steps, cadmium), table(steps, ",", |value| format!("{value:02X}")));
    let each = |line: &dyn Fn(&Step) -> String| log(steps, line);
    let cpu = "R0:0f00 R1:8146 D:00 DF:0 P:4 X:2 N:4 I:d T:00 PC:001b O:96\n".repeat(9);
    let fetched: Vec<Step> = steps.iter().map(|it| Step { pc: it.pc + 2, ..*it }).collect();
    let texts = [
        ("Cadmium", plain.clone()),
        ("Cadmium's own", each(&|it| format!("{cpu}--- frame ---\n12/3400: {}", cadmium(it)))),
        ("upper case", plain.to_uppercase()),
        ("CRLF and a mark", format!("\u{FEFF}{}", plain.replace('\n', "\r\n"))),
        ("CR", plain.replace('\n', "\r")),
        ("no last line end", plain.trim_end().to_owned()),
        ("cut in a name", plain[..plain.len() - 40].to_owned()),
        ("cut in a number", plain[..plain.len() - 2].to_owned()),
        ("colours", plain.replace("PC:", "\x1B[1;32mPC\x1B[0m:")),
        ("a long preamble", "loading...\n".repeat(9000) + &csv),
        ("0x", plain.replace(':', "=0x")),
        ("$", plain.replace(' ', "; ").replace(':', " = $")),
        ("chatter", each(&|it| format!("[12:00:01 DEBUG] {} ; LD V0, 5\nsprite at I=0300, é", cadmium(it)))),
        ("Rust's Debug", each(&|it| format!("Cpu {{ pc: {}, v: {:?}, i: {} }}", it.pc, it.v, it.i))),
        (
            "mixed bases",
            each(&|it| format!("pc={:#06x} I={:03X} {}", it.pc, it.i, all_v(it, " ", |x, v| format!("V[{x}]={v}")))),
        ),
        (
            "JSON",
            each(&|it| format!(r#"{{"pc":{},"opcode":"{:04x}","v":{:?},"I":{},"dt":null}}"#, it.pc, it.op, it.v, it.i)),
        ),
        ("CSV", csv.clone()),
        ("a title", format!("Log of pc and I\n\n{csv}\nDone.\n")),
        ("semicolons", table(steps, ";", |value| format!("\"0x{value:x}\"")).replace('\n', ";\n")),
        ("decimal TSV", table(steps, "\t", |value| value.to_string())),
        ("columns", table(steps, "  ", |value| format!("{value:4X}"))),
        ("after", log(&after(steps, false), cadmium)),
        ("after, with the next pc", log(&after(steps, true), cadmium)),
        ("after, with the next opcode", log(&steps[1..], cadmium)),
        ("after, in decimal", table(&after(steps, false), ",", |value| value.to_string())),
        ("after the fetch", log(&fetched, cadmium)),
    ];
    let encoded = [
        ("PowerShell", utf16(&format!("\u{FEFF}{}", csv.replace('\n', "\r\n")), u16::to_le_bytes)),
        ("UTF-16 with no mark", utf16(&plain, u16::to_be_bytes)),
    ];
    texts.into_iter().map(|(name, text)| (name, text.into_bytes())).chain(encoded).collect()
}

#[test]
fn every_form_of_a_right_log_passes() {
    for (form, log) in forms(&steps("")) {
        let report =
            diff_log(log, &boot(&PROGRAM), &Options::default()).unwrap_or_else(|error| panic!("{form}: {error}"));
        assert!(report.finding.is_none() && report.instructions >= 17, "{form}: {report}");
        assert!(
            ["pc", "v0", "vf", "i"].iter().all(|field| report.compared.contains(&field.to_string())),
            "{form}: {report}"
        );
    }
}

#[test]
fn every_form_of_a_wrong_log_names_the_same_instruction() {
    for (form, log) in forms(&steps("8xy6 shifts Vx")) {
        let report = diff_log(log, &boot(&PROGRAM), &Options::default()).unwrap();
        let finding = report.finding.as_ref().unwrap_or_else(|| panic!("{form}: {report}"));
        let (instruction, difference) = (finding.instruction.unwrap(), &finding.differences[0]);
        // 44 and 9A, each shifted right.
        let facts = (instruction.number, instruction.address, &*difference.expected, &*difference.actual);
        assert_eq!((facts, causes(finding)), ((16, 0x218, "22", "4D"), vec!["shift=vx"]), "{form}: {report}");
    }
}

#[test]
fn the_report_says_what_was_compared_and_how_it_was_read() {
    let log = log(&after(&steps(""), false), |it| format!("pc={:#x} va={} dt={}\nhello", it.pc, it.v[10], it.dt));
    let report = diff_log(log, &boot(&PROGRAM), &Options::default()).unwrap();
    assert_agrees(&report);
    assert_contains(
        &report.to_string(),
        &["Compared pc, va with", "after each instruction", "decimal: va", "passed over: 79"],
    );
}

#[test]
fn the_moment_can_be_given() {
    let mut diff = LogDiff::new(&boot(&PROGRAM), Limit::Frames(99), &Options::default(), Some(Moment::Before)).unwrap();
    _ = diff.feed(log(&after(&steps(""), false), cadmium).as_bytes());
    assert!(diff.finish().unwrap().finding.is_some());
}

#[test]
fn a_log_with_no_usable_rows_is_an_error() {
    let logs: [&[u8]; 6] = [b"", b"\n\n", b"pc,op\n", b"0200,6012\n0202,6134\n", b"hello\n", &[0x89, 0, 0xFF, 7, 1]];
    for log in logs {
        assert_eq!(diff_log(log, &boot(&PROGRAM), &Options::default()).unwrap_err(), Error::NoRows);
    }
    assert_eq!(diff_log("pc=200\n", &boot(&PROGRAM), &Options::default()).unwrap_err(), Error::OnlyStart);
    assert_eq!(diff_log("cycle=1\ncycle=2\n", &boot(&PROGRAM), &Options::default()).unwrap_err(), Error::OnlyTiming);
}

#[test]
fn json_that_is_not_a_row_to_a_line_is_refused_as_that() {
    let compare = |log: &str| diff_log(log, &boot(&PROGRAM), &Options::default());
    for log in [
        r#"[{"pc":512},{"pc":514}]"#,
        "[ {\"pc\":512}, {\"pc\":514} ]\n",
        "[\n  {\n    \"pc\": 512\n  },\n  {\n    \"pc\": 514\n  }\n]",
        "{\n  \"pc\": 512\n}\n{\n  \"pc\": 514\n}\n",
    ] {
        assert_eq!(compare(log).unwrap_err(), Error::NotJsonLines, "{log}");
    }
    assert_agrees(&compare("[\n{\"pc\":512},\n{\"pc\":514},\n{\"pc\":516}\n]\n").unwrap());
}

#[test]
fn an_ambiguous_line_is_named_with_the_cause() {
    let logs = [
        ("pc=200 -> pc=202\npc=202 -> pc=204\n", "line 1: it gives two values for pc"),
        ("pc=200 v0=0\npc=202 v0=12\npc=204 v0=undefined\n", "line 3: v0 is not a hex or decimal number"),
        ("pc,op\r\n200,6012\r\n202,6.13E+03\r\n", "line 3: op is not a hex or decimal number; has a spreadsheet"),
        ("pc,op,text,v0\n200,6012,LD V0, 12,0\n", "line 2: it has more cells than the header"),
    ];
    for (log, message) in logs {
        assert_contains(&diff_log(log, &boot(&PROGRAM), &Options::default()).unwrap_err().to_string(), &[message]);
    }
}

#[test]
fn a_difference_far_into_a_log_is_found_on_its_line() {
    let program = [0x7001, 0x1200];
    let mut steps = emulator::record(Emulator::right(), support::chip8(&program).bytes(), 40_000);
    steps[39_001].v[0] ^= 0x80;
    let log = log(&steps, |it| format!("pc={:x} v0={:x}", it.pc, it.v[0]));
    assert_eq!(diff_log(log, &boot(&program), &Options::default()).unwrap().finding.unwrap().line, Some(39_002));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, failure_persistence: None, rng_seed: prop::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn no_damage_to_a_log_panics(form in 0..28_usize, damage in prop::collection::vec((0..1500_usize, any::<u8>()), 1..6), is_strict: bool) {
        let (_, mut log) = forms(&steps("")[..16]).swap_remove(form);
        let len = log.len();
        damage.into_iter().for_each(|(at, byte)| log[at % len] = byte);
        _ = diff_log(log, &boot(&PROGRAM), &Options::default().strict(is_strict)).map(|report| report.to_string());
    }

    #[test]
    fn no_program_panics(program in prop::collection::vec(any::<u16>(), 1..24), is_strict: bool) {
        let options = crate::allowing(&["shift", "memory", "edges", "jump", "index-flag", "display-wait"]).strict(is_strict);
        let model = cosmac_vip::validate::ModelSubject::new("tortilla8".parse().unwrap(), 0);
        let report = crate::diff(model, &boot(&program), &options);
        prop_assert!(!report.to_string().contains("panicked"), "{report}");
    }
}
