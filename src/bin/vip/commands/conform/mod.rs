//! `vip conform`

mod html;
mod junit;
mod text;

use std::io::{self, Write};
use std::num::NonZero;
use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use clap::{ArgGroup, value_parser};
use cosmac_vip::firmware::Firmware;
use cosmac_vip::machine::RamSize;
use cosmac_vip::program::Kind;
use cosmac_vip::validate::{self, ModelSubject, Scorecard, Suite};
use serde::Serialize;

use crate::files::{self, Output};
use crate::firmware::FirmwareOptions;
use crate::model_options::ModelOptions;
use crate::report::{Outcome, notice, print_json};
use crate::subject::SubjectOptions;

#[derive(clap::Args, Debug)]
#[command(group = ArgGroup::new("subject").args(["exec", "model"]).required(true))]
pub struct Args {
    /// How many random programs to run after the probes
    #[arg(long, value_name = "N", default_value_t = 200, value_parser = value_parser!(u32).range(..=1_000_000))]
    programs: u32,

    /// Where the random programs come from
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,

    /// How many copies of the subject run at once [default: one for each core]
    #[arg(long, short, value_name = "N", value_parser = value_parser!(u16).range(1..=256))]
    jobs: Option<u16>,

    /// Print the scorecard as JSON
    #[arg(long, help_heading = "Output")]
    json: bool,

    /// Write it as JUnit XML too
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    junit: Option<PathBuf>,

    /// Write it as one HTML page too, with the screens
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    html: Option<PathBuf>,

    /// Write each failure's shrunk program to this folder, as a .ch8
    #[arg(long, value_name = "FOLDER", help_heading = "Output")]
    failures: Option<PathBuf>,

    #[command(flatten)]
    subject: SubjectOptions,

    #[command(flatten)]
    model: ModelOptions,

    #[command(flatten)]
    firmware: FirmwareOptions,
}

/// A scorecard, and whose it is.
#[derive(Serialize)]
struct Card {
    subject: String,
    #[serde(flatten)]
    scores: Scorecard,
}

pub fn run(args: Args) -> Result<Outcome> {
    let pages = [(&args.junit, junit::page as fn(&Card) -> String), (&args.html, html::page)];
    let paths = || pages.iter().filter_map(|(path, _)| path.as_deref());
    let images = [&args.firmware.monitor_rom, &args.firmware.interpreter];
    files::ensure_distinct(images.into_iter().filter_map(Option::as_deref), paths())?;
    paths().try_for_each(|path| Output::create(path).map(drop))?;
    let piped = paths().filter(|path| files::is_standard_stream(path)).count();
    ensure!(piped + usize::from(args.json) <= 1, "only one form of the scorecard can go to standard output");

    let card = score(&args, &args.firmware.load(Kind::Chip8, RamSize::default())?)?;
    for (path, page) in pages {
        path.as_ref().map_or(Ok(()), |path| files::write(path, page(&card).as_bytes()))?;
    }
    let failures = &card.scores.failures;
    if let Some(folder) = &args.failures {
        for failure in failures {
            files::write_with_folder(&folder.join(format!("{}.ch8", failure.name)), &failure.program)?;
        }
    }
    if args.json {
        print_json(&card)?;
    } else if piped == 0 {
        write!(io::stdout(), "{}", text::page(&card))?;
        if args.failures.is_none() && !failures.is_empty() {
            notice("--failures FOLDER saves these programs, to run with `vip diff` or in your own debugger.");
        }
    }
    Ok(Outcome::fine_if(failures.is_empty()))
}

fn score(args: &Args, firmware: &Firmware) -> Result<Card> {
    let mut suite = Suite::default();
    (suite.options, suite.seed, suite.programs) = (args.subject.options(), args.seed, args.programs as usize);
    suite.jobs = args.jobs.and_then(|jobs| NonZero::new(jobs.into())).unwrap_or(suite.jobs);
    let (subject, scores) = match (args.subject.exec()?, args.model.spec()?) {
        (Some(exec), _) => {
            let scores = validate::conform(|| exec.subject(), firmware, &suite);
            exec.check()?;
            (exec.command, scores)
        }
        (None, Some(spec)) => {
            (format!("the model {spec}"), validate::conform(|| ModelSubject::new(spec, suite.seed), firmware, &suite))
        }
        (None, None) => bail!("name a subject, with --exec or --model"),
    };
    let scores = scores.with_context(|| format!("cannot run the probes on the firmware {}", firmware.name()))?;
    Ok(Card {
        subject: subject
            .replace(|letter: char| letter.is_control() || ('\u{FFFE}'..='\u{FFFF}').contains(&letter), " "),
        scores,
    })
}

/// Text as it must be written in XML and HTML, in an element or in an attribute.
fn escape(text: &str) -> String {
    let entities = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&#39;")];
    entities.into_iter().fold(text.to_owned(), |text, (letter, entity)| text.replace(letter, entity))
}
