//! How the machine looks, sounds and is typed at: from flags, or else from the user's settings file.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use anyhow::{Result, anyhow};
use clap::Args;
use cosmac_vip::machine::Sound;
use serde::Deserialize;
use serde::de::{Deserializer, Error};

use crate::files::{self, MEGABYTE};
use crate::folders;
use crate::keymap::{HostKey, Keymap, PadKey, Preset, parse_binding};
use crate::picture::{Scale, Theme};
use crate::sound::{Source, Voice};

const DEFAULT_VOLUME: u16 = 30;

/// A whole number within bounds, checked alike in a flag and in the file.
#[derive(Clone, Copy, Debug)]
struct Within<const LEAST: u16, const MOST: u16>(u16);

impl<const LEAST: u16, const MOST: u16> FromStr for Within<LEAST, MOST> {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let number = text.parse().ok().filter(|number| RangeInclusive::new(LEAST, MOST).contains(number));
        number.map(Self).ok_or(format!("expected a whole number from {LEAST} to {MOST}"))
    }
}

/// A value that the file spells as its flag does, as a string or a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Spelled<T>(T);

impl<T: FromStr> FromStr for Spelled<T> {
    type Err = T::Err;

    fn from_str(text: &str) -> Result<Self, T::Err> {
        text.parse().map(Self)
    }
}

impl<'de, T: FromStr<Err: Display>> Deserialize<'de> for Spelled<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match toml::Value::deserialize(deserializer)? {
            toml::Value::String(text) => text.parse(),
            toml::Value::Integer(number) => number.to_string().parse(),
            _ => return Err(D::Error::custom("expected a whole number, or text in quotes")),
        }
        .map_err(D::Error::custom)
    }
}

/// Each field is both a flag and a line of the file.
#[derive(Args, Clone, Debug, Default, Deserialize)]
#[command(next_help_heading = "Picture, sound and keys")]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    /// white, green, amber, paper, lcd, or LIT,DARK as two hex colours [default: white]
    #[arg(long, value_name = "NAME")]
    theme: Option<Spelled<Theme>>,

    /// Host pixels across one of the VIP's, 1 to 40 [default: 12 in the window, 8 in files]
    #[arg(long, value_name = "N")]
    scale: Option<Spelled<Within<1, 40>>>,

    /// Let pixels fade as phosphor does, against flicker
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    phosphor: Option<bool>,

    /// The pitch of the beep, 20 to 10000 [default: 1400]
    #[arg(long, value_name = "HZ")]
    tone: Option<Spelled<Within<20, 10_000>>>,

    /// 0 to 100 [default: 30]
    #[arg(long, value_name = "PERCENT")]
    volume: Option<Spelled<Within<0, 100>>>,

    /// Start with the loudspeaker off
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    mute: Option<bool>,

    /// What to listen to [default: tone]
    #[arg(long, value_enum, value_name = "SOURCE", ignore_case = true)]
    sound: Option<Source>,

    /// Which host keys are the keypad [default: qwerty]
    #[arg(long, value_enum, value_name = "NAME", ignore_case = true)]
    keymap: Option<Preset>,

    /// Make a host key press a VIP key, such as space=5; repeatable
    #[arg(long = "bind", value_name = "HOST=KEY", value_parser = parse_binding)]
    #[serde(rename = "keys", deserialize_with = "key_table")]
    bindings: Vec<(HostKey, PadKey)>,

    /// Read settings from this file, in place of settings.toml in your config folder
    #[arg(long = "settings", value_name = "FILE")]
    #[serde(skip)]
    file: Option<PathBuf>,
}

fn key_table<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<(HostKey, PadKey)>, D::Error> {
    let table = BTreeMap::<Spelled<HostKey>, Spelled<PadKey>>::deserialize(deserializer)?;
    Ok(table.into_iter().map(|(host, key)| (host.0, key.0)).collect())
}

impl Settings {
    /// These flags, with the file's value wherever they are silent.
    pub fn over_file(self) -> Result<Self> {
        let usual = || Some(folders::config().ok()?.join("settings.toml")).filter(|path| path.exists());
        let Some(path) = self.file.clone().or_else(usual) else { return Ok(self) };
        let file = Self::read(&path)?;
        Ok(Self {
            theme: self.theme.or(file.theme),
            scale: self.scale.or(file.scale),
            phosphor: self.phosphor.or(file.phosphor),
            tone: self.tone.or(file.tone),
            volume: self.volume.or(file.volume),
            mute: self.mute.or(file.mute),
            sound: self.sound.or(file.sound),
            keymap: self.keymap.or(file.keymap),
            bindings: [file.bindings, self.bindings].concat(),
            file: self.file,
        })
    }

    fn read(path: &Path) -> Result<Self> {
        if path.metadata().is_ok_and(|metadata| metadata.is_file() && metadata.len() == 0) {
            return Ok(Self::default());
        }
        let text = cosmac_vip::text::decode(&files::read_and_keep(path, MEGABYTE)?);
        toml::from_str(&text).map_err(|error| {
            let before = text.bytes().take(error.span().map_or(0, |span| span.start));
            let line = 1 + before.filter(|&byte| byte == b'\n').count();
            anyhow!("{}, line {line}: {}", path.display(), error.message())
        })
    }

    pub fn theme(&self) -> Theme {
        self.theme.map(|theme| theme.0).unwrap_or_default()
    }

    pub fn scale_or(&self, usual: Scale) -> Scale {
        self.scale.map_or(usual, |Spelled(Within(scale))| Scale(scale))
    }

    pub fn voice(&self) -> Voice {
        Voice {
            source: self.sound.unwrap_or_default(),
            tone: self.tone.map_or(Sound::TONE, |Spelled(Within(hertz))| hertz.into()),
            volume: f32::from(self.volume.map_or(DEFAULT_VOLUME, |Spelled(Within(percent))| percent)) / 100.0,
        }
    }
}

#[cfg_attr(not(feature = "window"), expect(dead_code))]
impl Settings {
    pub fn keymap(&self) -> Keymap {
        Keymap::new(self.keymap.unwrap_or_default(), self.bindings.iter().cloned())
    }

    pub fn has_phosphor(&self) -> bool {
        self.phosphor.unwrap_or(false)
    }

    pub fn is_muted(&self) -> bool {
        self.mute.unwrap_or(false)
    }
}
