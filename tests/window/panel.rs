//! What the window shows.

use crate::support::x11::wait_for;
use crate::{Desk, colour, screen};

/// Draws a 0 in the corner, and beeps for ever.
const BEEPER: [u16; 5] = [0xF029, 0xD005, 0x60FF, 0xF018, 0x1206];

#[test]
#[cfg_attr(not(has_x11), ignore = "needs Xvfb, xdotool and xwd")]
fn the_lamp_help_theme_and_screenshot_work() {
    let desk = Desk::with(&BEEPER);
    let window = desk.open("a.ch8");
    window.wait_until("the Q lamp", |shot| colour(shot, 68, 5) == 0xFF_3B30 && screen(shot).starts_with("####."));
    window.xdotool("key F1");
    window.wait_until("the help", |shot| !screen(shot).starts_with("####."));
    window.xdotool("key Escape F9 F12");
    window.wait_until("the green theme", |shot| colour(shot, 1, 1) == 0x4D_FF7A);
    wait_for("the screenshot", || desk.home.path("a-1.png").exists().then_some(()));
    window.quit();
}

#[test]
#[cfg_attr(not(has_x11), ignore = "needs Xvfb, xdotool and xwd")]
fn a_resized_picture_stays_sharp_and_in_shape() {
    let desk = Desk::with(&BEEPER);
    let window = desk.open("a.ch8 --model modern");
    window.xdotool("windowsize WINDOW 500 500");
    // Five host pixels to one fit across, which leaves margins of 25 and 157.
    window.wait_until("the smaller picture", |shot| {
        let is_lit = |(x, y)| shot.at(x, y) == 0xFF_FFFF;
        shot.width == 500
            && [(30, 162), (49, 186)].into_iter().all(is_lit)
            && ![(29, 162), (30, 161), (50, 186), (49, 187)].into_iter().any(is_lit)
    });
    window.quit();
}
