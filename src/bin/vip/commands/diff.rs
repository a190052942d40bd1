//! `vip diff`

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use clap::{ArgGroup, ValueEnum};
use cosmac_vip::machine::{Cycles, Limit};
use cosmac_vip::validate::{self, LogDiff, ModelSubject, Moment, Report};
use serde::Serialize;

use crate::files;
use crate::launch::{Launch, MachineOptions};
use crate::model_options::ModelOptions;
use crate::report::{Outcome, print_json};
use crate::subject::{SubjectOptions, log};

#[derive(clap::Args, Debug)]
#[command(group = ArgGroup::new("subject").args(["log", "exec", "model"]).required(true))]
pub struct Args {
    /// The CHIP-8 program that both run
    #[arg(required_unless_present = "load_state")]
    program: Option<PathBuf>,

    /// Print the report as JSON
    #[arg(long)]
    json: bool,

    /// The emulator's own log, or - for standard input: TSV, CSV, JSON Lines, Cadmium's line or key=value text
    #[arg(long, value_name = "FILE", help_heading = "Subject")]
    log: Option<PathBuf>,

    /// Whether the log shows the registers before or after each instruction [default: found out]
    #[arg(long, value_name = "WHEN", value_enum, ignore_case = true, conflicts_with_all = ["exec", "model"], help_heading = "Subject")]
    log_state: Option<When>,

    #[command(flatten)]
    subject: SubjectOptions,

    #[command(flatten)]
    model: ModelOptions,

    #[command(flatten)]
    machine: MachineOptions,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum When {
    Before,
    After,
}

#[derive(Serialize)]
struct Json<'a> {
    program: &'a str,
    subject: &'a str,
    #[serde(flatten)]
    report: &'a Report,
}

pub fn run(args: Args) -> Result<Outcome> {
    ensure!(
        args.machine.outputs().next().is_none(),
        "the VIP follows the subject here, so --save-state and --record would not show a true run; use them with `vip run`"
    );
    let is_piped = |path: &Option<PathBuf>| path.as_deref().is_some_and(files::is_standard_stream);
    ensure!(!is_piped(&args.program) || !is_piped(&args.log), "the program and the log cannot both be standard input");
    let launch = args.machine.launch(args.program.as_deref())?;
    let name = &launch.name;
    ensure!(
        launch.session.origin().kind.dialect().is_some(),
        "{name} is 1802 code, with no CHIP-8 to compare; if it is CHIP-8, add --as chip8"
    );

    let (subject, report) = match &args.log {
        Some(path) => (log::name(path), compare_log(&args, &launch, path)?),
        None => compare_live(&args, &launch)?,
    };
    let printed = if args.json {
        print_json(&Json { program: name, subject: &subject, report: &report })
    } else {
        write!(io::stdout(), "{report}").map_err(anyhow::Error::from)
    };
    printed.map(|()| Outcome::fine_if(report.finding.is_none()))
}

fn compare_log(args: &Args, launch: &Launch, path: &Path) -> Result<Report> {
    let moment = args.log_state.map(|when| match when {
        When::Before => Moment::Before,
        When::After => Moment::After,
    });
    let limit = Limit::Until(launch.end.unwrap_or(Cycles::NEVER));
    let diff = LogDiff::new(&launch.session, limit, &args.subject.options(), moment);
    log::compare(path, diff.with_context(|| format!("cannot compare {}", launch.name))?)
}

/// Gives the subject's name too.
fn compare_live(args: &Args, launch: &Launch) -> Result<(String, Report)> {
    let limit = Limit::Until(args.machine.end_or_default(launch.end, launch.session.machine().cycle()));
    let diff = |subject: &mut dyn validate::Subject| {
        let report = validate::diff(subject, &launch.session, limit, &args.subject.options());
        report.with_context(|| format!("cannot compare {}", launch.name))
    };
    match (args.subject.exec()?, args.model.spec()?) {
        (Some(exec), _) => {
            let report = diff(&mut exec.subject());
            exec.check()?;
            Ok((exec.command, report?))
        }
        (None, Some(spec)) => Ok((format!("the model {spec}"), diff(&mut ModelSubject::new(spec, 0))?)),
        (None, None) => bail!("name a subject, with --log, --exec or --model"),
    }
}
