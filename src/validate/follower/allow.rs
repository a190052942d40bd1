//! Takes on a subject's quirks: those that the user allows, and one that is on trial.

use super::{Follower, Sighting};
use crate::chip8::Op;
use crate::validate::Instruction;
use crate::validate::cause::{Cause, vary};
use crate::validate::row::Fields;
use crate::validate::view::View;

/// Every subset of the causes that bear on an instruction may be tried, so there must be few.
const MOST_AT_ONCE: usize = 8;

impl Follower {
    /// Changes what is expected by the assumed cause, and by as many of the allowed ones as the sighting bears out.
    #[inline]
    pub(super) fn apply_causes(&mut self, instruction: Instruction, op: Op, sighting: &Sighting, expected: &mut View) {
        let assumed = self.assumed.filter(|&(cause, only)| cause.varies(op) && only.is_none_or(|only| only == op));
        if assumed.is_none() && self.options.allowed_in(op).next().is_none() {
            return;
        }
        let varied = |causes: &[Cause]| {
            let causes: Vec<Cause> = causes.iter().copied().chain(assumed.map(|(cause, _)| cause)).collect();
            vary(&causes, &self.now, instruction.opcode, expected)
        };
        let plain = varied(&[]);
        let allowed: Vec<Cause> = self.options.allowed_in(op).take(MOST_AT_ONCE).collect();
        // A subject may have a quirk in only some of its instructions, and a name alone allows several values.
        let (view, mut needed) = (subsets(&allowed).map(|causes| (varied(&causes), causes)))
            .find(|(view, _)| self.check(view, sighting) == Fields::NONE)
            // A report must not show the VIP making a mistake that the subject did not make either.
            .unwrap_or_else(|| (varied(&allowed[..allowed.partition_point(|it| it.is_quirk())]), Vec::new()));
        // Where two values of a quirk give the same result, this leaves the narrower.
        for at in (0..needed.len()).rev() {
            let others = [&needed[..at], &needed[at + 1..]].concat();
            if varied(&others) == view {
                needed = others;
            }
        }
        needed.into_iter().for_each(|cause| self.note_use(cause));
        if plain != *expected {
            self.assumed_at = Some((instruction, self.assumed_at.map_or(1, |(_, times)| times + 1)));
        }
        *expected = view;
    }

    pub(super) fn note_use(&mut self, cause: Cause) {
        match self.used.iter_mut().find(|(used, _)| *used == cause) {
            Some((_, times)) => *times += 1,
            None => self.used.push((cause, 1)),
        }
    }
}

/// Every subset, from the whole down to the empty one.
fn subsets(causes: &[Cause]) -> impl Iterator<Item = Vec<Cause>> {
    let subset = move |chosen: u32| {
        (0..).zip(causes).filter(|(bit, _)| chosen >> bit & 1 != 0).map(|(_, &cause)| cause).collect()
    };
    (0..1 << causes.len()).rev().map(subset)
}
