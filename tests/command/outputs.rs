//! The files that a run writes.

use std::io::Cursor;

use crate::support::sound::Beep;
use crate::support::{Home, assert_contains, expect_exit};
use crate::{ZERO, home_with};

#[test]
fn a_text_screenshot_has_as_many_rows_as_the_picture_needs() {
    let (screen, notices) = expect_exit(&mut home_with(&ZERO).vip("a.ch8 --headless --frames 5 --screenshot -"), 0);
    let corner: Vec<&str> = screen.lines().take(6).map(|row| &row[..5]).collect();
    assert_eq!(corner, ["####.", "#..#.", "#..#.", "#..#.", "####.", "....."]);
    assert_eq!(screen.len(), 32 * 65);
    assert_contains(&notices, &["a.ch8", "CHIP-8", "0200-0205", "4K", "firmware open"]);

    let (screen, _) = expect_exit(&mut Home::new().vip("demo rule30 --headless --screenshot -"), 0);
    assert_eq!(screen.len(), 128 * 65);
}

/// A PNG's width, and its pixels.
pub fn read_png(bytes: Vec<u8>) -> (usize, Vec<[u8; 3]>) {
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(png::Transformations::EXPAND);
    let mut reader = decoder.read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    let frame = reader.next_frame(&mut pixels).unwrap();
    let channels = frame.color_type.samples();
    (frame.width as usize, pixels.chunks(channels).map(|pixel| [pixel[0], pixel[1], pixel[2]]).collect())
}

#[test]
fn a_png_has_the_scale_and_the_theme() {
    let home = home_with(&ZERO);
    expect_exit(&mut home.vip("a.ch8 --headless --frames 5 --screenshot a.png --scale 4 --theme FF8000,001020"), 0);
    let (width, pixels) = read_png(home.read("a.png"));
    assert_eq!((width, pixels.len()), (256, 256 * 128));
    assert_eq!((pixels[15], pixels[16]), ([0xFF, 0x80, 0x00], [0x00, 0x10, 0x20]));
    assert_eq!(pixels.iter().filter(|pixel| pixel[0] == 0xFF).count(), 14 * 16);
}

#[test]
fn a_gif_lasts_as_long_as_the_run_and_moves() {
    let home = home_with(&[0xF029, 0xD005, 0x7001, 0x1202]);
    expect_exit(&mut home.vip("a.ch8 --headless --frames 120 --gif a.gif"), 0);
    let decoder = gif::DecodeOptions::new().read_info(Cursor::new(home.read("a.gif"))).unwrap();
    let delays: Vec<u16> = decoder.into_iter().map(|frame| frame.unwrap().delay).collect();
    assert!(delays.len() > 50 && delays.iter().all(|&delay| delay >= 2), "{delays:?}");
    assert!(delays.iter().sum::<u16>().abs_diff(200) <= 2, "{delays:?}");
}

#[test]
fn ram_is_dumped_whole_with_the_pokes_in_it() {
    let home = home_with(&ZERO);
    expect_exit(&mut home.vip("a.ch8 --headless --frames 5 --ram 2K --poke 0x300=$aB --dump-ram ram"), 0);
    let ram = home.read("ram");
    assert_eq!((ram.len(), ram[0x200], ram[0x300], ram[0x700]), (2048, 0xF0, 0xAB, 0xF0));
}

fn beep_of(home: &Home, options: &str) -> Beep {
    expect_exit(&mut home.vip(&format!("--headless --frames 60 --wav a.wav {options}")), 0);
    let mut reader = hound::WavReader::open(home.path("a.wav")).unwrap();
    let samples: Vec<f32> = reader.samples::<i16>().map(|sample| f32::from(sample.unwrap()) / 32768.0).collect();
    assert_eq!(samples.len(), 44_100);
    Beep::in_samples(&samples, 44_100.0)
}

#[test]
fn a_beep_has_its_length_pitch_and_volume() {
    let home = home_with(&[0x601E, 0xF018, 0x1204]);
    let usual = beep_of(&home, "a.ch8");
    usual.assert_is(0.5, 1400.0);
    let soft = beep_of(&home, "a.ch8 --tone 440 --volume 15");
    soft.assert_is(0.5, 440.0);
    assert!((soft.peak / usual.peak - 0.5).abs() < 0.02);
    beep_of(&home, "a.ch8 --model modern").assert_is(0.5, 1400.0);
}

#[test]
fn q_itself_can_be_listened_to() {
    let home = Home::new();
    // SEQ and REQ, each with 54 cycles of counting after it, and a branch: a period of 114 cycles.
    home.write(
        "a.bin",
        [0x7B, 0xF8, 0x0D, 0xFF, 0x01, 0x3A, 0x03, 0x7A, 0xF8, 0x0D, 0xFF, 0x01, 0x3A, 0x0A, 0x30, 0x00],
    );
    beep_of(&home, "a.bin --as 1802 --sound q").assert_is(1.0, 220_080.0 / 114.0);
}

#[test]
fn a_vp595_sets_the_pitch() {
    let home = Home::new();
    // OUT 3 with 26 inline, SEQ, and a loop.
    home.write("a.bin", [0x63, 26, 0x7B, 0x30, 0x03]);
    beep_of(&home, "a.bin --as 1802 --board vp595").assert_is(1.0, 27_535.0 / 27.0);
}

#[test]
fn the_man_page_and_completions_know_the_commands() {
    for what in ["man", "completions bash", "completions zsh", "completions fish"] {
        assert_contains(&expect_exit(&mut Home::new().vip(&format!("generate {what}")), 0).0, &["conform", "disasm"]);
    }
}

#[test]
fn a_run_lasts_for_all_that_is_typed_or_says_that_it_does_not() {
    // Counts keys in V1.
    let (home, keys) = (home_with(&[0xF00A, 0x7101, 0x1200]), "5".repeat(30));
    expect_exit(&mut home.vip(&format!("a.ch8 --headless --type {keys} --dump-ram ram")), 0);
    assert_eq!(home.read("ram")[0xEF1], 30);
    let (_, notices) = expect_exit(&mut home.vip(&format!("a.ch8 --headless --type {keys} --frames 600")), 0);
    assert_contains(&notices, &["ends before all of --type"]);
}
