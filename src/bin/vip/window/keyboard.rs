//! The host's keyboard. minifb's own polling misses a tap shorter than a frame, so we take its events.

use std::sync::mpsc::{Receiver, Sender, channel};

use minifb::{InputCallback, Key, Window};

use crate::keymap::HostKey;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hotkey {
    Quit,
    Help,
    Pause,
    Step,
    Reset,
    Monitor,
    Save,
    PreviousSlot,
    NextSlot,
    Load,
    Theme,
    Phosphor,
    Mute,
    Screenshot,
    FastForward,
    Rewind,
}

impl Hotkey {
    pub(super) const HELP: [(&str, &str); 14] = [
        ("F1", "this help"),
        ("F2", "pause"),
        ("F3", "step one frame"),
        ("F4", "reset"),
        ("Shift F4", "reset into the monitor"),
        ("F5 F8", "save, load the slot"),
        ("F6 F7", "choose the slot"),
        ("F9", "theme"),
        ("F10", "phosphor"),
        ("F11", "mute"),
        ("F12", "screenshot"),
        ("Tab", "hold to fast-forward"),
        ("Backspace", "hold to rewind"),
        ("Esc", "quit"),
    ];

    fn of(key: Key, is_shifted: bool) -> Option<Self> {
        Some(match key {
            Key::Escape => Self::Quit,
            Key::F1 => Self::Help,
            Key::F2 | Key::Pause => Self::Pause,
            Key::F3 => Self::Step,
            Key::F4 if is_shifted => Self::Monitor,
            Key::F4 => Self::Reset,
            Key::F5 => Self::Save,
            Key::F6 => Self::PreviousSlot,
            Key::F7 => Self::NextSlot,
            Key::F8 => Self::Load,
            Key::F9 => Self::Theme,
            Key::F10 => Self::Phosphor,
            Key::F11 => Self::Mute,
            Key::F12 => Self::Screenshot,
            Key::Tab => Self::FastForward,
            Key::Backspace => Self::Rewind,
            _ => return None,
        })
    }
}

pub(super) enum Event {
    Hotkey(Hotkey),
    Down(HostKey),
    Up(HostKey),
    /// A character whose key minifb does not know, so that its release is never seen.
    Typed(HostKey),
}

enum Raw {
    Key(Key, bool),
    Character(char),
}

struct Listener(Sender<Raw>);

impl InputCallback for Listener {
    fn add_char(&mut self, code: u32) {
        char::from_u32(code).into_iter().for_each(|character| _ = self.0.send(Raw::Character(character)));
    }

    fn set_key_state(&mut self, key: Key, is_down: bool) {
        _ = self.0.send(Raw::Key(key, is_down));
    }
}

pub(super) struct Keyboard {
    raw: Receiver<Raw>,
    held: Vec<Key>,
}

impl Keyboard {
    pub(super) fn attach(window: &mut Window) -> Self {
        let (sender, raw) = channel();
        window.set_input_callback(Box::new(Listener(sender)));
        Self { raw, held: Vec::new() }
    }

    pub(super) fn is_held(&self, hotkey: Hotkey) -> bool {
        self.held.iter().any(|&key| Hotkey::of(key, false) == Some(hotkey))
    }

    /// What has happened, without auto-repeat; and then, if asked, the release of every key.
    pub(super) fn take_events(&mut self, release_all: bool) -> Vec<Event> {
        let (mut events, mut follows_known_key) = (Vec::new(), false);
        while let Ok(raw) = self.raw.try_recv() {
            match raw {
                Raw::Key(key, is_down) => events.extend(self.change(key, is_down)),
                Raw::Character(_) if follows_known_key => {}
                Raw::Character(character) => events.push(Event::Typed(HostKey(character.to_lowercase().collect()))),
            }
            follows_known_key = matches!(raw, Raw::Key(key, true) if !is_shift(key));
        }
        if release_all {
            events.extend(self.held.drain(..).map(|key| Event::Up(name(key))));
        }
        events
    }

    fn change(&mut self, key: Key, is_down: bool) -> Option<Event> {
        let was_down = self.held.contains(&key);
        self.held.retain(|&held| held != key);
        self.held.extend(is_down.then_some(key));
        match (Hotkey::of(key, self.held.iter().copied().any(is_shift)), was_down, is_down) {
            (Some(Hotkey::Step), _, true) => Some(Event::Hotkey(Hotkey::Step)),
            (Some(hotkey), false, true) => Some(Event::Hotkey(hotkey)),
            (None, false, true) => Some(Event::Down(name(key))),
            (None, true, false) => Some(Event::Up(name(key))),
            _ => None,
        }
    }
}

fn is_shift(key: Key) -> bool {
    matches!(key, Key::LeftShift | Key::RightShift)
}

fn name(key: Key) -> HostKey {
    let character = match key {
        Key::Apostrophe => "'",
        Key::Backquote => "`",
        Key::Backslash => "\\",
        Key::Comma => ",",
        Key::Equal => "=",
        Key::LeftBracket => "[",
        Key::Minus => "-",
        Key::Period => ".",
        Key::RightBracket => "]",
        Key::Semicolon => ";",
        Key::Slash => "/",
        // The rest go by minifb's own names, in which the digit 1 is `Key1`.
        _ => return HostKey(format!("{key:?}").trim_start_matches("Key").to_lowercase()),
    };
    HostKey(character.to_owned())
}
