//! The report on one program.

use std::io::{self, Write};

use cosmac_vip::audit::{Audit, Finding};
use serde::{Serialize, Serializer};

use crate::report::count;

#[derive(Debug)]
pub(super) struct Report {
    pub(super) program: String,
    /// None ran, if the program could not be loaded.
    pub(super) firmware: Option<String>,
    pub(super) seed: Option<u64>,
    pub(super) audit: Audit,
}

impl Serialize for Report {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Json<'a> {
            program: &'a str,
            firmware: Option<&'a str>,
            seed: Option<u64>,
            frames: u64,
            percent_reached: f64,
            #[serde(flatten)]
            audit: &'a Audit,
        }
        let Self { program, firmware, seed, audit } = self;
        let (frames, percent_reached) = (audit.cycles.frames(), (audit.coverage.percent() * 10.0).floor() / 10.0);
        Json { program, firmware: firmware.as_deref(), seed: *seed, frames, percent_reached, audit }
            .serialize(serializer)
    }
}

impl Report {
    pub(super) fn write(&self, out: &mut impl Write) -> io::Result<()> {
        self.audit.findings.iter().try_for_each(|finding| self.write_finding(out, finding))?;
        let Audit { findings, coverage, cycles, crashed, caveat, .. } = &self.audit;
        if let Some(caveat) = caveat {
            writeln!(out, "{}: {caveat} For a sure answer, audit it with --firmware rca.", self.program)?;
        }
        let found = count(findings.len(), "finding");
        let Some(firmware) = &self.firmware else {
            return writeln!(out, "{}: {found}; it cannot be loaded, so 0% was reached.", self.program);
        };
        let keys = self.seed.map(|seed| format!(", keys from seed {seed}")).unwrap_or_default();
        writeln!(
            out,
            "{}: {found} in {}{}; reached {}% of {} bytes ({} run, {} as data); firmware {firmware}{keys}",
            self.program,
            count(cycles.frames() as usize, "frame"),
            if *crashed { ", when it crashed" } else { "" },
            coverage.percent().floor(),
            coverage.bytes,
            coverage.run,
            coverage.data,
        )
    }

    fn write_finding(&self, out: &mut impl Write, finding: &Finding) -> io::Result<()> {
        let Finding { kind, address, cycle, message, advice, trail, .. } = finding;
        let when = (cycle.0 > 0).then(|| format!(", cycle {cycle} (frame {})", cycle.frames()));
        writeln!(out, "{}: {kind} at {address:04X}{}\n  {message}", self.program, when.unwrap_or_default())?;
        for (line, number) in trail.iter().zip(1..) {
            writeln!(out, "    {} {line}", if number == trail.len() { '>' } else { ' ' })?;
        }
        writeln!(out, "  {advice}\n")
    }
}
