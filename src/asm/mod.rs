//! An assembler and a disassembler for 1802 and CHIP-8 code.
