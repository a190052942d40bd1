//! Sound as it leaves cpal, caught by ALSA's `file` plugin.

use crate::Desk;
use crate::support::sound::Beep;

#[test]
#[cfg_attr(not(has_x11), ignore = "needs Xvfb, xdotool and xwd")]
fn a_beep_arrives_with_its_pitch_and_length() {
    // Waits a second, and then beeps for half of one.
    let desk = Desk::with(&[0x603C, 0xF015, 0xF007, 0x3000, 0x1204, 0x601E, 0xF018, 0x120E]);
    let device = "pcm.!default { type plug; slave { pcm { type file; file heard.raw; format raw; slave.pcm { type null } }; \
                  format FLOAT_LE; rate 48000; channels 1 } }";
    desk.home.write("alsa.conf", device);
    assert!(desk.command("a.ch8 --frames 120 --tone 1000").status().unwrap().success(), "{}", desk.notices());
    let heard = desk.home.read("heard.raw");
    let samples: Vec<f32> = heard.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes)).collect();
    Beep::in_samples(&samples, 48_000.0).assert_is(0.5, 1000.0);
}
