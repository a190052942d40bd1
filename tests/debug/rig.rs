//! Small programs, and a debugger that is driven by lines of text.

use cosmac_vip::asm::{Symbols, assemble};
use cosmac_vip::debug::{Debugger, Reply};
use cosmac_vip::firmware::Firmware;
use cosmac_vip::machine::{Config, Cycles};
use cosmac_vip::session::Session;

/// Calls two deep, goes down into machine code, stores, draws and sounds.
pub const HYBRID: &str = "
main:   LD V0, 0        ; 0200
        LD V1, 7        ; 0202
again:  CALL outer      ; 0204
after:  SYS native      ; 0206
store:  LD I, cell      ; 0208
        LD [I], V0      ; 020A
        LD F, V0        ; 020C
draw:   DRW V1, V1, 5   ; 020E
        LD ST, V1       ; 0210
        JP again        ; 0212
outer:  CALL inner      ; 0214
        RET             ; 0216
inner:  ADD V0, 1       ; 0218
        RET             ; 021A
cell:   DB $AA, $BB     ; 021C
native: LDI $5A         ; 021E
        PLO RF          ; 0220
        SEP R4          ; 0221
";

/// 1802 code that calls through RCA's standard call and return, two deep, with the display off.
pub const STANDARD_CALLS: &str = "
        CPU 1802
        GHI R0
        PHI R2
        PHI R3
        PHI R4
        PHI R5
        PHI R6
        PLO R6
        LDI $FF
        PLO R2
        LDI LOW caller
        PLO R4
        LDI LOW returner
        PLO R5
        LDI LOW main
        PLO R3
        SEP R3
main:   SEP R4
        DW first
back:   BR main
first:  SEP R4
        DW second
rest:   SEQ
        SEP R5
second: REQ
        SEP R5

        SEP R3
caller: SEX R2
        GHI R6
        STXD
        GLO R6
        STXD
        GHI R3
        PHI R6
        GLO R3
        PLO R6
        LDA R6
        PHI R3
        LDA R6
        PLO R3
        BR caller - 1

        SEP R3
returner:
        GHI R6
        PHI R3
        GLO R6
        PLO R3
        SEX R2
        INC R2
        LDXA
        PLO R6
        LDX
        PHI R6
        BR returner - 1
";

pub fn boot(firmware: &Firmware, source: &str) -> (Session, Symbols) {
    boot_with(firmware, source, Config::default())
}

/// ` / ` parts lines too, so that a small program fits on one.
pub fn boot_with(firmware: &Firmware, source: &str, config: Config) -> (Session, Symbols) {
    let assembly = assemble(&source.replace(" / ", "\n")).unwrap_or_else(|error| panic!("{error}"));
    (Session::boot(assembly.program(), firmware, config).unwrap(), assembly.symbols().clone())
}

pub struct Rig(pub Debugger);

impl Rig {
    pub fn new(firmware: &Firmware, source: &str) -> Self {
        let (session, symbols) = boot(firmware, source);
        Self(Debugger::new(session, symbols, Some(Cycles::from_frames(5000))))
    }

    /// Carries out commands that are parted by `;`, and gives the answer to the last.
    #[track_caller]
    pub fn run(&mut self, commands: &str) -> String {
        let mut answer = String::new();
        for line in commands.split(';') {
            answer = match self.0.command(line) {
                Ok(Reply::Text(text)) => text,
                Ok(Reply::Moving) => std::iter::repeat_with(|| self.0.advance(Cycles::FRAME)).flatten().next().unwrap(),
                other => panic!("{line}: {other:?}"),
            };
        }
        answer
    }

    /// Carries out commands, and checks where they end: `chip8 0204`, `cpu 021E`, or a level and a label.
    #[track_caller]
    pub fn goes_to(&mut self, commands: &str, place: &str) {
        self.run(commands);
        let (location, (level, address)) = (self.0.location(), place.split_once(' ').unwrap());
        let address = self.0.symbols().address_of(address).map_or(address.to_owned(), |at| format!("{at:04X}"));
        assert!(
            location.starts_with(&format!("{level:5} {address}")),
            "{commands}: expected {place}, found {location}"
        );
    }

    pub fn cycle(&self) -> u64 {
        self.0.machine().cycle().0
    }
}
