//! The command language: one table, from which lines are dispatched and help is written.

mod arguments;
mod data;
mod help;
mod moving;
mod stopping;

use super::breakpoint::Access;
use super::motion::Descent::{Into, Out, Over};
use super::motion::Direction::{Backwards, Forwards};
use super::motion::Grain::{Chip8, Cpu, Program};
use super::{CommandError, Debugger, Reply, refuse};
use crate::machine::Cycles;

type Outcome = Result<Reply, CommandError>;

struct Command {
    /// Its name, and then its short forms.
    names: &'static [&'static str],
    usage: &'static str,
    summary: &'static str,
    run: fn(&mut Debugger, &str) -> Outcome,
}

macro_rules! commands {
    ($($heading:literal { $([$($name:literal)*] $usage:literal $summary:literal => $run:expr,)* })*) => {
        &[$(($heading, &[$(Command { names: &[$($name),*], usage: $usage, summary: $summary, run: $run }),*])),*]
    };
}

#[rustfmt::skip]
static GROUPS: &[(&str, &[Command])] = commands! {
    "Forwards" {
        ["continue" "c"] "" "run until something stops it" => |d, a| d.resume(a, Forwards),
        ["step" "s"] "[N]" "one instruction, going down into 0nnn" => |d, a| d.step(a, Forwards, Program, Into),
        ["next" "n"] "[N]" "one instruction, passing over calls" => |d, a| d.step(a, Forwards, Program, Over),
        ["finish" "fin"] "[N]" "until the subroutine returns" => |d, a| d.step(a, Forwards, Program, Out),
        ["step8" "s8"] "[N]" "one CHIP-8 instruction" => |d, a| d.step(a, Forwards, Chip8, Into),
        ["stepi" "si"] "[N]" "one 1802 instruction" => |d, a| d.step(a, Forwards, Cpu, Into),
        ["nexti" "ni"] "[N]" "the same, over calls and interrupts" => |d, a| d.step(a, Forwards, Cpu, Over),
        ["cycle" "cy"] "[N]" "one machine cycle" => |d, a| d.tick(a, Forwards, Cycles(1)),
        ["frame" "f"] "[N]" "to the start of the next frame" => |d, a| d.tick(a, Forwards, Cycles::FRAME),
        ["until" "u" "advance"] "ADDR" "until an instruction starts there" => Debugger::until,
    }
    "Backwards" {
        ["reverse-continue" "rc"] "" "back until something stops it" => |d, a| d.resume(a, Backwards),
        ["reverse-step" "rs"] "[N]" "undo a step" => |d, a| d.step(a, Backwards, Program, Into),
        ["reverse-next" "rn"] "[N]" "undo a next" => |d, a| d.step(a, Backwards, Program, Over),
        ["reverse-finish" "rfin"] "[N]" "back to the call" => |d, a| d.step(a, Backwards, Program, Out),
        ["reverse-step8" "rs8"] "[N]" "undo a step8" => |d, a| d.step(a, Backwards, Chip8, Into),
        ["reverse-stepi" "rsi"] "[N]" "undo a stepi" => |d, a| d.step(a, Backwards, Cpu, Into),
        ["reverse-nexti" "rni"] "[N]" "undo a nexti" => |d, a| d.step(a, Backwards, Cpu, Over),
        ["reverse-cycle" "rcy"] "[N]" "back one machine cycle" => |d, a| d.tick(a, Backwards, Cycles(1)),
        ["reverse-frame" "rf"] "[N]" "back to the start of a frame" => |d, a| d.tick(a, Backwards, Cycles::FRAME),
        ["who"] "ADDR|Vx" "say what last wrote a byte, and when" => Debugger::who,
        ["goto"] "CYCLE" "go to any moment, past all breakpoints" => Debugger::goto,
        ["start"] "" "go to the program's first instruction" => Debugger::restart,
        ["run" "r"] "" "go back to power-on, and continue" => Debugger::rerun,
        ["forget"] "" "drop the keys and edits of later moments" => Debugger::forget,
    }
    "Stopping" {
        ["break" "b"] "[ADDR] [if COND]" "before an instruction of either level" => |d, a| d.add_break(a, false),
        ["tbreak" "tb"] "[ADDR] [if COND]" "the same, once" => |d, a| d.add_break(a, true),
        ["watch" "w"] "ADDR [N]|REG [if COND]" "after a write" => |d, a| d.add_watch(a, Access::Write),
        ["rwatch"] "ADDR [N]|Vx [if COND]" "after a read" => |d, a| d.add_watch(a, Access::Read),
        ["awatch"] "ADDR [N]|Vx [if COND]" "after either" => |d, a| d.add_watch(a, Access::Either),
        ["catch"] "EVENT [if COND]" "on interrupt, q, port, in, out or op" => Debugger::add_catch,
        ["condition"] "NUMBER [COND]" "give one a condition, or none" => Debugger::condition,
        ["ignore"] "NUMBER N" "pass over its next N hits" => Debugger::ignore,
        ["delete" "d"] "[NUMBER...]" "remove these, or all" => Debugger::delete,
        ["disable"] "[NUMBER...]" "turn these off, or all" => |d, a| d.enable(a, false),
        ["enable"] "[NUMBER...]" "turn them on again" => |d, a| d.enable(a, true),
    }
    "Looking" {
        ["regs" "registers"] "" "the registers of both levels" => |d, a| d.show(a, Debugger::register_table),
        ["print" "p"] "EXPR" "a value, in hex and decimal" => |d, a| d.print(a),
        ["x" "mem" "examine"] "[ADDR [N]]" "N bytes of memory" => Debugger::examine,
        ["list" "l" "disassemble"] "[ADDR [N]]" "N instructions" => |d, a| d.list(a),
        ["backtrace" "bt" "where"] "" "the open calls" => |d, a| d.show(a, |d| d.backtrace().join("\n")),
        ["screen"] "[tv]" "the picture; with tv, the last frame" => |d, a| d.screen(a),
        ["info" "i"] "TOPIC" "breakpoints, labels, beam or program" => |d, a| d.info(a),
    }
    "Changing" {
        ["set" "poke"] "REG|ADDR = VALUE..." "a register, or bytes of RAM" => Debugger::set,
        ["press"] "KEY [FRAMES]" "put a key down for 10 frames, or FRAMES" => Debugger::press_key,
        ["hold"] "KEY" "put a key down" => Debugger::hold,
        ["release"] "[KEY]" "let it up, or all" => Debugger::release,
        ["reset"] "" "flip RUN down and up" => Debugger::reset,
        ["save"] "FILE" "write a snapshot" => |_, a| arguments::file(a).map(Reply::Save),
        ["load"] "FILE" "go on from a snapshot" => |_, a| arguments::file(a).map(Reply::Load),
    }
    "Other" {
        ["assert"] "COND" "make a script exit with 1 unless it holds" => |d, a| d.assert(a),
        ["echo"] "[TEXT]" "print it" => |_, a| Ok(Reply::Text(a.to_owned())),
        ["help" "h" "?"] "[COMMAND]" "this list, a command, or `expressions`" => |_, a| help::help(a),
        ["quit" "q" "exit"] "" "leave" => |d, a| d.parser(a).finish().map(|()| Reply::Quit),
    }
};

