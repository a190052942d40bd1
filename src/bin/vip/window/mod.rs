//! The window: a picture, a keypad and two lamps, and the keys that are pressed in it.

mod canvas;
mod fingers;
mod keyboard;
mod phosphor;
mod scene;

use anyhow::{Result, anyhow};
use cosmac_vip::machine::{Frame, Keys, Pad};
use minifb::{MouseButton, MouseMode, ScaleMode, Window, WindowOptions};

use crate::keymap::{Keymap, PadKey};
use crate::picture::{Scale, Theme};
use crate::settings::Settings;
use canvas::Canvas;
use fingers::Fingers;
pub use keyboard::Hotkey;
use keyboard::{Event, Keyboard};
use phosphor::Phosphor;
pub use scene::Panel;
use scene::{Layout, Scene};

const USUAL_SCALE: Scale = Scale(12);

/// minifb does not say when the window was uncovered, so a still picture is drawn again now and then.
const TICKS_BETWEEN_REDRAWS: u32 = 15;

pub struct Viewer {
    window: Window,
    keyboard: Keyboard,
    keymap: Keymap,
    fingers: Fingers,
    hotkeys: Vec<Hotkey>,
    clicked: Option<PadKey>,
    had_focus: bool,
    pub theme: Theme,
    pub has_phosphor: bool,
    phosphor: Phosphor,
    canvas: Canvas,
    drawn: Option<Scene>,
    ticks_since_drawn: u32,
}

impl Viewer {
    pub fn open(title: &str, settings: &Settings) -> Result<Self> {
        let (width, height) = Layout::size_at(settings.scale_or(USUAL_SCALE));
        let options = WindowOptions { resize: true, scale_mode: ScaleMode::UpperLeft, ..WindowOptions::default() };
        let mut window = Window::new(&format!("{} - COSMAC VIP", title.replace('\0', "")), width, height, options)
            .map_err(|error| anyhow!("cannot open a window ({error:?}). With no display, use --headless"))?;
        // The caller keeps time.
        window.set_target_fps(0);
        Ok(Self {
            keyboard: Keyboard::attach(&mut window),
            window,
            keymap: settings.keymap(),
            fingers: Fingers::default(),
            hotkeys: Vec::new(),
            clicked: None,
            had_focus: false,
            theme: settings.theme(),
            has_phosphor: settings.has_phosphor(),
            phosphor: Phosphor::default(),
            canvas: Canvas::default(),
            drawn: None,
            ticks_since_drawn: 0,
        })
    }

    /// Draws, if anything has changed, and takes in what the user has done since the last time.
    pub fn draw(&mut self, frame: &Frame, panel: Panel) -> Result<()> {
        let pixels = self.phosphor.expose(frame, &self.theme.palette(), self.has_phosphor).to_vec();
        let scene = Scene { size: self.window.get_size(), pixels, panel };
        self.ticks_since_drawn += 1;
        let is_unchanged = self.drawn.as_ref() == Some(&scene) && self.ticks_since_drawn < TICKS_BETWEEN_REDRAWS;
        let (width, height) = scene.size;
        if is_unchanged || width == 0 || height == 0 {
            self.window.update();
        } else {
            scene.paint(&mut self.canvas, &self.keymap);
            self.window.update_with_buffer(self.canvas.pixels(), width, height)?;
            (self.drawn, self.ticks_since_drawn) = (Some(scene), 0);
        }
        self.take_keyboard();
        self.take_mouse();
        Ok(())
    }

    fn take_keyboard(&mut self) {
        // A key that is let go in another window never comes up in this one.
        let has_focus = self.window.is_active();
        let has_lost_focus = std::mem::replace(&mut self.had_focus, has_focus) && !has_focus;
        for event in self.keyboard.take_events(has_lost_focus) {
            match event {
                Event::Hotkey(hotkey) => self.hotkeys.push(hotkey),
                Event::Down(host) => self.keymap.get(&host).into_iter().for_each(|key| self.fingers.press(key)),
                Event::Up(host) => self.keymap.get(&host).into_iter().for_each(|key| self.fingers.release(key)),
                Event::Typed(host) => self.keymap.get(&host).into_iter().for_each(|key| self.fingers.touch(key)),
            }
        }
        if !self.window.is_open() {
            self.hotkeys.push(Hotkey::Quit);
        }
    }

    fn take_mouse(&mut self) {
        let pointer =
            self.window.get_mouse_pos(MouseMode::Discard).filter(|_| self.window.get_mouse_down(MouseButton::Left));
        let layout = Layout::fitting(self.window.get_size());
        let clicked =
            pointer.and_then(|(x, y)| layout.key_at(x as usize, y as usize)).map(|key| PadKey(Pad::Main, key));
        let before = std::mem::replace(&mut self.clicked, clicked);
        if before != clicked {
            before.into_iter().for_each(|key| self.fingers.release(key));
            clicked.into_iter().for_each(|key| self.fingers.press(key));
        }
    }

    /// The keys to hold on each pad. Call it once for each frame that is run, so that no tap is missed.
    pub fn keys_for_next_frame(&mut self) -> [Keys; 2] {
        self.fingers.next_frame()
    }

    pub fn take_hotkeys(&mut self) -> Vec<Hotkey> {
        std::mem::take(&mut self.hotkeys)
    }

    pub fn is_held(&self, hotkey: Hotkey) -> bool {
        self.keyboard.is_held(hotkey)
    }
}
