//! A run with no window, at full speed.

use std::time::{Duration, Instant};

use anyhow::Result;
use cosmac_vip::machine::Cycles;

use super::Run;
use crate::interrupt::Interrupt;
use crate::launch::MachineOptions;
use crate::report::{notice, progress_bar};

/// Long enough that the work between two strides costs nothing.
const STRIDE: Cycles = Cycles::from_frames(200);

/// A run that is over sooner shows no progress bar.
const PATIENCE: Duration = Duration::from_millis(500);

pub(super) fn play(run: &mut Run, options: &MachineOptions) -> Result<()> {
    let now = run.engine.cycle();
    let stride = if run.capture.wants_frames() { Cycles::FRAME } else { STRIDE };
    in_strides(now, options.end_or_default(run.end, now), stride, |until| run.go_to(until, ()).map(drop))
}

/// Calls `run_until` for each stride from `start` to `end`, showing progress, until Ctrl-C.
pub fn in_strides(
    start: Cycles,
    end: Cycles,
    stride: Cycles,
    mut run_until: impl FnMut(Cycles) -> Result<()>,
) -> Result<()> {
    let (interrupt, began) = (Interrupt::catch()?, Instant::now());
    let (mut now, mut bar) = (start, None);
    while now < end && !interrupt.has_come() {
        now = end.min(now + stride);
        run_until(now)?;
        if began.elapsed() > PATIENCE {
            bar.get_or_insert_with(|| progress_bar((end - start).frames(), "frames"))
                .set_position((now - start).frames());
        }
    }
    drop(bar);
    if now < end {
        notice(format_args!("Interrupted at frame {}.", now.frames()));
    }
    Ok(())
}
