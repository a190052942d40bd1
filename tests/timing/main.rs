//! The timing proof: the running firmware against the published tables, and the high-level models.
//!
//! Expected figures are typed in from the documents, and not taken from the crate's own tables.

#[path = "../support/mod.rs"]
mod support;

/// Makes two tests of each function of a firmware: one on RCA's, and one on the built-in.
macro_rules! on_both_firmwares {
    ($($test:ident),* $(,)?) => {
        mod rca {
            $(#[test]
            #[cfg_attr(not(has_data), ignore = "needs RCA's firmware and the corpus")]
            fn $test() {
                super::$test(&crate::support::rca(cosmac_vip::program::Kind::Chip8));
            })*
        }

        mod open {
            $(#[test]
            fn $test() {
                super::$test(&cosmac_vip::firmware::Firmware::open());
            })*
        }
    };
}

mod clocks;
#[cfg(feature = "cli")]
mod command;
mod errata;
mod lock_step;
mod model;
mod patched;
mod quirks;
mod rig;
mod schuemann;
mod sommerich;
