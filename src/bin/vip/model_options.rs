//! `--model`, `--quirk` and `--rate`.
