//! Compares other CHIP-8 emulators with the machine.
