//! What is being run: the machine, or a high-level model of it.

use std::borrow::Cow;

use anyhow::Result;
use cosmac_vip::machine::{Cycles, Frame, Limit, Observer, Sound};
use cosmac_vip::session::{Script, Session};

use crate::sound::Passage;

#[derive(Clone)]
pub enum Engine {
    Machine(Session),
}

impl Engine {
    pub fn session(&self) -> Option<&Session> {
        match self {
            Self::Machine(session) => Some(session),
        }
    }

    pub fn cycle(&self) -> Cycles {
        match self {
            Self::Machine(session) => session.machine().cycle(),
        }
    }

    pub fn frame(&self) -> Cow<'_, Frame> {
        match self {
            Self::Machine(session) => Cow::Borrowed(session.machine().frame()),
        }
    }

    pub fn ram(&self) -> &[u8] {
        match self {
            Self::Machine(session) => session.machine().ram(),
        }
    }

    pub fn sound(&self) -> Sound {
        match self {
            Self::Machine(session) => session.machine().sound(),
        }
    }

    pub fn script(&self) -> &Script {
        match self {
            Self::Machine(session) => session.script(),
        }
    }

    pub fn script_mut(&mut self) -> &mut Script {
        match self {
            Self::Machine(session) => session.script_mut(),
        }
    }

    pub fn keys(&self, pad: cosmac_vip::machine::Pad) -> cosmac_vip::machine::Keys {
        match self {
            Self::Machine(session) => session.machine().keys(pad),
        }
    }

    /// Runs up to `end`, and gives what was heard on the way.
    pub fn run(&mut self, end: Cycles, observer: impl Observer) -> Result<Passage> {
        let mut passage = Passage { start: self.cycle(), end, at_start: self.sound(), changes: Vec::new() };
        match self {
            Self::Machine(session) => _ = session.run(Limit::Until(end), &mut (&mut passage.changes, observer)),
        }
        Ok(passage)
    }
}
