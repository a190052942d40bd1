//! Mnemonics against the opcodes in RCA's manual and Cowgod's reference.

use cosmac_vip::cdp1802::{Cdp1802, FlatRam, Instruction, Opcode, Operand, Reg, Registers};
use cosmac_vip::program::Kind;

use crate::{assembly, assert_assembles};

#[test]
fn every_1802_mnemonic() {
    assert_assembles(&[
        ("IDL / LDN R1 / INC R2 / DEC RA / LDA R15 / STR 3 / IRX", "00 01 12 2A 4F 53 60"),
        ("GLO R0 / GHI RF / PLO R10 / PHI RB / SEP R4 / SEX R2", "80 9F AA BB D4 E2"),
        ("OUT 1 / OUT 7 / INP 1 / INP 7", "61 67 69 6F"),
        ("BR 1 / BQ 2 / BZ 3 / BDF 4 / B1 5 / B2 6 / B3 7 / B4 8", "3001 3102 3203 3304 3405 3506 3607 3708"),
        ("SKP / BNQ 2 / BNZ 3 / BNF 4 / BN1 5 / BN2 6 / BN3 7 / BN4 8", "38 3902 3A03 3B04 3C05 3D06 3E07 3F08"),
        ("RET / DIS / LDXA / STXD / ADC / SDB / SHRC / SMB", "70 71 72 73 74 75 76 77"),
        ("SAV / MARK / REQ / SEQ / ADCI 1 / SDBI 2 / SHLC / SMBI 3", "78 79 7A 7B 7C01 7D02 7E 7F03"),
        ("LBR $1234 / LBQ 1 / LBZ 2 / LBDF 3 / NOP / LSNQ / LSNZ / LSNF", "C01234 C10001 C20002 C30003 C4 C5 C6 C7"),
        ("LSKP / LBNQ 1 / LBNZ 2 / LBNF 3 / LSIE / LSQ / LSZ / LSDF", "C8 C90001 CA0002 CB0003 CC CD CE CF"),
        ("LDX / OR / AND / XOR / ADD / SD / SHR / SM", "F0 F1 F2 F3 F4 F5 F6 F7"),
        ("LDI 1 / ORI 2 / ANI 3 / XRI 4 / ADI 5 / SDI 6 / SHL / SMI -1", "F801 F902 FA03 FB04 FC05 FD06 FE FFFF"),
        ("BPZ 0 / BGE 0 / BM 0 / BL 0 / RSHR / RSHL / NBR 9 / NLBR $102", "3300 3300 3B00 3B00 76 7E 3809 C80102"),
    ]);
}

#[test]
fn every_chip8_mnemonic() {
    assert_assembles(&[
        ("CLS / RET / SYS $123 / JP $234 / CALL $345 / JP V0, $456", "00E0 00EE 0123 1234 2345 B456"),
        ("SE V1, 2 / SNE V3, 4 / SE V5, V6 / SNE V7, V8 / SKP V9 / SKNP VA", "3102 4304 5560 9780 E99E EAA1"),
        ("LD V1, -1 / ADD V2, 3 / LD V4, V5 / OR V1, V2 / AND V1, V2 / XOR V1, V2", "61FF 7203 8450 8121 8122 8123"),
        ("ADD V1, V2 / SUB V1, V2 / SHR V1, V2 / SUBN V1, V2 / SHL V1, V2", "8124 8125 8126 8127 812E"),
        ("SHR V3 / SHL VC", "8336 8CCE"),
        ("LD I, $FFF / RND V1, $0F / DRW V1, V2, 15 / ADD I, V3", "AFFF C10F D12F F31E"),
        ("LD V1, DT / LD V2, K / LD DT, V3 / LD ST, V4", "F107 F20A F315 F418"),
        ("LD F, V5 / LD B, V6 / LD [I], V7 / LD V8, [ i ]", "F529 F633 F755 F865"),
        ("BGC / ADDN V1, V2 / COL V1, V2 / COL V1, V2, 3", "02A0 5121 B120 B123"),
        ("SKP2 V1 / SKNP2 V2 / OUT V3 / IN V4", "E1F2 E2F5 F3F8 F4FB"),
    ]);
}

