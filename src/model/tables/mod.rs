//! The published timing tables, as data. Every figure is entered from a document, and none is taken from the machine.
//!
//! Both tables give an instruction a cost and a `count`, which is what the cost varies with:
//!
//! | Instruction | Count |
//! |---|---|
//! | a skip | 1 if it skips |
//! | Bnnn, Fx1E | 1 if the sum carries into the next page |
//! | 00EE, 1nnn, 2nnn | 1 if it goes to another page |
//! | Fx33 | the sum of the three digits |
//! | Fx55, Fx65 | the registers moved, x+1 |

pub(crate) mod schuemann;
pub(crate) mod sommerich;
