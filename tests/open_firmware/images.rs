//! The committed images are what the source assembles to, and no released one is ever lost.

use std::fs;
use std::path::Path;

use cosmac_vip::Digest;
use cosmac_vip::asm::{Assembler, SourceFile};
use cosmac_vip::firmware::Firmware;

/// Replays name these. Add to the list when an image changes; never take one out.
const RELEASED: [&str; 2] = [
    "24cddbf5fbb72bc3b39fde7ebf9851ed391a43b7bb12e75528f7a2e2c497ab5b",
    "280b2e3e54b2da13851d864c85c7fb33878ef0b318c7f768d578c9a1e5de69e1",
];

fn assemble(name: &str) -> Vec<u8> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("firmware/open");
    let load = |name: &str| SourceFile::new(name, fs::read_to_string(folder.join(name)).unwrap());
    let assembly = Assembler::new().loader(|_, name| Ok(load(name))).assemble(load(name));
    assembly.unwrap_or_else(|error| panic!("{error}")).program().bytes().to_vec()
}

#[test]
fn the_images_are_current() {
    let open = Firmware::open();
    assert!(assemble("boot.asm") == open.monitor().bytes(), "boot.rom is stale: see firmware/README.md");
    assert!(assemble("chip8.asm") == open.interpreter(), "chip8.bin is stale: see firmware/README.md");
}

#[test]
fn every_released_image_is_still_embedded() {
    for sha256 in RELEASED.map(|text| text.parse().unwrap()) {
        assert_eq!(Firmware::built_in_image(sha256).map(Digest::of), Some(sha256), "see firmware/README.md");
    }
    let open = Firmware::open();
    for image in [open.monitor().bytes(), open.interpreter()] {
        assert!(RELEASED.contains(&Digest::of(image).to_string().as_str()), "add {} to the list", Digest::of(image));
    }
    assert_eq!(Firmware::built_in_image(Digest::of(b"")), None);
}

#[test]
fn it_is_named_open() {
    let open = Firmware::open();
    assert_eq!(open.name(), "open");
    assert_eq!(Firmware::new(open.monitor().bytes(), &[]).unwrap().name(), "open");
    assert_eq!(Firmware::new(open.monitor().bytes(), b"abc").unwrap().name(), "open+ba7816bf");
}
