//! CHIP-8 as seen from outside: its opcodes, and its state within a running machine.
//!
//! Nothing here executes CHIP-8. The interpreter does that, on the emulated CPU; this module only
//! knows where the interpreter keeps things.

mod layout;
mod log;
mod opcodes;
pub(crate) mod register;
mod state;

pub use layout::{Area, Layout};
pub use opcodes::{Dialect, FORMS, Form, Op, Opcode};
pub(crate) use state::word;
pub use state::{FETCH_LOOP, NextInstruction, State, call_stack, coming_instruction, is_starting_instruction, screen};
