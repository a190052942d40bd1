//! The encoder and the decoder.

use cosmac_vip::tape::{self, Damage, Decoder, Playback, Signal, Take};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::properties::seeded;
use crate::sound::{CLEAN, LEADER, Recorder, bits, noise, page, rough_recorders};

fn decode(samples: &[f32], rate: u32, channels: u16) -> Vec<Take> {
    let mut decoder = Decoder::new(Signal::new(rate, channels).unwrap());
    // An odd size, so that blocks end in the middle of frames.
    let mut takes: Vec<Take> = samples.chunks(4097).flat_map(|block| decoder.feed(block)).collect();
    takes.extend(decoder.finish());
    takes
}

fn only_take(samples: &[f32]) -> Take {
    let [take] = decode(samples, CLEAN.rate, 1).try_into().unwrap();
    take
}

fn damage(take: &Take) -> Vec<(Damage, usize)> {
    take.faults().iter().map(|fault| (fault.damage, fault.offset)).collect()
}

fn are_whole(takes: &[Take], expected: &[&[u8]]) -> bool {
    takes.iter().map(Take::bytes).eq(expected.iter().copied()) && takes.iter().all(|take| take.faults().is_empty())
}

/// The samples up to the start of a bit after the leader.
fn samples_before(bit: usize) -> usize {
    CLEAN.record(&bits(&page())[..LEADER + bit]).len() - (CLEAN.silence * f64::from(CLEAN.rate)) as usize
}

#[test]
fn the_encoder_keeps_the_monitors_timing() {
    // At this rate a sample is a machine cycle.
    let sound: Vec<f32> = tape::encode(&[0x07], Signal::new(220_080, 1).unwrap()).collect();
    let highs: Vec<usize> = sound.split(|&sample| sample <= 0.0).map(<[f32]>::len).filter(|&len| len > 0).collect();
    let (leader, data) = highs.split_at(16_129);
    assert!(leader.iter().all(|&len| len == 46));
    assert_eq!(data, [134, 134, 134, 134, 46, 46, 46, 46, 46, 134, 134]);
}

#[test]
fn rough_recordings_decode_whole() {
    let fails = |recorder: &Recorder| {
        [page(), vec![0; 256], vec![0xFF; 256]]
            .iter()
            .any(|bytes| !are_whole(&decode(&recorder.record(&bits(bytes)), recorder.rate, 1), &[bytes]))
    };
    let failed: Vec<String> =
        rough_recorders().into_iter().filter(fails).map(|recorder| format!("{recorder:?}")).collect();
    assert!(failed.is_empty(), "{}", failed.join("\n"));
}

#[test]
fn a_tape_that_fades_is_followed() {
    let mut sound = CLEAN.record(&bits(&page()));
    let start = samples_before(0);
    sound[start..].iter_mut().enumerate().for_each(|(index, sample)| *sample *= 0.5f32.powf(index as f32 / 12_000.0));
    assert!(are_whole(&[only_take(&sound)], &[&page()]));
}

#[test]
fn stereo_is_read_wherever_the_signal_is() {
    let signal = CLEAN.record(&bits(&page()));
    let mixes: [fn(f32, f32) -> [f32; 2]; 4] =
        [|s, _| [s, s], |s, _| [s, -s], |s, _| [0.0, s], |s, noise| [s / 20.0, noise]];
    for mix in mixes {
        let stereo: Vec<f32> = signal.iter().zip(noise()).flat_map(|(&s, noise)| mix(s, noise as f32 / 4.0)).collect();
        assert!(are_whole(&decode(&stereo, CLEAN.rate, 2), &[&page()]));
    }
}

#[test]
fn several_recordings_come_apart() {
    let (first, second, third) = (page(), vec![0x5A; 512], vec![0; 256]);
    for silence in [0.0, 0.3, 3.0] {
        let recorder = Recorder { silence, hiss: 0.05, ..CLEAN };
        let other = Recorder { level: -0.1, speed: 1.08, ..recorder };
        let sound = [recorder.record(&bits(&first)), other.record(&bits(&second)), recorder.record(&bits(&third))];
        let takes = decode(&[&sound.concat()[..], &[0.0; 100]].concat(), CLEAN.rate, 1);
        assert!(
            are_whole(&takes, &[&first, &second, &third]),
            "{silence}: {:?}",
            takes.iter().map(|t| (t.bytes().len(), damage(t))).collect::<Vec<_>>()
        );
        assert!((takes[0].start() - silence).abs() < 0.05, "{}", takes[0].start());
    }
}

