//! The sound card's end of the queue of samples.
//!
//! Samples arrive a frame at a time on the host's clock, and leave on the card's. The two drift,
//! and either side can stall, so the queue is kept between a least and a greatest length.

use std::time::{Duration, Instant};

use rtrb::Consumer;

const FRAME_SECONDS: f64 = 1.0 / 60.0;
/// Kept in hand, for a frame that comes late.
const MARGIN_SECONDS: f64 = 0.008;
/// Allowed to pile up on top of that, before it is thrown away.
const SLACK_SECONDS: f64 = 0.015;
/// What is left of a jump in the signal after each sample.
const JUMP_DECAY: f32 = 0.9;

pub struct Queue {
    samples: Consumer<f32>,
    rate: f64,
    is_starved: bool,
    last: f32,
    /// Hides a jump in the signal, by dying away from where the signal was.
    offset: f32,
    opened: Instant,
    delivered: usize,
    /// The device takes samples as fast as it is given them, as ALSA's `null` and `file` do.
    is_timeless: bool,
}

impl Queue {
    pub fn new(samples: Consumer<f32>, rate: u32) -> Self {
        let (rate, opened) = (rate.into(), Instant::now());
        Self { samples, rate, is_starved: true, last: 0.0, offset: 0.0, opened, delivered: 0, is_timeless: false }
    }

    /// The next `count` samples, with silence for those that are not there.
    pub fn take(&mut self, count: usize) -> impl Iterator<Item = f32> {
        self.delivered += count;
        self.is_timeless |= self.delivered as f64 / self.rate > 2.0 * self.opened.elapsed().as_secs_f64() + 0.5;
        if self.is_timeless {
            self.wait_for(count);
        } else {
            self.regulate(count);
        }
        (0..count).map(|_| self.next_sample())
    }

    /// Keeps time for a device that has none, which would otherwise spin and fill its file with silence.
    fn wait_for(&mut self, count: usize) {
        let give_up = Instant::now() + Duration::from_millis(500);
        while self.samples.slots() < count && !self.samples.is_abandoned() && Instant::now() < give_up {
            std::thread::sleep(Duration::from_millis(2));
        }
        self.is_starved = false;
    }

    fn regulate(&mut self, count: usize) {
        let in_samples = |seconds: f64| (seconds * self.rate) as usize;
        let enough = in_samples(FRAME_SECONDS) + count.max(in_samples(MARGIN_SECONDS));
        let queued = self.samples.slots();
        let is_too_long = queued > enough + in_samples(SLACK_SECONDS);
        if is_too_long && let Ok(stale) = self.samples.read_chunk(queued - enough) {
            stale.commit_all();
        }
        if is_too_long || self.is_starved && queued >= enough {
            self.is_starved = false;
            self.offset = self.last - self.samples.peek().copied().unwrap_or(0.0);
        }
    }

    fn next_sample(&mut self) -> f32 {
        let sample = if self.is_starved { None } else { self.samples.pop().ok() };
        if sample.is_none() {
            (self.is_starved, self.offset) = (true, self.last);
        }
        self.offset = if self.offset.abs() < 1e-6 { 0.0 } else { self.offset * JUMP_DECAY };
        self.last = sample.unwrap_or(0.0) + self.offset;
        self.last
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const RATE: u32 = 48_000;

    fn queue_holding(samples: impl IntoIterator<Item = f32>) -> Queue {
        let (mut producer, consumer) = rtrb::RingBuffer::new(RATE as usize);
        samples.into_iter().for_each(|sample| producer.push(sample).unwrap());
        Queue::new(consumer, RATE)
    }

    #[test]
    fn no_backlog_leaves_the_sound_more_than_40_ms_behind() {
        for backlog in (0..RATE).step_by(97) {
            let mut queue = queue_holding((0..backlog).map(|_| 0.5));
            queue.take(256).for_each(drop);
            assert!(queue.samples.slots() + 256 <= 48 * 40, "{backlog}");
        }
    }

    #[test]
    fn starting_and_running_dry_do_not_click() {
        let mut queue = queue_holding([1.0; 1300]);
        let heard: Vec<f32> = (0..8).flat_map(|_| queue.take(256).collect::<Vec<f32>>()).collect();
        assert_eq!((heard[1000], heard[2000]), (1.0, 0.0));
        assert!(heard[0] < 0.11 && heard.windows(2).all(|pair| (pair[1] - pair[0]).abs() < 0.11));
    }
}
