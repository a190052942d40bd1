//! From the host's keys to the VIP's.

use crate::support::{assert_contains, expect_exit};
use crate::{Desk, TYPEWRITER, is_lit, screen};

#[test]
#[cfg_attr(not(has_x11), ignore = "needs Xvfb, xdotool and xwd")]
fn a_game_is_played_and_its_replay_gives_the_same_picture() {
    let desk = Desk::with(&[0x1200]);
    let headless =
        |options: &str| expect_exit(&mut desk.home.vip(&format!("demo --headless --screenshot - {options}")), 0);
    let window = desk.open("demo --record game.txt");
    // The field's border is there only once the game has started.
    let border = headless("--frames 300 --key 6:150:160").0.lines().next().unwrap().to_owned();
    assert_ne!(headless("--frames 150").0.lines().next().unwrap(), border);
    let title = window.wait_until("the title", |shot| screen(shot).contains('#'));
    window.wait_until("the game", |shot| {
        window.xdotool("key --delay 200 space");
        screen(shot).starts_with(&border)
    });
    window.xdotool("keydown Up sleep 0.4 keyup Up keydown d sleep 0.4 keyup d key F2 sleep 0.5");
    let paused = window.wait_until("the pause", |shot| !is_lit(shot, 2, 2) || screen(shot) != screen(&title));
    assert_contains(&window.quit(), &[" frames, ", " CHIP-8 instructions, ", "No sound, so it runs silent"]);

    assert_contains(&String::from_utf8(desk.home.read("game.txt")).unwrap(), &["down 6", "down 5", "up 5", "down 9"]);
    let (picture, notices) = headless("--replay game.txt");
    assert_contains(&notices, &["ended in the state that was recorded"]);
    assert_eq!(screen(&paused), picture);
}

#[test]
#[cfg_attr(not(has_x11), ignore = "needs Xvfb, xdotool and xwd")]
fn taps_far_shorter_than_a_frame_are_not_lost() {
    let desk = Desk::with(&TYPEWRITER);
    let window = desk.open("a.ch8");
    for (host, text) in [("1", "1"), ("v", "1F"), ("x", "1F0"), ("Left", "1F07")] {
        window.xdotool(&format!("sleep 0.3 key --delay 0 {host}"));
        window.wait_for_text(text);
    }
}

#[test]
#[cfg_attr(not(has_x11), ignore = "needs Xvfb, xdotool and xwd")]
fn a_preset_and_the_users_own_keys_apply() {
    let desk = Desk::with(&TYPEWRITER);
    let window = desk.open("a.ch8 --keymap hex --bind enter=d");
    window.xdotool("sleep 0.3 key a");
    window.wait_for_text("A");
    window.xdotool("key Return");
    window.wait_for_text("AD");
}

#[test]
#[cfg_attr(not(has_x11), ignore = "needs Xvfb, xdotool and xwd")]
fn no_key_sticks_when_the_focus_goes() {
    let desk = Desk::with(&[0x1200]);
    let window = desk.open("a.ch8");
    window.xdotool("keydown w");
    window.wait_until("key 5 down", |shot| is_lit(shot, 1, 1));
    // The root window takes the focus, and then the release.
    window.xdotool("mousemove 1270 710 search --maxdepth 0 --name .* windowfocus --sync keyup w");
    window.wait_until("key 5 up", |shot| !is_lit(shot, 1, 1));
}

#[test]
#[cfg_attr(not(has_x11), ignore = "needs Xvfb, xdotool and xwd")]
fn the_keypad_can_be_clicked() {
    let desk = Desk::with(&TYPEWRITER);
    let window = desk.open("a.ch8");
    window.xdotool("mousemove --window WINDOW 1040 150 mousedown 1");
    window.wait_until("key C down", |shot| is_lit(shot, 0, 3));
    window.xdotool("mouseup 1");
    window.wait_for_text("C");
}
