//! The line that is being typed, and those that were typed before.

use cosmac_vip::debug::Debugger;
use ratatui::crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

#[derive(Debug, Default)]
pub(super) struct Prompt {
    /// The text on either side of the cursor.
    pub(super) before: String,
    pub(super) after: String,
    history: Vec<String>,
    /// How far back in the history the line is from, and the line that was there before.
    recalled: usize,
    draft: String,
}

impl Prompt {
    pub(super) fn is_empty(&self) -> bool {
        self.before.is_empty() && self.after.is_empty()
    }

    /// Takes the line out. An empty one stands for the last, if that was a step.
    pub(super) fn submit(&mut self) -> Option<String> {
        let line = self.clear().trim().to_owned();
        if line.is_empty() {
            return self.history.last().filter(|last| Debugger::repeats(last)).cloned();
        } else if self.history.last() != Some(&line) {
            self.history.push(line.clone());
        }
        Some(line)
    }

    pub(super) fn clear(&mut self) -> String {
        self.recalled = 0;
        std::mem::take(&mut self.before) + &std::mem::take(&mut self.after)
    }

    /// The keys are Readline's.
    pub(super) fn edit(&mut self, key: KeyEvent) {
        // AltGr comes as Control and Alt together.
        let is_control = key.modifiers.contains(KeyModifiers::CONTROL) && !key.modifiers.contains(KeyModifiers::ALT);
        match (key.code, is_control) {
            (KeyCode::Char(letter), false) => self.before.push(letter),
            (KeyCode::Backspace, _) | (KeyCode::Char('h'), _) => _ = self.before.pop(),
            (KeyCode::Delete | KeyCode::Char('d'), _) => _ = self.take_next(),
            (KeyCode::Left | KeyCode::Char('b'), _) => {
                self.before.pop().into_iter().for_each(|c| self.after.insert(0, c))
            }
            (KeyCode::Right | KeyCode::Char('f'), _) => self.take_next().into_iter().for_each(|c| self.before.push(c)),
            (KeyCode::Home | KeyCode::Char('a'), _) => self.after.insert_str(0, &std::mem::take(&mut self.before)),
            (KeyCode::End | KeyCode::Char('e'), _) => self.before += &std::mem::take(&mut self.after),
            (KeyCode::Up | KeyCode::Char('p'), _) => self.recall(self.recalled + 1),
            (KeyCode::Down | KeyCode::Char('n'), _) => self.recall(self.recalled.saturating_sub(1)),
            (KeyCode::Char('u'), _) => self.before.clear(),
            (KeyCode::Char('k'), _) => self.after.clear(),
            (KeyCode::Char('w'), _) => self.before.truncate(self.before.trim_end().rfind(' ').map_or(0, |at| at + 1)),
            _ => {}
        }
    }

    fn take_next(&mut self) -> Option<char> {
        (!self.after.is_empty()).then(|| self.after.remove(0))
    }

    fn recall(&mut self, back: usize) {
        let Some(index) = self.history.len().checked_sub(back).filter(|_| back != self.recalled) else { return };
        let was_draft = self.recalled == 0;
        let line = self.clear();
        if was_draft {
            self.draft = line;
        }
        self.before.clone_from(self.history.get(index).unwrap_or(&self.draft));
        self.recalled = back;
    }

    /// Completes a command or a label as far as it is certain, and gives the choices if there are several.
    pub(super) fn complete(&mut self, debugger: &Debugger) -> Option<String> {
        let start = self.before.rsplit([' ', '[', '(', '+', '=']).next().unwrap_or_default().to_owned();
        let choices: Vec<&str> = if start == self.before {
            Debugger::completions(&start)
        } else {
            debugger.symbols().labels().map(|(_, name)| name).filter(|name| name.starts_with(&start)).collect()
        };
        let mut common = choices.first()?.to_string();
        while !choices.iter().all(|choice| choice.starts_with(&common)) {
            common.pop();
        }
        self.before += common.strip_prefix(&start)?;
        if choices.len() == 1 {
            self.before.push(' ');
        }
        (choices.len() > 1).then(|| choices.join("  "))
    }
}
