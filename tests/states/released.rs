//! Files as releases wrote them, which must open, whole, for ever. Never make them again.
//!
//! They are of `v1/game.ch8` on the built-in firmware, with all three boards and random power-on contents.

use cosmac_vip::firmware::Firmware;
use cosmac_vip::machine::{Board, Cycles, Key, Limit, Pad, PowerOn};
use cosmac_vip::program::Program;
use cosmac_vip::replay::Replay;
use cosmac_vip::session::Session;
use cosmac_vip::snapshot;

const PROGRAM: &[u8] = include_bytes!("v1/game.ch8");
const SNAPSHOT: &[u8] = include_bytes!("v1/game.vipstate");
const REPLAY: &[u8] = include_bytes!("v1/game.vipreplay");

fn replayed() -> (Replay, Session) {
    let replay = Replay::parse(REPLAY).unwrap();
    let [rom, interpreter] = [replay.monitor, replay.interpreter].map(|image| Firmware::built_in_image(image).unwrap());
    let program = Program::at(replay.kind, replay.address, PROGRAM).unwrap();
    let mut session = Session::boot(&program, &Firmware::new(rom, interpreter).unwrap(), replay.config).unwrap();
    replay.cue(&mut session).unwrap();
    session.run(Limit::Until(replay.end), &mut ());
    (replay, session)
}

#[test]
fn the_version_1_replay_plays_to_its_recorded_end() {
    let (replay, session) = replayed();
    assert_eq!(replay.script.events().count(), 11);
    assert_eq!(replay.agrees_with(session.machine()), Some(true));
}

#[test]
fn the_version_1_snapshot_is_the_machine_that_its_replay_arrives_at() {
    let (restored, (_, session)) = (snapshot::restore(SNAPSHOT).unwrap(), replayed());
    let machine = restored.machine();
    assert_eq!((machine.cycle(), machine.config().power_on), (Cycles::from_frames(600), PowerOn::Random(1977)));
    assert!(machine.config().boards.has(Board::Colour) && machine.keys(Pad::Second).contains(Key::new(0xA)));
    assert!(machine == session.machine());
    assert_eq!(restored.origin(), session.origin());
}
