//! The VP-590, VP-595 and VP-580.

use cosmac_vip::machine::{Board, Config, Cycles, Key, Limit, Machine, Pad};

use crate::video::showing_on;
use crate::{machine, machine_with, run};

fn with(board: Board, code: &[u8]) -> Machine {
    machine_with(Config::default().with_boards([board]), code)
}

/// One frame, after a store of `colour` at `address`.
fn painted(address: u16, colour: u8) -> Machine {
    let mut machine = showing_on(with(Board::Colour, &[]), &[0xF8, colour, 0x54, 0x30, 0x03], false);
    machine.registers_mut().r[4] = address;
    machine.run(Limit::Until(Cycles::FRAME), &mut ());
    machine
}

/// The bytes of the first page whose lit pixels have this colour.
fn bytes_in(machine: &Machine, colour: u8) -> Vec<usize> {
    (0..256).filter(|byte| machine.frame().colour(byte % 8 * 8, byte / 8).unwrap().bits() == colour).collect()
}

#[test]
fn lit_pixels_are_white_until_the_first_write() {
    assert_eq!(bytes_in(&painted(0xE000, 1), 7).len(), 256);
}

#[test]
fn a_write_to_dxxx_colours_one_byte_and_to_cxxx_four_rows() {
    assert_eq!(bytes_in(&painted(0xD52A, 0xFD), 5), [0x2A]);
    assert_eq!(bytes_in(&painted(0xC52A, 0xFD), 5), [0x22, 0x2A, 0x32, 0x3A]);
}

#[test]
fn out_5_steps_the_background_from_blue_to_black_green_and_red() {
    for (steps, bits) in [2, 0, 4, 1, 2].into_iter().enumerate() {
        let mut machine = with(Board::Colour, &[0x65, 0x00].repeat(steps));
        machine.run(Limit::Frames(1), &mut ());
        assert_eq!(machine.frame().colour(0, 0).unwrap().bits(), bits);
    }
    assert_eq!(machine(&[]).frame().colour(0, 0), None);
}

#[test]
fn the_sound_board_divides_27535_hz() {
    for (byte, hertz) in [(0x00, 213.45), (0x80, 213.45), (0x3D, 444.11), (0xFF, 107.56)] {
        let mut machine = with(Board::Sound, &[0x63, byte]);
        run(&mut machine, 2);
        assert!((machine.sound().pitch.unwrap() - hertz).abs() < 0.01, "{byte:02X}");
    }
    assert_eq!(machine(&[]).sound().pitch, None);
}

#[test]
fn the_second_keypad_answers_on_ef4_only_when_fitted() {
    let code = [0x62, 0x07, 0x36, 0x30, 0x37, 0x40];
    for (mut machine, pc) in [(with(Board::Keypad, &code), 0x40), (machine(&code), 6)] {
        machine.set_keys(Pad::Second, Key::new(7).into());
        run(&mut machine, 6);
        assert_eq!(machine.registers().pc(), pc);
    }
}
