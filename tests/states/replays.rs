//! Replays as text.

use cosmac_vip::machine::{Config, Limit};
use cosmac_vip::replay::{Mismatch, Replay};
use proptest::prelude::*;

use crate::support::{assert_contains, seeded};
use crate::{game_in_play, lure};

fn recorded() -> Replay {
    Replay::of(&game_in_play(), None)
}

fn agrees(replay: &Replay) -> Option<bool> {
    let mut session = lure(replay.config);
    replay.cue(&mut session).unwrap();
    session.run(Limit::Until(replay.end), &mut ());
    replay.agrees_with(session.machine())
}

#[test]
fn a_replay_is_short_text_that_plays_back() {
    let text = recorded().to_string();
    assert_contains(&text, &["vip-replay 1\n", "\n130 down 6\n140 up 6\n", "\n290 down 9\n300+1127 end "]);
    assert_eq!(agrees(&Replay::parse(text.as_bytes()).unwrap()), Some(true));
}

#[test]
fn an_edit_changes_the_result_and_that_is_noticed() {
    let text = recorded().to_string().replace("down 5", "down 8");
    assert_eq!(agrees(&Replay::parse(text.as_bytes()).unwrap()), Some(false));
}

#[test]
fn it_is_read_however_an_editor_saves_it() {
    let text = recorded().to_string().to_uppercase().replace(' ', " \t").replace('\n', " # why\r\n");
    let utf16: Vec<u8> = format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect();
    assert_eq!(Replay::parse(&utf16), Ok(recorded()));
}

#[test]
fn a_mistake_is_named_by_its_line() {
    for (right, wrong, message) in [
        ("130 down 6", "130 down G", "line 12: after the frame"),
        ("130 down 6", "999 down 6", "line 12: this comes after the end"),
        ("ram 4K", "ram 5K", "line 7"),
        ("ram 4K", "rom 4K", "line 7: \"rom\" is neither"),
        ("vip-replay 1", "vip-replay 2", "use a newer release"),
        ("300+1127 end", "#", "cut short"),
    ] {
        let error = Replay::parse(recorded().to_string().replace(right, wrong).as_bytes()).unwrap_err();
        assert_contains(&error.to_string(), &[message]);
    }
}

#[test]
fn it_is_not_played_on_anything_else() {
    let mut replay = recorded();
    assert_eq!(replay.cue(&mut game_in_play()), Err(Mismatch::PowerOn));
    replay.program.0[0] ^= 1;
    assert_eq!(replay.cue(&mut lure(Config::default())), Err(Mismatch::Program(replay.program)));
}

#[test]
fn whatever_is_read_from_a_damaged_replay_is_written_and_read_again() {
    let text = recorded().to_string().into_bytes();
    let edits = proptest::collection::vec((0..text.len(), prop::sample::select(b"09afx+/# \n\xFF".to_vec())), 1..4);
    proptest!(seeded(3000), |(edits in edits)| {
        let mut text = text.clone();
        edits.into_iter().for_each(|(at, byte)| text[at] = byte);
        if let Ok(replay) = Replay::parse(&text) {
            prop_assert_eq!(Replay::parse(replay.to_string().as_bytes()), Ok(replay));
        }
    });
}
