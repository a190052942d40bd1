//! CHIP-8X programs on the colour board, beside MAME's pictures.

use crate::outputs::read_png;
use crate::support::{Home, assert_contains, data, expect_exit, read_data};

/// Both write 512x256 pixels.
fn picture(home: &Home, name: &str) -> Vec<[u8; 3]> {
    let (width, pixels) = read_png(home.read(name));
    assert_eq!((width, pixels.len()), (512, 512 * 256));
    pixels
}

/// The two give each colour another brightness, so this compares which guns are on.
fn same_colour(ours: [u8; 3], [red, green, blue]: [u8; 3]) -> bool {
    // MAME 0.251 exchanges red and green in lit pixels, though not in the dimmer background.
    let theirs = if ours.contains(&0xFF) { [green, red, blue] } else { [red, green, blue] };
    ours.map(|level| level > 0) == theirs.map(|level| level > 0)
}

/// For a program whose colours come from Cxnn, which depends on the cycle that MAME has two earlier.
fn same_shape(ours: [u8; 3], theirs: [u8; 3]) -> bool {
    (ours == [0; 3]) == (theirs == [0; 3])
}

fn assert_matches_mame(name: &str, keys: &str, agree: fn([u8; 3], [u8; 3]) -> bool) {
    let home = Home::new();
    home.write("a.c8x", read_data(&format!("corpus/chip8x/{name}")));
    // MAME's frames end in the vertical blank before ours do.
    let run = format!("a.c8x --headless --frames 399 --screenshot ours.png {keys}");
    assert_contains(&expect_exit(&mut home.vip_rca(&run), 0).1, &["CHIP-8X at 0300", "vp590, vp595, vp580"]);
    let mut mame = assert_cmd::Command::from_std(home.command("python3"));
    mame.arg(data("tools/mamerun")).arg("--interp").arg(data("firmware/chip8x.bin"));
    expect_exit(mame.args(format!("a.c8x 400 --load 300 --exp color --png mame.png {keys}").split_whitespace()), 0);

    let pixels = picture(&home, "ours.png").into_iter().zip(picture(&home, "mame.png"));
    assert_eq!(pixels.filter(|&(ours, theirs)| !agree(ours, theirs)).count(), 0, "pixels differ");
}

macro_rules! programs {
    ($($test:ident $name:literal $keys:literal $agree:ident,)*) => {$(
        #[test]
        #[cfg_attr(not(all(has_data, has_mame)), ignore = "needs MAME, RCA's firmware and the corpus")]
        fn $test() {
            assert_matches_mame($name, $keys, $agree);
        }
    )*};
}

programs! {
    blockout "blockout-steve-houk.c8x" "--key 5:200:210" same_colour,
    bombs_away "bombs-away-color.c8x" "--key 5:200:210" same_colour,
    kaleidoscope "color-kaleidoscope-steve-houk-1978.c8x" "--key 2:60:90 --key 6:120:150 --key 8:180:200" same_shape,
    colour_test "colourtest.c8x" "--key 5:200:210" same_colour,
    knockout "gm2-knockout.ch8" "--key 5:200:210" same_colour,
    sound_test "soundtest.c8x" "--key 5:200:210" same_colour,
}
