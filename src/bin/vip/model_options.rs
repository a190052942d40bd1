//! `--model`, `--quirk` and `--rate`.

use anyhow::{Result, anyhow, ensure};
use clap::Args;
use clap::builder::{PossibleValue, TypedValueParser};
use cosmac_vip::model::{Clock, Fault, FaultKind, Quirk, Rate, Setting, Spec};

#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "High-level models")]
pub struct ModelOptions {
    /// Use this high-level CHIP-8 model
    #[arg(long, value_name = "NAME", value_parser = ModelName)]
    pub model: Option<Spec>,

    /// Change one of the model's quirks, such as shift=vx; repeatable
    #[arg(long = "quirk", value_name = "NAME=VALUE", value_delimiter = ',', requires = "model", long_help = quirk_help())]
    quirks: Vec<Setting>,

    /// The model's clock: instructions a second, N/frame, free, or a table (vip, schuemann, sommerich)
    #[arg(long, value_name = "RATE", requires = "model")]
    rate: Option<Clock>,

    /// How often the model's timers count down in a second [default: 60]
    #[arg(long, value_name = "HZ", requires = "model")]
    timer_rate: Option<Rate>,
}

impl ModelOptions {
    /// The model that the command line asks for, if any.
    pub fn spec(&self) -> Result<Option<Spec>> {
        let Some(named) = self.model else { return Ok(None) };
        let mut spec = self.quirks.iter().copied().fold(named, Spec::with);
        spec.clock = self.rate.unwrap_or(spec.clock);
        if let Some(rate) = self.timer_rate {
            ensure!(
                !spec.clock.has_interrupt(),
                "in {spec} the VIP's interrupt counts the timers down, so --timer-rate needs another clock, such as --rate 700"
            );
            spec.timer_rate = rate;
        }
        Ok(Some(spec))
    }
}

/// Why the program `name` stopped on a model, and the way out.
pub fn explain_fault(name: &str, spec: &Spec, fault: Fault) -> anyhow::Error {
    let way_out = match (fault.kind, fault.op.foreign_dialect()) {
        (_, Some(dialect)) => format!("This program needs an emulator of {dialect}"),
        (FaultKind::StackFull(_), _) if spec.quirks.get(Quirk::Stack).value() != "unlimited" => {
            "Try --quirk stack=unlimited".to_owned()
        }
        (FaultKind::MachineCode, _) if fault.op.0 != 0 => "Leave out --model to run it on the machine".to_owned(),
        _ => "Try another model, or leave out --model to see what a VIP does".to_owned(),
    };
    anyhow!("{name} stopped in frame {} on the model {spec}: {fault}. {way_out}", fault.cycle.frames())
}

fn quirk_help() -> String {
    let line = |quirk: &Quirk| format!("\n  {quirk:13} {}", quirk.expected());
    let lines: String = Quirk::ALL.iter().map(line).collect();
    format!("Change one of the model's quirks; repeatable. The VIP's value is the first:\n{lines}")
}

/// Reads a name as the library does, and lists the names for help and completion.
#[derive(Clone)]
struct ModelName;

impl TypedValueParser for ModelName {
    type Value = Spec;

    fn parse_ref(
        &self,
        command: &clap::Command,
        arg: Option<&clap::Arg>,
        value: &std::ffi::OsStr,
    ) -> Result<Spec, clap::Error> {
        str::parse::<Spec>.parse_ref(command, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue>>> {
        Some(Box::new(Spec::NAMED.iter().map(|spec| PossibleValue::new(spec.name()).help(spec.description()))))
    }
}
