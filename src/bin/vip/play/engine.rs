//! What is being run: the machine, or a high-level model of it.

use std::borrow::Cow;

use anyhow::Result;
use cosmac_vip::machine::{Cycles, Frame, Limit, Observer, Sound};
use cosmac_vip::model::Event;
use cosmac_vip::session::Session;
#[cfg(feature = "window")]
use cosmac_vip::{
    machine::{Keys, Pad},
    session::Script,
};

use crate::launch::ModelRun;
use crate::sound::Passage;

#[derive(Clone)]
pub enum Engine {
    Machine(Box<Session>),
    Model(Box<ModelRun>),
}

/// What came of a stretch of running.
pub struct Stretch {
    pub heard: Passage,
    /// A model has no observers, so it counts its instructions itself.
    #[cfg_attr(not(feature = "window"), expect(dead_code))]
    pub model_instructions: u64,
    /// A model's fault, which cut the stretch short.
    pub result: Result<()>,
}

impl Engine {
    pub fn session(&self) -> Option<&Session> {
        match self {
            Self::Machine(session) => Some(session),
            Self::Model(_) => None,
        }
    }

    pub fn cycle(&self) -> Cycles {
        match self {
            Self::Machine(session) => session.machine().cycle(),
            Self::Model(run) => run.model.cycle(),
        }
    }

    pub fn frame(&self) -> Cow<'_, Frame> {
        match self {
            Self::Machine(session) => Cow::Borrowed(session.machine().frame()),
            Self::Model(run) => Cow::Owned(run.model.frame()),
        }
    }

    pub fn ram(&self) -> &[u8] {
        match self {
            Self::Machine(session) => session.machine().ram(),
            Self::Model(run) => run.model.ram(),
        }
    }

    pub fn sound(&self) -> Sound {
        match self {
            Self::Machine(session) => session.machine().sound(),
            Self::Model(run) => run.model.sound(),
        }
    }

    #[cfg(feature = "window")]
    pub fn script_mut(&mut self) -> &mut Script {
        match self {
            Self::Machine(session) => session.script_mut(),
            Self::Model(run) => &mut run.script,
        }
    }

    #[cfg(feature = "window")]
    pub fn keys(&self, pad: Pad) -> Keys {
        match (self, pad) {
            (Self::Machine(session), _) => session.machine().keys(pad),
            (Self::Model(run), Pad::Main) => run.model.keys(),
            (Self::Model(_), Pad::Second) => Keys::NONE,
        }
    }

    /// Runs up to `end`. The observer sees only the machine.
    pub fn run(&mut self, end: Cycles, observer: impl Observer) -> Stretch {
        let (start, at_start, mut changes, mut model_instructions) = (self.cycle(), self.sound(), Vec::new(), 0);
        let result = match self {
            Self::Machine(session) => {
                session.run(Limit::Until(end), &mut (&mut changes, observer));
                Ok(())
            }
            Self::Model(run) => run.run(end, |event| match event {
                Event::Sound(at, sound) => changes.push((at, sound)),
                Event::Instruction(_) => model_instructions += 1,
                _ => {}
            }),
        };
        Stretch { heard: Passage { start, end: self.cycle(), at_start, changes }, model_instructions, result }
    }
}
