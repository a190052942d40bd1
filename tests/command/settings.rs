//! The settings file.

use crate::outputs::read_png;
use crate::support::{Home, assert_contains, expect_exit};
use crate::{ZERO, home_with};

const FILE: &str = "cosmac-vip/settings.toml";

fn width_and_first_pixel(home: &Home, options: &str) -> (usize, [u8; 3]) {
    expect_exit(&mut home.vip(&format!("a.ch8 --headless --frames 5 --screenshot a.png {options}")), 0);
    let (width, pixels) = read_png(home.read("a.png"));
    (width, pixels[0])
}

/// Users keep such files, so this one must be read by every later release.
const EVERY_SETTING: &str = r##"
theme = "#102030,#000000"
scale = 2
phosphor = true
tone = 880
volume = 10
mute = false
sound = "q"
keymap = "azerty"

[keys]
space = 5
enter = "A"
"p" = "2/f"
"##;

#[test]
#[cfg_attr(windows, ignore = "the config folder cannot be moved")]
fn the_file_sets_and_a_flag_wins() {
    let home = home_with(&ZERO);
    home.write(FILE, EVERY_SETTING);
    assert_eq!(width_and_first_pixel(&home, ""), (128, [0x10, 0x20, 0x30]));
    assert_eq!(width_and_first_pixel(&home, "--theme white"), (128, [0xFF; 3]));
}

#[test]
fn a_file_as_windows_saves_it_is_read() {
    let home = home_with(&ZERO);
    let text = format!("\u{FEFF}{}", EVERY_SETTING.replace('\n', "\r\n"));
    home.write("mine.toml", text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>());
    assert_eq!(width_and_first_pixel(&home, "--settings mine.toml").0, 128);
}

#[test]
fn a_mistake_is_named_by_its_line() {
    let home = home_with(&ZERO);
    for (mistake, cause) in [
        ("volume = 200", "0 to 100"),
        ("colour = 1", "colour"),
        ("theme = green", "quote"),
        ("keymap = \"dvorak\"", "qwerty"),
        ("keys.space = \"G\"", "not a VIP key"),
    ] {
        home.write("mine.toml", format!("# Mine.\nscale = 4\n{mistake}\n"));
        let (_, error) = expect_exit(&mut home.vip("a.ch8 --headless --settings mine.toml"), 2);
        assert_contains(&error, &["mine.toml, line 3", cause]);
    }
}
