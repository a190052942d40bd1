//! Slots, `--resume`, rewind and replays in the window.

use crate::support::x11::wait_for;
use crate::support::{assert_contains, chip8, expect_exit};
use crate::{Desk, TYPEWRITER};

fn slot(number: u8) -> String {
    format!("cosmac-vip/states/{:.16}/slot-{number}.vipstate", chip8(&TYPEWRITER).digest())
}

#[test]
#[cfg_attr(not(has_x11), ignore = "needs Xvfb, xdotool and xwd")]
fn slots_keep_their_states_and_resume_goes_on_from_the_end() {
    let desk = Desk::with(&TYPEWRITER);
    let window = desk.open("a.ch8");
    window.xdotool("sleep 0.3 key 1");
    window.wait_for_text("1");
    window.xdotool("key F5 2");
    window.wait_for_text("12");
    window.xdotool("key F7 F5 3");
    window.wait_for_text("123");
    window.xdotool("key F6 F8");
    window.wait_for_text("1");
    window.xdotool("key F7 F8");
    window.wait_for_text("12");
    window.quit();
    assert!(desk.snapshot(&slot(1)).machine().cycle() < desk.snapshot(&slot(2)).machine().cycle());

    desk.open("a.ch8 --resume").wait_for_text("12");
}

#[test]
#[cfg_attr(not(has_x11), ignore = "needs Xvfb, xdotool and xwd")]
fn the_game_goes_on_when_a_slot_cannot_be_loaded_or_saved() {
    let desk = Desk::with(&TYPEWRITER);
    desk.home.write(&slot(1), "VIPSTATE");
    desk.home.write(&format!("{}/in the way", slot(2)), "");
    let window = desk.open("a.ch8");
    window.xdotool("sleep 0.3 key 1");
    window.wait_for_text("1");
    window.xdotool("key F8 F7 F5 2");
    window.wait_for_text("12");
    assert_contains(&window.quit(), &["truncated", "cannot write"]);
}

#[test]
#[cfg_attr(not(has_x11), ignore = "needs Xvfb, xdotool and xwd")]
fn rewinding_while_recording_leaves_a_replay_that_is_right() {
    let desk = Desk::with(&TYPEWRITER);
    let window = desk.open("a.ch8 --record a.txt");
    window.xdotool("sleep 0.3 key 1");
    window.wait_for_text("1");
    window.xdotool("keydown BackSpace");
    window.wait_for_text("");
    window.xdotool("sleep 1 keyup BackSpace sleep 0.3 key 2");
    window.wait_for_text("2");
    window.quit();

    let (_, notices) = expect_exit(&mut desk.home.vip("a.ch8 --headless --replay a.txt"), 0);
    assert_contains(&notices, &["ended in the state that was recorded"]);
    assert!(desk.command("a.ch8 --replay a.txt --speed free").status().unwrap().success());
    assert_contains(&desk.notices(), &["ended in the state that was recorded"]);
}

#[test]
#[cfg_attr(not(has_x11), ignore = "needs Xvfb, xdotool and xwd")]
fn a_pause_stops_time_and_a_step_is_one_frame() {
    let desk = Desk::with(&TYPEWRITER);
    let window = desk.open("a.ch8");
    window.xdotool("key F2 F5 sleep 0.3 key F3 F3 F3 F7 F5");
    wait_for("the second slot", || desk.home.path(&slot(2)).exists().then_some(()));
    let [first, second] = [1, 2].map(|number| desk.snapshot(&slot(number)).machine().cycle().frames());
    assert_eq!(second - first, 3);
}
