//! `vip-strict` beside the machine, instruction by instruction, with no tolerance at all.

use std::collections::BTreeSet;

use cosmac_vip::chip8::{self, Dialect, FORMS, Op, State};
use cosmac_vip::firmware::Firmware;
use cosmac_vip::machine::{Config, Cycles, Key, Limit, Pad};
use cosmac_vip::model::{Event, Model, Spec};
use cosmac_vip::program::{Hints, Kind, Program};
use cosmac_vip::session::{Action, Script, Session};

use crate::rig::{FRAME, spec};
use crate::support::{chip8, corpus_keys, corpus_table, rca, read_data};

on_both_firmwares!(on_seeded_random_programs, through_a_reset, the_published_table_falls_out_of_step);

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Ending {
    Time,
    /// 0nnn, an undefined opcode or a return with no call.
    Fault,
    /// An instruction was about to use the interpreter's own memory.
    Reach,
}

/// The instructions on which the two agreed, and why they went no further.
type Agreement = (Vec<Op>, Ending);

fn lock_step(
    spec: Spec,
    program: &Program,
    firmware: &Firmware,
    script: &Script,
    frames: u64,
) -> Result<Agreement, String> {
    let end = Limit::Until(Cycles::from_frames(frames));
    let mut session = Session::boot(program, firmware, Config::default()).unwrap();
    let mut model = Model::new(spec, program).unwrap();
    *session.script_mut() = script.clone();
    // A program that is long enough is loaded over the machine's V0 to VF.
    let mut loaded = model.state();
    loaded.v.copy_from_slice(&model.ram()[0xEF0..0xF00]);
    model.set_state(&loaded);
    model.reset();
    let (mut ops, mut previous, mut deepest) = (Vec::new(), State::default(), 0);
    loop {
        let measured = session.next_instruction(end);
        if let Some(state) = measured.filter(|_| previous.op.op() == Some(Op::Random)) {
            model.set_next_random(state.v[previous.op.x()]);
        }
        let Ok(predicted) = model.next_instruction(script, end) else { return Ok((ops, Ending::Fault)) };
        // What is fetched from the interpreter's memory is a reach, which the next turn finds.
        let fetched = measured.filter(|state| !is_own(state.pc, 2, deepest)).map(|state| state.op);
        let predicted = predicted.map(|mut state| {
            state.op = fetched.unwrap_or(state.op);
            state
        });
        if measured != predicted {
            return Err(format!("after {previous:02X?}\n machine {measured:02X?}\n model   {predicted:02X?}"));
        }
        let Some(state) = measured else { return Ok((ops, Ending::Time)) };
        let machine = session.machine();
        deepest = deepest.max(state.depth);
        let has_stored = matches!(previous.op.op(), Some(Op::Store | Op::Decimal));
        let own = 0x200..usize::from(own_end(deepest));
        if chip8::screen(machine) != *model.screen()
            || machine.sound() != model.sound()
            || has_stored && machine.ram()[own.clone()] != model.ram()[own]
        {
            return Err(format!("the screen, the sound or the memory differs after {previous:02X?}"));
        }
        ops.extend(previous.op.op().filter(|_| previous.cycle > Cycles(0)));
        if reaches(&state, deepest) {
            return Ok((ops, Ending::Reach));
        }
        previous = state;
    }
}

/// Where the program's memory ends: at 0EA0, or lower if the stack has grown down past that.
fn own_end(deepest: u8) -> u16 {
    0xEA0.min(0xECA - 2 * u16::from(deepest))
}

fn is_own(address: u16, len: u16, deepest: u8) -> bool {
    len == 0 || address >= 0x200 && address.saturating_add(len) <= own_end(deepest)
}

fn reaches(state: &State, deepest: u8) -> bool {
    // The last glyph in ROM ends at 8142.
    let is_in_font = |len| state.i >= 0x8110 && state.i.saturating_add(len) <= 0x8143;
    let (registers, rows) = (state.op.x() as u16 + 1, state.op.n().into());
    let is_fine = match state.op.op() {
        Some(Op::Draw) => is_own(state.i, rows, deepest) || is_in_font(rows),
        Some(Op::Load | Op::Store) => is_own(state.i, registers, deepest) || is_in_font(registers),
        Some(Op::Decimal) => is_own(state.i, 3, deepest) || is_in_font(3),
        _ => true,
    };
    !is_fine || !is_own(state.pc, 2, deepest) || state.depth == u8::MAX
}

#[test]
#[cfg_attr(not(has_data), ignore = "needs RCA's firmware and the corpus")]
fn on_every_corpus_program() {
    let firmware = rca(Kind::Chip8);
    let expected = corpus_table("expected/chip8.tsv");
    let kinds = ["chip8", "hybrid", "hires", "schip", "xochip", "hexlisting", "ihex"];
    let (mut instructions, mut endings, mut published_misses) = (0, Vec::new(), 0);
    for row in corpus_table("INDEX.tsv").iter().filter(|row| kinds.contains(&row[1].as_str())) {
        let path = &row[0];
        let hints = Hints::new(path.rsplit('.').next(), None, None);
        let program = match Program::read(&read_data(&format!("corpus/{path}")), hints) {
            // A listing with a typist's slip in it is refused.
            Err(_) if row[1] == "hexlisting" => continue,
            program => program.unwrap(),
        };
        if program.kind() != Kind::Chip8 || program.span().start < 0x200 || program.span().end > 0x1000 {
            continue;
        }
        let mut script = Script::default();
        script.press(corpus_keys(expected.iter().find(|row| row[0] == *path).map_or("keys.txt", |row| &row[2])));
        let run = |spec| lock_step(spec, &program, &firmware, &script, 900);
        let (ops, ending) = run(Spec::VIP_STRICT).unwrap_or_else(|error| panic!("{path}: {error}"));
        instructions += ops.len();
        endings.push(ending);
        published_misses += usize::from(run(spec("schuemann")).is_err());
    }
    let [time, fault, reach] = [Ending::Time, Ending::Fault, Ending::Reach]
        .map(|kind| endings.iter().filter(|&&ending| ending == kind).count());
    println!(
        "{} programs, {instructions} instructions: {time} to the end, {fault} to a fault, {reach} to a reach",
        endings.len()
    );
    println!("the published table falls out of step on {published_misses}");
    assert!(time >= 90 && instructions >= 1_000_000, "too little was compared");
}

