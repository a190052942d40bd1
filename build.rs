//! Tells the tests what this machine has, so that one that cannot run shows as ignored.
//! The product itself is built the same way everywhere.

use std::env;
use std::path::{Path, PathBuf};

/// Each `cfg`, and the commands that it stands for.
const TOOLS: [(&str, &[&str]); 6] = [
    ("has_x11", &["Xvfb", "xdotool", "xwd"]),
    ("has_tmux", &["tmux"]),
    ("has_mame", &["/usr/games/mame", "python3"]),
    ("has_python", &["python3"]),
    ("has_node", &["node"]),
    ("has_cc", &["cc"]),
];

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let data = setting("VIP_TEST_DATA").unwrap_or_else(|| "../shared".into());
    let data = Path::new(&env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default()).join(data);
    println!("cargo::rustc-env=VIP_TEST_DATA={}", data.display());

    // In CI nothing may be missing, so every test runs, and fails if it must.
    let requires_all = setting("VIP_TEST_ALL").is_some();
    let found = |name: &str, is_there: bool| {
        println!("cargo::rustc-check-cfg=cfg({name})");
        if is_there || requires_all {
            println!("cargo::rustc-cfg={name}");
        }
    };
    found("has_data", data.join("firmware").is_dir() && data.join("corpus").is_dir());
    found("has_adapters", setting("VIP_TEST_ADAPTERS").is_some());
    let path = env::var_os("PATH").unwrap_or_default();
    for (name, commands) in TOOLS {
        found(
            name,
            commands.iter().all(|command| env::split_paths(&path).any(|folder| folder.join(command).is_file())),
        );
    }
}

fn setting(name: &str) -> Option<PathBuf> {
    println!("cargo::rerun-if-env-changed={name}");
    env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from)
}
