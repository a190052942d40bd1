//! What no single instruction shows, because the VIP follows the subject in it: whether it waits
//! for the display, whether its timers run, whether its numbers are random, and its font.

use super::case::{Case, Line};
use crate::chip8::Op;
use crate::machine::Keys;
use crate::model::{Quirk, Setting};
use crate::validate::cause::Cause;
use crate::validate::mistakes::{BAD_GLYPHS, NOT_RANDOM, TIMER_STOPPED};
use crate::validate::row::Field;
use crate::validate::subject::guarded;
use crate::validate::{Fault, Row, Subject};

/// More than even a free-running emulator takes over one frame.
const MOST_STEPS: usize = 8000;
const DRAWS: u8 = 12;

#[derive(Default)]
pub(super) struct Habits {
    /// The quirks that could be told.
    pub settings: Vec<Setting>,
    /// Each bad habit, and a program that shows it.
    pub bad: Vec<(Op, Cause, Case)>,
}

impl Habits {
    /// A fault ends only the test that met it: the probes have reported it.
    pub fn of(subject: &mut dyn Subject) -> Self {
        let mut habits = Self::default();
        for test in [Self::display_wait, Self::timers, Self::randomness, Self::font] {
            _ = guarded(|| test(&mut habits, subject));
        }
        habits
    }

    /// A subject that is ticked from outside stalls at Dxyn. One that keeps its own time loses a tick to each.
    fn display_wait(&mut self, subject: &mut dyn Subject) -> Result<(), Fault> {
        let timed = |line: Line| {
            let start = [Line::set(0, 0xFF), Line::point(0), Line::of(Op::SetDelay, 0, 0)];
            Case::of(start.into_iter().chain([line; DRAWS as usize]).chain([Line::of(Op::ReadDelay, 0, 0)]))
                .with_data(&[0x80])
        };
        let drawing = timed(Line::draw(1, 1, 1));
        let (idle, busy) = (Walk::through(subject, &timed(Line::set(1, 0)))?, Walk::through(subject, &drawing)?);
        let ticks = |walk: &Walk| walk.rows.last()?.fitting::<u8>(Field::v(0)).map(|left| 0xFF - left);
        let waits = match (ticks(&idle), ticks(&busy)) {
            _ if busy.stalls >= usize::from(DRAWS / 2) => true,
            (Some(idle), Some(busy)) if idle < DRAWS / 2 => busy >= DRAWS - 2,
            _ => return Ok(()),
        };
        self.settings.extend(Quirk::DisplayWait.parse_value(if waits { "on" } else { "off" }));
        if !waits {
            self.bad.push((Op::Draw, Cause::quirk(Quirk::DisplayWait, "off"), drawing));
        }
        Ok(())
    }

    fn timers(&mut self, subject: &mut dyn Subject) -> Result<(), Fault> {
        for (op, field) in [(Op::SetDelay, Field::v(0)), (Op::SetSound, Field::ST)] {
            let read = if op == Op::SetDelay { Line::of(Op::ReadDelay, 0, 0) } else { Line::set(1, 0) };
            let case = Case::of([Line::set(0, 0xFF), Line::of(op, 0, 0), read, Line::to(Op::Jump, 2)]);
            subject.load(&case.bytes())?;
            subject.step(Keys::NONE)?;
            let mut steps = 0;
            while steps < MOST_STEPS && subject.step(Keys::NONE)?.get(field) == Some(0xFF) {
                subject.tick()?;
                steps += 1;
            }
            self.bad.extend((steps == MOST_STEPS).then_some((op, Cause::Mistake(&TIMER_STOPPED), case)));
        }
        Ok(())
    }

    fn randomness(&mut self, subject: &mut dyn Subject) -> Result<(), Fault> {
        let case = Case::of([Line::Plain(0xC0FF); 8]);
        let numbers: Vec<u32> =
            Walk::through(subject, &case)?.rows.iter().filter_map(|row| row.get(Field::v(0))).collect();
        if numbers.len() == case.lines.len() && numbers.iter().all(|&number| number == numbers[0]) {
            self.bad.push((Op::Random, Cause::Mistake(&NOT_RANDOM), case));
        }
        Ok(())
    }

    fn font(&mut self, subject: &mut dyn Subject) -> Result<(), Fault> {
        // Not at 0, 0, so that even a subject that draws to the wrong place stays on the screen.
        let case = |digit: u8| {
            Case::of([Line::set(1, 8), Line::set(0, digit), Line::of(Op::Glyph, 0, 0), Line::draw(1, 1, 5)])
        };
        let address = Walk::through(subject, &case(0))?.rows.last().and_then(|row| row.get(Field::I));
        let value = address.map(|address| if address >= 0x8000 { "vip".to_owned() } else { format!("{address:X}") });
        self.settings.extend(value.and_then(|value| Quirk::Font.parse_value(&value).ok()));
        let mut seen = vec![[0; 32]];
        for digit in 0..16 {
            Walk::through(subject, &case(digit))?;
            match subject.screen()? {
                Some(screen) if seen.contains(&screen) => {
                    self.bad.push((Op::Glyph, Cause::Mistake(&BAD_GLYPHS), case(digit)))
                }
                Some(screen) => {
                    seen.push(screen);
                    continue;
                }
                None => {}
            }
            break;
        }
        Ok(())
    }
}

/// A subject's run through a program with no branch, with a tick only when it stalls.
struct Walk {
    /// After each instruction.
    rows: Vec<Row>,
    stalls: usize,
}

impl Walk {
    fn through(subject: &mut dyn Subject, case: &Case) -> Result<Self, Fault> {
        let mut pc = subject.load(&case.bytes())?.get(Field::PC);
        let mut walk = Self { rows: Vec::new(), stalls: 0 };
        while walk.rows.len() < case.lines.len() && walk.stalls < MOST_STEPS {
            let row = subject.step(Keys::NONE)?;
            if std::mem::replace(&mut pc, row.get(Field::PC)) == pc {
                walk.stalls += 1;
                subject.tick()?;
            } else {
                walk.rows.push(row);
            }
        }
        Ok(walk)
    }
}

/// The cycles of a few instructions on which the clocks of the named models differ.
pub(super) fn pace(subject: &mut dyn Subject) -> Vec<u64> {
    let clear = Line::of(Op::Clear, 0, 0);
    let case =
        Case::of([Line::set(0, 31), Line::point(0), Line::draw(0, 0, 2), clear, clear, clear]).with_data(&[0x80; 2]);
    let rows = guarded(|| Walk::through(subject, &case)).map(|walk| walk.rows).unwrap_or_default();
    rows.windows(2).filter_map(|pair| pair[1].cycle()?.checked_sub(pair[0].cycle()?)).collect()
}