#[test]
fn ret_belongs_to_the_code_around_it() {
    assert_assembles(&[
        ("CLS / RET / LDXA / RET", "00E0 00EE 72 70"),
        ("SEQ / SEP R4 / SE V0, 1 / JP 0 / RET", "7B D4 3001 1000 00EE"),
        ("RET / SEQ", "70 7B"),
        ("JP 0 / RET", "1000 00EE"),
        ("CPU CHIP-8 / RET / CPU CDP1802 / RET", "00EE 70"),
    ]);
}

#[test]
fn a_short_branch_reaches_the_page_of_its_second_byte() {
    assert_assembles(&[("ORG $1FE / BR $100", "3000"), ("ORG $1FF / BR $2FF", "30FF")]);
}

#[test]
fn the_instructions_give_the_kind_and_the_origin() {
    for (lines, kind, address) in [
        ("CLS", Kind::Chip8, 0x200),
        ("DW $00E0", Kind::Chip8, 0x200),
        ("SYS code / code: SEP R4", Kind::Chip8, 0x200),
        ("CLS / BGC", Kind::Chip8x, 0x300),
        ("DB 1 / SEQ", Kind::Cdp1802, 0),
        ("ORG $8000 / SEQ", Kind::Cdp1802, 0x8000),
        ("SEQ / ORG $200 / CLS", Kind::Image, 0),
    ] {
        let assembly = assembly(lines);
        assert_eq!((assembly.program().kind(), assembly.program().address()), (kind, address), "{lines}");
    }
}

/// Every way that an opcode can leave R(P), over all the flags that a branch can test.
fn steps_on_the_cpu(opcode: u8) -> Vec<(u16, u16)> {
    let step = |flags: u8| {
        let mut registers = Registers::default();
        // Not the register that the opcode names, which it may change.
        let p = Reg::new(opcode ^ 1);
        (registers.p, registers.x, registers[p]) = (p, Reg::new(opcode ^ 2), 0x100);
        (registers.d, registers.df, registers.q, registers.ie) = (flags & 1, flags & 2 != 0, flags & 4 != 0, flags > 7);
        let mut cpu = Cdp1802::new(registers);
        let cycles = cpu.step_instruction(&mut FlatRam::new(&[&[0; 0x100][..], &[opcode, 0x55, 0x66]].concat()));
        (cpu.registers[p], cycles)
    };
    (0..16).map(step).collect()
}

#[test]
fn all_256_lengths_targets_and_cycles_are_the_cpus() {
    for opcode in 0..=0xFF {
        let instruction = Instruction::at(0x100, |address| [opcode, 0x55, 0x66][usize::from(address & 3)]);
        let bytes = assembly(&format!("CPU 1802 / ORG $100 / {instruction}")).program().bytes().to_vec();
        assert_eq!(bytes, instruction.bytes(), "{instruction}");

        let next = 0x100 + bytes.len() as u16;
        let allowed = match (opcode, Opcode(opcode).operand()) {
            (0x30 | 0xC0, _) => vec![instruction.target().unwrap()],
            (_, Operand::Short | Operand::Long) => vec![next, instruction.target().unwrap()],
            (0x38, _) => vec![next + 1],
            (0xC8, _) => vec![next + 2],
            (0xC5..=0xC7 | 0xCC..=0xCF, _) => vec![next, next + 2],
            _ => vec![next],
        };
        let steps = steps_on_the_cpu(opcode);
        assert!(steps.iter().all(|(pc, _)| allowed.contains(pc)), "{instruction}: {steps:04X?}");
        assert!(steps.iter().all(|&(_, cycles)| cycles == u16::from(Opcode(opcode).cycles())), "{instruction}");
        // Nothing drives EF1 to EF4 here, so those branches go one way only.
        let tests_a_pin = matches!(opcode, 0x34..=0x37 | 0x3C..=0x3F);
        assert!(tests_a_pin || allowed.iter().all(|pc| steps.iter().any(|step| step.0 == *pc)), "{instruction}");
    }
}
