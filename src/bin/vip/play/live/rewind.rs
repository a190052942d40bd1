//! Running backwards. A run is decided by its script, so any past frame can be had by going back
//! to a checkpoint and running forwards again, which takes under a millisecond.

use std::collections::VecDeque;

use anyhow::Result;
use cosmac_vip::machine::Cycles;

use crate::play::Engine;

const SPACING: Cycles = Cycles::from_frames(4 * 60);

/// Six minutes, at about 70K each.
const CHECKPOINTS: usize = 91;

#[derive(Default)]
pub(super) struct Rewind(VecDeque<Engine>);

impl Rewind {
    /// Call it before each frame.
    pub(super) fn remember(&mut self, engine: &mut Engine) {
        if self.0.back().is_some_and(|last| engine.cycle() < last.cycle() + SPACING) {
            return;
        }
        if self.0.len() == CHECKPOINTS {
            self.0.pop_front();
        }
        // The one script covers all of the past, so the checkpoints need no copies.
        let script = std::mem::take(engine.script_mut());
        self.0.push_back(engine.clone());
        *engine.script_mut() = script;
    }

    /// Goes back to `target`, or as near to it as is remembered.
    pub(super) fn go_back(&mut self, engine: &mut Engine, target: Cycles) -> Result<()> {
        while self.0.len() > 1 && self.0.back().is_some_and(|last| last.cycle() > target) {
            self.0.pop_back();
        }
        let Some(mut past) = self.0.back().cloned() else { return Ok(()) };
        *past.script_mut() = std::mem::take(engine.script_mut());
        *engine = past;
        engine.run(target.max(engine.cycle()), ()).result
    }
}

#[cfg(test)]
mod tests {
    use cosmac_vip::firmware::Firmware;
    use cosmac_vip::program::{Kind, Program};
    use cosmac_vip::session::Session;

    use super::*;

    #[test]
    fn after_ten_minutes_it_goes_back_five_to_the_very_state() {
        let program = Program::new(Kind::Chip8, &[0xC0, 0x3F, 0xD0, 0x05, 0x12, 0x00]).unwrap();
        let session = Session::boot(&program, &Firmware::open(), Default::default()).unwrap();
        let (mut engine, mut rewind) = (Engine::Machine(Box::new(session)), Rewind::default());
        let (half_way, mut then) = (5 * 3600 - 1, None);
        for frame in 1..=10 * 3600 {
            rewind.remember(&mut engine);
            engine.run(Cycles::from_frames(frame), ());
            if frame == half_way {
                then = engine.session().cloned();
            }
        }
        assert_eq!(rewind.0.len(), CHECKPOINTS);
        rewind.go_back(&mut engine, Cycles::from_frames(half_way)).unwrap();
        assert!(engine.session() == then.as_ref());
    }
}
