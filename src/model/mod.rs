//! High-level CHIP-8 machines, to compare the real one with.
