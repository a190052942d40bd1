//! A run that can be taken to any of its moments.
//!
//! The machine is deterministic, so the past is kept as a few copies of it and the list of what the
//! user did. To go back is to restore the last copy before the moment, and run forwards.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use super::context::Context;
use super::variable::Variable;
use crate::cdp1802::{Activity, Registers};
use crate::machine::{Attention, Cycles, Limit, Machine, Observer, Stop};
use crate::session::{Action, Script, Session, Target};

/// The time between two copies, near the present.
pub(super) const INTERVAL: Cycles = Cycles::from_frames(8);

/// Each takes about 66K. Past this many, those far from the present are thinned out.
const MOST_CHECKPOINTS: usize = 200;

/// Something that the user did. To do it twice is the same as to do it once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Edit {
    Act(Action),
    Set(Variable, u16),
}

/// A cycle that has just ended.
pub(super) struct Moment<'a> {
    pub(super) machine: &'a Machine,
    pub(super) context: &'a Context,
    pub(super) activity: &'a Activity,
    pub(super) before: &'a Registers,
}

#[derive(Debug)]
pub(super) struct Timeline {
    session: Session,
    context: Context,
    beginning: Cycles,
    checkpoints: BTreeMap<Cycles, (Machine, Context)>,
    /// Each is done again whenever its moment is reached.
    edits: BTreeMap<Cycles, Vec<Edit>>,
}

impl Timeline {
    pub(super) fn new(session: Session) -> Self {
        let (context, beginning) = (Context::of(&session), session.machine().cycle());
        let checkpoints = BTreeMap::from([(beginning, (session.machine().clone(), context.clone()))]);
        Self { session, context, beginning, checkpoints, edits: BTreeMap::new() }
    }

    pub(super) fn session(&self) -> &Session {
        &self.session
    }

    pub(super) fn machine(&self) -> &Machine {
        self.session.machine()
    }

    pub(super) fn context(&self) -> &Context {
        &self.context
    }

    pub(super) fn now(&self) -> Cycles {
        self.machine().cycle()
    }

    /// The earliest moment that can be reached.
    pub(super) fn beginning(&self) -> Cycles {
        self.beginning
    }

    pub(super) fn edits(&self) -> impl Iterator<Item = (Cycles, Edit)> {
        self.edits.iter().flat_map(|(&at, edits)| edits.iter().map(move |&edit| (at, edit)))
    }

    /// The session's script, with every edit that a script can hold.
    pub(super) fn whole_script(&self) -> Script {
        let acted =
            self.edits().filter_map(|(at, edit)| if let Edit::Act(action) = edit { Some((at, action)) } else { None });
        let mut script = Script::default();
        acted.chain(self.session.script().events()).for_each(|(at, action)| script.add(at, action));
        script
    }

    /// Runs forwards to `until`, unless `watch` stops it first.
    pub(super) fn run<Hit>(
        &mut self,
        until: Cycles,
        mut watch: impl FnMut(&Moment<'_>) -> ControlFlow<Hit>,
    ) -> Option<Hit> {
        while self.now() < until {
            let next_edit = self.edits.range(self.now() + Cycles(1)..).next().map_or(until, |(&at, _)| at);
            let end = until.min(next_edit).min(interval_start(self.now()) + INTERVAL);
            let before = *self.machine().registers();
            let stop = self
                .session
                .run(Limit::Until(end), &mut Follower { context: &mut self.context, before, watch: &mut watch });
            self.apply_edits();
            if self.now() == interval_start(self.now()) {
                self.keep_checkpoint();
            }
            if let Stop::Observer(hit) = stop {
                return Some(hit);
            }
        }
        None
    }

    /// Goes to a moment, earlier or later.
    pub(super) fn seek(&mut self, moment: Cycles) {
        let (moment, now) = (moment.max(self.beginning), self.now());
        let checkpoint = self.checkpoints.range(..=moment).next_back();
        if let Some((_, (machine, context))) = checkpoint.filter(|&(&at, _)| moment < now || now < at) {
            self.session.machine_mut().clone_from(machine);
            self.context.clone_from(context);
            self.apply_edits();
        }
        self.run(moment, |_| ControlFlow::<()>::Continue(()));
    }

    /// Makes a change now. What had been done at later moments belongs to another history, and is forgotten.
    pub(super) fn edit(&mut self, edit: Edit) {
        self.forget_future();
        if let Edit::Act(Action::Down(pad, key)) = edit {
            let (now, release) = (self.now(), Edit::Act(Action::Up(pad, key)));
            self.edits.range_mut(now + Cycles(1)..).for_each(|(_, edits)| edits.retain(|&edit| edit != release));
        }
        self.plan(self.now(), edit);
        self.apply(edit);
    }

    /// Adds an edit for later, straight after one for now.
    pub(super) fn plan(&mut self, at: Cycles, edit: Edit) {
        self.edits.entry(at).or_default().push(edit);
    }

    /// Keeps only the release of each key that is down, so that none is left stuck.
    pub(super) fn forget_future(&mut self) {
        let later = self.now() + Cycles(1);
        if later == self.now() {
            return;
        }
        self.checkpoints.split_off(&later);
        let mut released = Vec::new();
        for (at, edits) in self.edits.split_off(&later) {
            for edit in edits {
                let ends_press =
                    matches!(edit, Edit::Act(Action::Up(pad, key)) if self.machine().keys(pad).contains(key));
                if ends_press && !released.contains(&edit) {
                    released.push(edit);
                    self.plan(at, edit);
                }
            }
        }
    }

    fn apply_edits(&mut self) {
        for edit in self.edits.get(&self.now()).cloned().unwrap_or_default() {
            self.apply(edit);
        }
    }

    fn apply(&mut self, edit: Edit) {
        let machine = self.session.machine_mut();
        match edit {
            Edit::Act(action) => machine.apply(action),
            Edit::Set(variable, value) => variable.write(machine.registers_mut(), value),
        }
        self.context.refresh(machine);
    }

    fn keep_checkpoint(&mut self) {
        let now = self.now();
        self.checkpoints.entry(now).or_insert_with(|| (self.session.machine().clone(), self.context.clone()));
        if self.checkpoints.len() > MOST_CHECKPOINTS {
            // The gaps grow in step with their distance from the present.
            let moments: Vec<u64> = self.checkpoints.keys().map(|at| at.0).collect();
            let loss =
                |three: &&[u64]| (u128::from(three[2] - three[0]) << 32) / (u128::from(three[1].abs_diff(now.0)) + 1);
            if let Some(three) = moments.windows(3).min_by_key(loss) {
                self.checkpoints.remove(&Cycles(three[1]));
            }
        }
    }
}

/// The last moment, at or before this one, at which a checkpoint is due.
pub(super) fn interval_start(moment: Cycles) -> Cycles {
    Cycles(moment.0 - moment.0 % INTERVAL.0)
}

struct Follower<'a, F> {
    context: &'a mut Context,
    before: Registers,
    watch: F,
}

impl<Hit, F: FnMut(&Moment<'_>) -> ControlFlow<Hit>> Observer for Follower<'_, F> {
    type Hit = Hit;

    fn attention(&self) -> Attention {
        Attention::Cycles
    }

    #[inline]
    fn cycle(&mut self, machine: &Machine, activity: &Activity) -> ControlFlow<Hit> {
        self.context.follow(machine, activity);
        let flow = (self.watch)(&Moment { machine, context: self.context, activity, before: &self.before });
        self.before = *machine.registers();
        flow
    }
}