/// Xorshift, so that a failure's seed means the same program for ever.
struct Noise(u64);

impl Noise {
    fn new(seed: u64) -> Self {
        Self((seed + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15))
    }

    fn below(&mut self, bound: u16) -> u16 {
        for shift in [13, -7, 17_i32] {
            self.0 ^= if shift > 0 { self.0 << shift } else { self.0 >> -shift };
        }
        ((self.0 >> 32) % u64::from(bound)) as u16
    }
}

/// A loop of any instructions, with a subroutine at 0202, and data from 0600.
fn random_program(noise: &mut Noise) -> Program {
    let mut code = vec![0x1206, 0x7E01, 0x00EE, 0xA600];
    let forms: Vec<_> = FORMS.iter().filter(|form| form.dialect == Dialect::Chip8).collect();
    while code.len() < 200 {
        let form = forms[usize::from(noise.below(forms.len() as u16))];
        let (any, here) = (form.bits | noise.below(0x1000) & !form.mask, 0x200 + 2 * code.len() as u16);
        let at_data = 0xA600 + noise.below(0x200);
        // What a skip must not split comes after an instruction that it may skip.
        match form.op {
            Op::MachineCode | Op::Return => {}
            Op::Clear | Op::WaitForKey if noise.below(4) > 0 => {}
            Op::Jump => code.push(0x1000 | (here + 2)),
            Op::Call => code.push(0x2202),
            Op::JumpIndexed => {
                let v0 = noise.below(0x100);
                code.extend([0x7D01, 0x6000 | v0, 0xB000 | (here + 6 - v0)]);
            }
            Op::LoadIndex => code.push(at_data),
            Op::Glyph => code.extend([0x7D01, any, 0xD005 | noise.below(0x100) << 4, at_data]),
            Op::AddIndex => code.extend([0x7D01, at_data, any]),
            _ => code.push(any),
        }
    }
    code.extend([0x1206, 0x1206]);
    code.resize(0x200, 0);
    code.extend((0..0x200).map(|_| noise.below(u16::MAX)));
    chip8(&code)
}

/// Keys that go down and up on any cycle, for anything from a few cycles to a few frames.
fn random_keys(noise: &mut Noise, frames: u64) -> Script {
    let (mut script, mut now) = (Script::default(), 0);
    while now < frames * FRAME {
        let key = Key::new(noise.below(16) as u8);
        now += u64::from(noise.below(6000));
        script.add(Cycles(now), Action::Down(Pad::Main, key));
        script.add(Cycles(now + 1 + u64::from(noise.below(30_000))), Action::Up(Pad::Main, key));
    }
    script
}

fn on_random_program(spec: Spec, firmware: &Firmware, seed: u64) -> Result<Agreement, String> {
    let mut noise = Noise::new(seed);
    lock_step(spec, &random_program(&mut noise), firmware, &random_keys(&mut noise, 300), 300)
}

fn on_seeded_random_programs(firmware: &Firmware) {
    let (mut seen, mut instructions) = (BTreeSet::new(), 0);
    for seed in 0..300 {
        let (ops, ending) =
            on_random_program(Spec::VIP_STRICT, firmware, seed).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        assert_eq!(ending, Ending::Time, "seed {seed}");
        instructions += ops.len();
        seen.extend(ops);
    }
    println!("{instructions} instructions");
    assert_eq!(seen.len(), 34, "every opcode but 0nnn");
}

fn the_published_table_falls_out_of_step(firmware: &Firmware) {
    let misses = (0..20).filter(|&seed| on_random_program(spec("schuemann"), firmware, seed).is_err());
    assert!(misses.count() > 10);
}

fn through_a_reset(firmware: &Firmware) {
    let program = chip8(&[0x7001, 0xF018, 0xF029, 0xD125, 0x2200]);
    let mut session = Session::boot(&program, firmware, Config::default()).unwrap();
    let mut model = Model::new(Spec::VIP_STRICT, &program).unwrap();
    let reset = Cycles(5 * FRAME + 2001);
    session.script_mut().add(reset, Action::Reset);
    let mut predicted = Vec::new();
    let watch = |event| {
        if let Event::Instruction(state) = event {
            predicted.push(state);
        }
    };
    model.play(session.script(), Limit::Frames(12), watch).unwrap();
    // The interpreter's own start-up instructions are no part of the program.
    let measured: Vec<State> = session.trace(Limit::Frames(12)).filter(|state| state.pc >= 0x200).collect();
    assert_eq!(predicted, measured);
    assert!(measured.iter().any(|state| state.cycle == reset + Cycles(3250)));
    assert_eq!(model.frame(), *session.machine().frame());
}
