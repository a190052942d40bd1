//! Signals only raise flags, so that the terminal is restored and the files are written on every way out.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::Result;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

#[cfg(unix)]
const ENDINGS: [i32; 3] = [SIGTERM, signal_hook::consts::SIGHUP, signal_hook::consts::SIGQUIT];
#[cfg(not(unix))]
const ENDINGS: [i32; 1] = [SIGTERM];

#[derive(Default)]
pub(super) struct Signals {
    interrupt: Arc<AtomicBool>,
    end: Arc<AtomicBool>,
}

impl Signals {
    pub(super) fn catch() -> Result<Self> {
        let signals = Self::default();
        flag::register(SIGINT, Arc::clone(&signals.interrupt))?;
        for signal in ENDINGS {
            flag::register(signal, Arc::clone(&signals.end))?;
        }
        Ok(signals)
    }

    /// Whether Ctrl-C has come since the last call.
    pub(super) fn take_interrupt(&self) -> bool {
        self.interrupt.swap(false, Ordering::Relaxed)
    }

    pub(super) fn must_end(&self) -> bool {
        self.end.load(Ordering::Relaxed)
    }
}
