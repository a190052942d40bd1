//! The emulator that `diff` and `conform` examine.
