//! `help`

use super::{Command, GROUPS, Outcome, find};
use crate::debug::Reply;

const EXPRESSIONS: &str = "\
Numbers    hex: 2A, $2A or 0x2A; decimal: 0n42. Counts are decimal, and so is
           a bare number beside cycle, frame, line or sp.
CHIP-8     v0 to vf, i, dt, st, pc, op, sp (the open calls)
1802       r0 to rf, d, df, p, x, t, ie, q. Write $D and $DF for the numbers.
Time       cycle, frame, line
Memory     [ADDR] is the byte there, as in [i+1]
Operators  ! ~ -   * / %   + -   << >>   &   ^   |   == != < <= > >=   &&   ||
Labels     stand for their addresses";

/// What a command's one line has no room for.
const DETAILS: [(&str, &str); 8] = [
    (
        "step",
        "In a CHIP-8 program it passes over the interpreter and interrupts, and stops\nin the machine code that 0nnn calls.",
    ),
    (
        "break",
        "`break chip8 ADDR` and `break cpu ADDR` hold to one level.\nExample: break draw if v3 == 0 && frame > 60",
    ),
    (
        "watch",
        "It stops on every write to N bytes, or to v0 to vf; and on every change of\nanother register. Example: watch [i] 3 if v0 > 9",
    ),
    (
        "catch",
        "catch interrupt      the interrupt is taken\ncatch q [on|off]     Q, and so the tone, changes\ncatch port|in|out [N]\ncatch op Dxyn        a CHIP-8 opcode; x, y, n and ? match any digit\ncatch op 7B          an 1802 opcode",
    ),
    ("list", "`list chip8 ADDR` and `list cpu ADDR` choose the level."),
    ("who", "The machine stays where it is; `goto` takes the cycle that it gives."),
    ("set", "Examples: set v3 = 2A, set i = sprite+5, set [300] = 01 02 03"),
    (
        "forget",
        "After you go back, the keys and edits that you gave happen again at their\nmoments, until you make a new one or say `forget`.",
    ),
];

pub(super) fn help(topic: &str) -> Outcome {
    let text = if topic.is_empty() {
        let group = |(heading, commands): &(&str, &[Command])| {
            commands.iter().fold((*heading).to_owned(), |text, command| text + "\n  " + &line(command))
        };
        GROUPS.iter().map(group).collect::<Vec<_>>().join("\n")
    } else if topic.len() > 2 && "expressions".starts_with(topic) {
        EXPRESSIONS.to_owned()
    } else {
        let command = find(topic)?;
        let details = DETAILS.iter().find(|(name, _)| *name == command.names[0]);
        line(command) + &details.map(|(_, details)| format!("\n{details}")).unwrap_or_default()
    };
    Ok(Reply::Text(text))
}

fn line(Command { names, usage, summary, .. }: &Command) -> String {
    format!("{:34} {summary}", format!("{} {usage}", names[..names.len().min(2)].join(", ")))
}