pub(super) fn execute(debugger: &mut Debugger, line: &str) -> Outcome {
    // `#10` is a number, so a comment after a command needs a space after its sign.
    let line = line.split(" # ").next().unwrap_or(line).trim();
    if line.is_empty() || line.starts_with('#') {
        return Ok(Reply::Text(String::new()));
    }
    let (name, arguments) = line.split_at(line.find(|c: char| c.is_whitespace() || c == '/').unwrap_or(line.len()));
    let command = find(name)?;
    (command.run)(debugger, arguments.trim()).map_err(|CommandError(cause)| {
        CommandError(format!("{cause} (usage: {})", [command.names[0], command.usage].join(" ").trim_end()))
    })
}

fn all() -> impl Iterator<Item = &'static Command> {
    GROUPS.iter().flat_map(|(_, commands)| *commands)
}

/// By a name, or by the start of just one.
fn find(word: &str) -> Result<&'static Command, CommandError> {
    let name = word.to_lowercase();
    let starting = |start: &str| -> Vec<&Command> {
        all().filter(|command| !start.is_empty() && command.names.iter().any(|name| name.starts_with(start))).collect()
    };
    let list = |commands: &[&Command]| commands.iter().map(|command| command.names[0]).collect::<Vec<_>>().join(", ");
    match (all().find(|command| command.names.contains(&name.as_str())), &starting(&name)[..]) {
        (Some(command), _) | (None, &[command]) => Ok(command),
        (None, []) => match &starting(name.get(..2).unwrap_or_default())[..] {
            near @ ([_] | [_, _] | [_, _, _] | [_, _, _, _]) => {
                refuse!("there is no command `{word}`; try {}, or help", list(near))
            }
            _ => refuse!("there is no command `{word}`; `help` lists them"),
        },
        (None, several) => refuse!("`{word}` could be any of {}", list(several)),
    }
}

impl Debugger {
    /// The names of the commands that start with some letters.
    pub fn completions(start: &str) -> Vec<&'static str> {
        all().map(|command| command.names[0]).filter(|name| name.starts_with(start)).collect()
    }

    /// Whether an empty line should do this command again, as it does for those that step.
    pub fn repeats(line: &str) -> bool {
        let name = line.split_whitespace().next().and_then(|word| find(word).ok()).map(|command| command.names[0]);
        let steps = ["continue", "step", "next", "finish", "cycle", "frame"];
        name.is_some_and(|name| steps.iter().any(|step| name.contains(step)))
    }
}
