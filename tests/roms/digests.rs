//! What our programs do on RCA's firmware, kept as digests, so that the built-in firmware is held
//! to it where RCA's is not to be had.

use cosmac_vip::Digest;
use cosmac_vip::firmware::Firmware;
use cosmac_vip::machine::{Config, Limit, PowerOn};
use cosmac_vip::program::Kind;
use cosmac_vip::session::Session;

use crate::support::rca;
use crate::{assemble, names};

const RECORDED: &str = include_str!("digests.tsv");

/// A row of `digests.tsv`, up to its results.
struct Run<'a> {
    name: &'a str,
    frames: u64,
    keys: &'a str,
}

fn runs() -> impl Iterator<Item = Run<'static>> {
    RECORDED.lines().skip(1).map(|line| {
        let cells: Vec<&str> = line.split('\t').collect();
        Run { name: cells[0], frames: cells[1].parse().unwrap(), keys: cells[2] }
    })
}

impl Run<'_> {
    fn boot(&self, firmware: &Firmware, config: Config) -> Session {
        let mut session = Session::boot(assemble(self.name).program(), firmware, config).unwrap();
        session.script_mut().press(self.keys.split_whitespace().map(|press| press.parse().unwrap()));
        session
    }

    /// Of the picture and the tone at the end of every frame.
    fn frames_digest(&self, mut session: Session) -> Digest {
        let mut bytes = Vec::new();
        for _ in 0..self.frames {
            session.run(Limit::Frames(1), &mut ());
            bytes.extend((0..128).flat_map(|y| session.machine().frame().line(y).to_be_bytes()));
            bytes.push(session.machine().sound().q.into());
        }
        Digest::of(&bytes)
    }

    fn row(&self, firmware: &Firmware) -> String {
        let (session, mut trace, mut rows) = (self.boot(firmware, Config::default()), Vec::new(), 0);
        for state in session.clone().trace(Limit::Frames(self.frames)) {
            state.write_tsv(&mut trace);
            rows += 1;
        }
        let (trace, frames) = (Digest::of(&trace), self.frames_digest(session));
        format!("{}\t{}\t{}\t{rows}\t{trace}\t{frames}", self.name, self.frames, self.keys)
    }
}

fn rows(firmware: &Firmware) -> Vec<String> {
    runs().map(|run| run.row(firmware)).collect()
}

#[test]
#[cfg_attr(not(has_data), ignore = "needs RCA's firmware and the corpus")]
fn rca_firmware_gives_the_recorded_digests() {
    let rows = rows(&rca(Kind::Chip8));
    assert!(rows.iter().eq(RECORDED.lines().skip(1)), "if a program has changed, its row is now:\n{}", rows.join("\n"));
}

#[test]
fn built_in_firmware_gives_the_digests_recorded_on_rcas() {
    for (row, recorded) in rows(&Firmware::open()).iter().zip(RECORDED.lines().skip(1)) {
        assert_eq!(row, recorded);
    }
}

#[test]
fn every_program_has_digests() {
    assert_eq!(runs().map(|run| run.name).collect::<Vec<_>>(), names());
}

/// A real VIP does not power on with zeros. The game's own tests all start from noise.
#[test]
fn no_program_depends_on_what_the_machine_powers_on_with() {
    for run in runs().filter(|run| run.name != "lure") {
        let last_frame = |power_on| {
            let mut session = run.boot(&Firmware::open(), Config::default().with_power_on(power_on));
            session.run(Limit::Frames(run.frames), &mut ());
            session.machine().frame().clone()
        };
        assert_eq!(last_frame(PowerOn::Random(1)), last_frame(PowerOn::Zero), "{}", run.name);
    }
}
