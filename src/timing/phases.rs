//! Starts the instructions that meet the interrupt at every moment of a frame, beside the corrected model.
//!
//! An instruction can cost the right cycles and still read a timer, or go idle, at the wrong one.

use super::bench::{Bench, PATIENCE, Touch};
use super::report::{Difference, Miss};
use crate::chip8::{NextInstruction, Op, State};
use crate::machine::{Cycles, Key, Limit, Machine, Stop};
use crate::model::{Model, Spec};
use crate::program::{Kind, Program};

pub(super) fn differences(bench: &Bench) -> Vec<Difference> {
    let cases = [
        (Op::Clear, 0x00E0),
        (Op::Draw, 0xD00F),
        (Op::ReadDelay, 0xF107),
        (Op::WaitForKey, 0xF10A),
        (Op::SetDelay, 0xF015),
        (Op::SetSound, 0xF018),
    ];
    let sweep = |(op, opcode): (Op, u16)| {
        let ready = bench.set_up(&[0x60F0, 0xF015, 0xF018, 0x6007, 0xA000 | bench.sprite(), opcode])?;
        let model = Model::new(Spec::VIP_STRICT, &Program::new(Kind::Chip8, &[0]).ok()?).ok()?;
        let outcomes = bench.at_each_phase(ready).map(|machine| compare(machine, model.clone()));
        Difference::among(op.form().pattern, outcomes)
    };
    cases.into_iter().filter_map(sweep).collect()
}

fn compare(mut machine: Machine, mut model: Model) -> Option<Miss> {
    let start = State::of(&machine);
    let script = Touch { key: Key::new(5), during: 0..Cycles::from_frames(6).0 }.script(start.cycle);
    model.copy_machine(&machine);
    let expected = model.next_instruction(&script, PATIENCE).ok().flatten();
    let stop = script.play(&mut machine, PATIENCE.end(start.cycle), |machine, until| {
        machine.run(Limit::Until(until), &mut NextInstruction)
    });
    let measured = if let Stop::Observer(state) = stop { Some(state) } else { None };

    let describe = |state: Option<State>| match state {
        Some(State { cycle, v, dt, st, .. }) => {
            format!("{} cycles to V1={:02X} DT={dt:02X} ST={st:02X}", cycle - start.cycle, v[1])
        }
        None => "no end".to_owned(),
    };
    (measured != expected).then(|| Miss {
        case: format!("{:04X} from frame cycle {}", start.op, start.cycle.0 % Cycles::FRAME.0),
        measured: describe(measured),
        expected: describe(expected),
    })
}