#[test]
fn a_parity_error_has_its_place_and_costs_one_byte() {
    for offset in [0, 100, 255] {
        let (mut bits, mut expected) = (bits(&page()), page());
        bits[LEADER + 10 * offset + 3] ^= true;
        expected[offset] ^= 4;
        let take = only_take(&CLEAN.record(&bits));
        assert_eq!((take.bytes(), damage(&take)), (&expected[..], vec![(Damage::Parity, offset)]));
        let time = samples_before(10 * offset) as f64 / f64::from(CLEAN.rate);
        assert!((take.faults()[0].time - time).abs() < 0.001);
    }
}

#[test]
fn bytes_after_a_lost_bit_keep_their_places() {
    let mut bits = bits(&page());
    let lost = (LEADER + 1001..).find(|&bit| bits[bit]).unwrap();
    bits.remove(lost);
    let take = only_take(&CLEAN.record(&bits));
    assert_eq!((&take.bytes()[..100], &take.bytes()[102..]), (&page()[..100], &page()[102..]));
    assert!(matches!(damage(&take)[..], [(Damage::Parity, 100 | 101)]));
}

#[test]
fn reading_goes_on_after_a_dropout() {
    let mut sound = CLEAN.record(&bits(&page()));
    sound[samples_before(1003)..samples_before(1047)].fill(0.0);
    let take = only_take(&sound);
    assert_eq!((&take.bytes()[..100], &take.bytes()[105..]), (&page()[..100], &page()[105..]));
    assert_eq!(damage(&take), [(Damage::Dropout(5), 100)]);
}

#[test]
fn a_recording_that_is_cut_off_says_so() {
    for (bit, quarters) in (1001..1011).flat_map(|bit| [0, 1, 2, 3].map(|quarters| (bit, quarters))) {
        let into_bit = (samples_before(bit + 1) - samples_before(bit)) * quarters / 4;
        let take = only_take(&CLEAN.record(&bits(&page()))[..samples_before(bit) + into_bit.max(4)]);
        let len = (bit - 1000) / 10 + 100;
        assert_eq!((take.bytes(), damage(&take)), (&page()[..len], vec![(Damage::CutShort, len)]), "{bit}");
    }
}

#[test]
fn a_click_in_the_leader_is_not_data() {
    let mut bits = bits(&page());
    bits[1000] = true;
    bits[LEADER - 40] = true;
    assert!(are_whole(&[only_take(&CLEAN.record(&bits))], &[&page()]));
}

#[test]
fn noise_silence_and_a_bare_tone_hold_no_take() {
    let hiss: Vec<f32> = noise().take(1_000_000).map(|noise| noise as f32 / 4.0).collect();
    for sound in [hiss, vec![0.0; 50_000], CLEAN.record(&[false; 5000])] {
        assert_eq!(decode(&sound, CLEAN.rate, 1), []);
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn any_bytes_come_back(bytes in vec(any::<u8>(), 1..300), rate in 8_000..50_000u32) {
        let sound: Vec<f32> = tape::encode(&bytes, Signal::new(rate, 1).unwrap()).collect();
        prop_assert!(are_whole(&decode(&sound, rate, 1), &[&bytes]));
    }

    #[test]
    fn no_sound_after_a_leader_panics(
        stretches in vec((prop_oneof![9 => 3..20usize, 1 => 0..3000usize], prop_oneof![50 => Just(0.5f32), 1 => any::<f32>()]), 0..900),
        channels in 1..=2u16,
    ) {
        let mut sound = Recorder { silence: 0.0, ..CLEAN }.record(&[false; 500]);
        for (&(len, level), sign) in stretches.iter().zip([1.0, -1.0].into_iter().cycle()) {
            sound.extend(std::iter::repeat_n(level * sign, len));
        }
        sound.extend([f32::NAN, f32::INFINITY]);
        let sound: Vec<f32> = sound.iter().flat_map(|&sample| vec![sample; channels.into()]).collect();
        for take in decode(&sound, CLEAN.rate, channels) {
            prop_assert!(take.faults().iter().all(|fault| fault.offset <= take.bytes().len()));
        }
        let mut playback = Playback::new(Signal::new(CLEAN.rate, channels).unwrap());
        playback.feed(&sound);
        prop_assert!(playback.finish().is_some());
    }
}
