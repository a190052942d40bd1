//! The debugger, the profiler and the audit.

#![cfg(feature = "cli")]

/// Each test once on the built-in firmware and once on RCA's.
macro_rules! on_both_firmwares {
    ($(fn $name:ident($firmware:ident) $body:block)*) => {$(
        mod $name {
            use super::*;

            fn test($firmware: &cosmac_vip::firmware::Firmware) $body

            #[test]
            fn open() {
                test(&cosmac_vip::firmware::Firmware::open());
            }

            #[test]
            #[cfg_attr(not(has_data), ignore = "needs RCA's firmware in VIP_TEST_DATA")]
            fn rca() {
                test(&crate::support::rca(cosmac_vip::program::Kind::Chip8));
            }
        }
    )*};
}

#[path = "../support/mod.rs"]
mod support;

mod audit;
mod audit_command;
mod editing;
mod profile;
mod reversing;
mod rig;
mod scripts;
mod stepping;
mod stopping;
#[cfg(unix)]
mod terminal;
