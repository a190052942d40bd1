//! `vip firmware list`, `import` and `patch-32k`.

use std::io::{Cursor, Write};

use serde_json::Value;

use crate::support::{Home, assert_contains, expect_exit, read_data};
use crate::trace::rows;
use crate::{ZERO, home_with};

/// The images that are installed, by their usual names.
pub fn installed(home: &Home) -> Vec<String> {
    let list: Value = serde_json::from_str(&expect_exit(&mut home.vip("firmware list --json"), 0).0).unwrap();
    let images = list["images"].as_array().unwrap().iter().filter(|image| !image["installed"].is_null());
    images.map(|image| image["file"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn a_new_user_has_none_and_a_strange_file_is_not_imported() {
    let home = Home::new();
    home.write("other.rom", [0x55; 512]);
    assert_contains(&expect_exit(&mut home.vip("firmware import other.rom"), 2).1, &["other.rom", "no known image"]);
    assert_contains(&expect_exit(&mut home.vip("firmware import missing"), 2).1, &["cannot read missing"]);
    assert_eq!(expect_exit(&mut home.vip("firmware list"), 0).0.matches("not installed").count(), 3);
}

#[test]
#[cfg_attr(not(has_data), ignore = "needs RCA's firmware and the corpus in VIP_TEST_DATA")]
fn images_are_found_by_hash_in_files_and_folders_and_then_used() {
    let home = home_with(&ZERO);
    home.write("mine/deep/x.dat", read_data("firmware/monitor.rom"));
    home.write("monitor.rom", read_data("firmware/chip8.bin"));
    expect_exit(&mut home.vip("firmware import mine monitor.rom"), 0);
    assert_eq!(installed(&home), ["monitor.rom", "chip8.bin"]);
    assert_contains(&expect_exit(&mut home.vip("trace a.ch8 --frames 1"), 0).0, &["# firmware: rca"]);
}

#[test]
#[cfg_attr(not(has_data), ignore = "needs RCA's firmware and the corpus in VIP_TEST_DATA")]
fn a_mame_set_gives_its_good_image_and_its_bad_dumps_are_named() {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, image) in [
        ("cdpr566.u10", "lookalikes/monitor-bad-dump.rom"),
        ("chip8.bin", "chip8.bin"),
        ("chip8x.bin", "lookalikes/chip8x-bad-dump.bin"),
    ] {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(&read_data(&format!("firmware/{image}"))).unwrap();
    }
    let home = Home::new();
    home.write("vip.zip", archive.finish().unwrap().into_inner());
    let (_, notices) = expect_exit(&mut home.vip("firmware import vip.zip"), 0);
    assert_contains(&notices, &["bad dump", "breaks tape writing", "Bxyn"]);
    assert_eq!(installed(&home), ["chip8.bin"]);
}

#[test]
#[cfg_attr(not(has_data), ignore = "needs RCA's firmware and the corpus in VIP_TEST_DATA")]
fn the_32k_patch_is_offered_and_used_only_when_asked_for() {
    let home = home_with(&ZERO);
    for image in ["monitor.rom", "chip8.bin"] {
        home.write(&format!("images/{image}"), read_data(&format!("firmware/{image}")));
    }
    let vip = |words: &str| expect_exit(home.vip(words).env("VIP_FIRMWARE_DIR", "images"), 0);
    assert_contains(&vip("trace a.ch8 --frames 1 --ram 32K").1, &["patch-32k"]);
    vip("firmware patch-32k");
    assert_eq!(home.read("images/monitor-32k.rom"), read_data("firmware/lookalikes/monitor-32k.rom"));

    for (options, screen_end) in [("", "1000"), ("--monitor-rom images/monitor-32k.rom", "8000")] {
        let (trace, _) = vip(&format!("trace a.ch8 --frames 2 --ram 32K --level cpu {options}"));
        let last_dma = rows(&trace).into_iter().rfind(|row| row[1] == "dma").unwrap()[2];
        assert_eq!(u16::from_str_radix(last_dma, 16).map(|last| last + 1), u16::from_str_radix(screen_end, 16));
    }
}
