//! Names for addresses.

use crate::asm::Symbols;

/// An address further than this past a label is not named after it.
const REACH: u16 = 0x100;

/// An address as the nearest label at or below it, such as `draw` or `draw+1A`.
pub(crate) fn near(symbols: &Symbols, address: u16) -> Option<String> {
    let (name, offset) = symbols.label_before(address).filter(|&(_, offset)| offset <= REACH)?;
    Some(if offset == 0 { name.to_owned() } else { format!("{name}+{offset:X}") })
}

/// An address in hex, and then what it is [`near`]: `021A <draw+1A>`.
pub(crate) fn describe(symbols: &Symbols, address: u16) -> String {
    format!("{address:04X}{}", near(symbols, address).map(|name| format!(" <{name}>")).unwrap_or_default())
}
