//! From a command line to a high-level model that is ready to run.

use anyhow::{Context, Result, bail};
use cosmac_vip::machine::{Cycles, Limit, Pad, PowerOn};
use cosmac_vip::model::{Event, Model, Spec};
use cosmac_vip::program::Program;
use cosmac_vip::session::Script;

use super::{MachineOptions, Source, Start, describe, read_start};
use crate::files;
use crate::model_options::explain_fault;
use crate::report::notice;

/// To a model what a session is to the machine.
#[derive(Clone)]
pub struct ModelRun {
    pub model: Model,
    pub script: Script,
    /// What to call it in messages.
    pub name: String,
}

impl ModelRun {
    pub fn run(&mut self, end: Cycles, watch: impl FnMut(Event)) -> Result<()> {
        let result = self.model.play(&self.script, Limit::Until(end), watch);
        result.map_err(|fault| explain_fault(&self.name, self.model.spec(), fault))
    }
}

impl MachineOptions {
    /// Readies the program on a model, and says what it chose.
    pub fn launch_model(&self, spec: Spec, source: Source<'_>) -> Result<(ModelRun, Program)> {
        if let Some(option) = self.needs_the_machine() {
            bail!("{option} needs the machine, and a high-level model has none; leave out one of {option} and --model");
        }
        let (name, program) = match source {
            Source::File(path) => match read_start(path, self.program)? {
                Start::Program(program) => (files::short_name(path), program),
                Start::Snapshot(_) => bail!("{} is a snapshot of the machine; leave out --model", path.display()),
            },
            Source::BuiltIn(name, program) => (name.to_owned(), program),
            Source::Nothing => bail!("name a program to run"),
        };
        let mut model = Model::new(spec, &program).with_context(|| format!("cannot run {name} on a model"))?;
        let mut seed_note = String::new();
        if let Some(power_on @ PowerOn::Random(seed)) = self.hardware.power_on {
            model.seed(seed);
            seed_note = format!(", --power-on {power_on}");
        }
        self.pokes.iter().for_each(|&(address, byte)| model.poke(address, byte));
        notice(format_args!("{name}: {}{seed_note}; no firmware, but the model {spec}", describe(&program)));
        Ok((ModelRun { model, script: self.key_script(Cycles(0)), name }, program))
    }

    fn needs_the_machine(&self) -> Option<&'static str> {
        let options = [
            (self.enters_monitor, "the monitor"),
            (self.firmware.monitor_rom.is_some(), "--monitor-rom"),
            (self.firmware.interpreter.is_some(), "--interpreter"),
            (self.hardware.ram.is_some_and(|ram| ram != Default::default()), "--ram"),
            (!self.hardware.boards.is_empty(), "--board"),
            (self.keys.iter().any(|press| press.pad != Pad::Main), "the second keypad"),
            (self.tape_in.is_some(), "--tape-in"),
            (self.load_state.is_some(), "--load-state"),
            (self.save_state.is_some(), "--save-state"),
            (self.replay.is_some(), "--replay"),
            (self.record.is_some(), "--record"),
        ];
        options.into_iter().find_map(|(is_given, name)| is_given.then_some(name))
    }
}
