//! Memory, the latches, the keypad and the RUN switch.

use cosmac_vip::machine::{Config, Cycles, Key, Limit, Machine, Pad, PowerOn, Recording, Rom, Sound};

use crate::{BOOT, BOOT_CYCLES, machine, machine_with, run};

fn with_ram(size: &str) -> Machine {
    machine_with(Config::default().with_ram(size.parse().unwrap()), &[])
}

/// The 4K blocks in which a byte that is written to `address` can be read.
fn blocks_showing(machine: &mut Machine, address: u16) -> Vec<u16> {
    machine.poke(address, 0x42);
    (0..16).filter(|block| machine.peek(block << 12 | address & 0xFFF) == 0x42).collect()
}

#[test]
fn on_board_ram_repeats_eight_times() {
    for size in ["1K", "2K", "3K", "4K"] {
        assert_eq!(blocks_showing(&mut with_ram(size), 0x03FF), [0, 1, 2, 3, 4, 5, 6, 7]);
        assert_eq!(blocks_showing(&mut with_ram(size), 0x5100), [0, 1, 2, 3, 4, 5, 6, 7]);
    }
}

#[test]
fn a_missing_section_is_a_gap_that_reads_ff() {
    let mut machine = with_ram("2K");
    for address in [0x0800, 0x0FFF, 0x1800] {
        assert!(!machine.poke(address, 0x42));
        assert_eq!(machine.peek(address), 0xFF);
    }
    assert_eq!(machine.ram(), [0; 2048]);
}

#[test]
fn a_ram_board_replaces_the_mirror_in_its_block() {
    assert_eq!(blocks_showing(&mut with_ram("12K"), 0x0100), [0, 3, 4, 5, 6, 7]);
    assert_eq!(blocks_showing(&mut with_ram("12K"), 0x6100), [0, 3, 4, 5, 6, 7]);
    assert_eq!(blocks_showing(&mut with_ram("12K"), 0x2100), [2]);
    assert_eq!(blocks_showing(&mut with_ram("32K"), 0x7100), [7]);
}

#[test]
fn the_rom_repeats_and_ignores_writes() {
    let image: Vec<u8> = (0..512).map(|n| (n / 2) as u8).collect();
    let mut machine = Machine::new(Config::default(), &Rom::new(&image).unwrap());
    assert!(!machine.poke(0x8002, 0x42));
    assert!((0x8000..=0xFFFF).all(|address: u16| machine.peek(address) == image[usize::from(address % 512)]));
    assert_eq!(machine.ram(), [0; 4096]);
}

#[test]
fn only_ports_4_to_7_release_the_reset_latch() {
    for opcode in 0x61..=0x6F {
        let mut machine = Machine::new(Config::default(), &Rom::new(&[opcode]).unwrap());
        run(&mut machine, 2);
        assert_eq!(machine.is_reset_latched(), !matches!(opcode, 0x64..=0x67 | 0x6C..=0x6F), "{opcode:02X}");
    }
}

#[test]
fn an_undriven_port_and_opcode_68_read_ff() {
    for opcode in [0x68, 0x6A, 0x6B] {
        let mut machine = machine(&[opcode]);
        run(&mut machine, 2);
        assert_eq!((machine.registers().d, machine.peek(1)), (0xFF, 0xFF));
    }
}

#[test]
fn ef3_answers_for_the_latched_key_alone() {
    for down in 0..16 {
        // OUT 2 with F7; B3 to 0040.
        let mut machine = machine(&[0x62, 0xF7, 0x36, 0x40]);
        machine.set_keys(Pad::Main, Key::new(down).into());
        run(&mut machine, 4);
        assert_eq!(machine.registers().pc(), if down == 7 { 0x40 } else { 4 });
    }
}

#[test]
fn q_s_edges_come_with_their_cycles() {
    let (mut machine, mut heard) = (machine(&[0x7B, 0x7B, 0xC4, 0x7A]), Vec::new());
    machine.run(Limit::Frames(1), &mut heard);
    assert_eq!(heard, [(BOOT_CYCLES + Cycles(2), Sound::tone(true)), (BOOT_CYCLES + Cycles(9), Sound::tone(false))]);
}

#[test]
fn run_down_holds_the_machine_in_reset_and_ram_survives() {
    let mut machine = machine(&[0x7B, 0x30, 0x01]);
    run(&mut machine, 100);
    machine.set_run(false);
    run(&mut machine, 1000);
    assert_eq!((machine.step(), machine.registers().q, machine.cycle()), (None, false, BOOT_CYCLES + Cycles(1101)));
    machine.set_run(true);
    assert_eq!(machine.step().unwrap().read().unwrap().byte, BOOT[0]);
    run(&mut machine, 100);
    assert!(machine.registers().q);
}

#[test]
fn random_contents_follow_from_the_seed() {
    let powered =
        |seed| Machine::new(Config::default().with_power_on(PowerOn::Random(seed)), &Rom::new(&BOOT).unwrap());
    assert_eq!(powered(1), powered(1));
    assert_ne!(powered(1).ram(), powered(2).ram());
    assert_ne!(powered(1).registers().r[9], powered(2).registers().r[9]);
    // The low bytes of SplitMix64's published first outputs for seed 0.
    assert_eq!(powered(0).ram()[..3], [0xAF, 0xF4, 0x4F]);
}

#[test]
fn the_tape_starts_when_the_program_listens_and_pauses_at_reset() {
    // Three NOPs, then wait for EF2 and set Q.
    let (mut machine, mut heard) = (machine(&[0xC4, 0xC4, 0xC4, 0x3D, 0x03, 0x7B, 0x00]), Vec::new());
    machine.insert_tape(Recording::new([Cycles(1000), Cycles(9000)]).unwrap());
    machine.run(Limit::Cycles(Cycles(2010)), &mut heard);
    assert_eq!(heard, [(BOOT_CYCLES + Cycles(10 + 1000 + 3), Sound::tone(true))]);
    machine.reset();
    run(&mut machine, 10);
    let tape = machine.tape().unwrap();
    assert_eq!((tape.position, tape.is_playing, tape.level), (Cycles(2000), false, true));
}
