//! `vip demo`, in an empty home with no firmware.

use std::fs;

use crate::support::{Home, assert_contains, expect_exit};
use crate::{file_name, names, path};

#[test]
fn it_lists_and_runs_every_program_in_roms() {
    let home = Home::new();
    let (list, _) = expect_exit(&mut home.vip("demo --list"), 0);
    let mut listed: Vec<&str> = list.lines().filter_map(|line| line.split(' ').next()).collect();
    listed.sort_unstable();
    assert_eq!(listed, names());

    for name in names() {
        let file = file_name(&name);
        home.write(&file, fs::read(path(&file)).unwrap());
        let screen = |words| expect_exit(&mut home.vip(&format!("{words} --headless --frames 99 --screenshot -")), 0).0;
        let shown = screen(format!("demo {name}"));
        assert!(shown.contains('#'), "{name}");
        assert_eq!(shown, screen(format!("run {file}")), "{name}");
    }
}

#[test]
fn with_no_name_it_is_the_game() {
    let (_, notices) = expect_exit(&mut Home::new().vip("demo --headless --frames 1"), 0);
    assert_contains(&notices, &["lure.ch8", "arrow keys"]);
}

#[test]
fn a_wrong_name_gets_the_right_ones() {
    let (_, error) = expect_exit(&mut Home::new().vip("demo pong --headless"), 2);
    assert_contains(&error, &["pong", "lure", "rule30"]);
}
