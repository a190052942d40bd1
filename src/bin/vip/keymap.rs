//! Which host key presses which of the VIP's.

use std::collections::BTreeMap;
use std::str::FromStr;

use clap::ValueEnum;
use cosmac_vip::machine::{Key, Pad};
use cosmac_vip::session::parse_key;
use serde::Deserialize;

/// The keys that have a name, and are not hotkeys. Every other is known by its character.
const NAMES: &str = "up down left right space enter home end insert delete pageup pagedown leftctrl rightctrl \
    leftalt rightalt numpad0 numpad1 numpad2 numpad3 numpad4 numpad5 numpad6 numpad7 numpad8 numpad9 numpaddot \
    numpadslash numpadasterisk numpadminus numpadplus numpadenter";

/// A key of the host's keyboard: one lower-case character, or one of the names.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct HostKey(pub String);

impl FromStr for HostKey {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let name = text.to_lowercase();
        if name.chars().count() == 1 || NAMES.split(' ').any(|known| known == name) {
            return Ok(Self(name));
        }
        Err(format!("{text:?} is not a key: give its character, or one of {}", NAMES.replace(' ', ", ")))
    }
}

/// One of the VIP's keys.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct PadKey(pub Pad, pub Key);

impl FromStr for PadKey {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (pad, key) = parse_key(text)
            .ok_or(format!("{text:?} is not a VIP key: give 0 to F, or 2/0 to 2/F for the second pad"))?;
        Ok(Self(pad, key))
    }
}

pub fn parse_binding(text: &str) -> Result<(HostKey, PadKey), String> {
    let (host, pad) = text.rsplit_once('=').ok_or("expected HOST=KEY, such as space=5")?;
    Ok((host.parse()?, pad.parse()?))
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Preset {
    /// 1234, QWER, ASDF, ZXCV
    #[default]
    Qwerty,
    /// &é"' (or TYGH), AZER, QSDF, WXCV
    Azerty,
    /// 1234, QWER, ASDF, YXCV
    Qwertz,
    /// The numeric pad: 789/, 456*, 123-, 0 . Enter +
    Numpad,
    /// 0-9 and A-F as they are marked
    Hex,
    /// As qwerty, but the arrows are 2, 4, 6 and 8 and space is 5, as in most games of the 1970s
    Arrows,
}

impl Preset {
    /// Blocks of sixteen host keys, in the order of the pad's rows.
    fn blocks(self) -> &'static [(Pad, &'static str)] {
        use Pad::{Main, Second};
        match self {
            Self::Qwerty | Self::Arrows => &[
                (Main, "1 2 3 4 q w e r a s d f z x c v"),
                (Main, "1 2 3 4 й ц у к ф ы в а я ч с м"),
                (Second, "7 8 9 0 u i o p j k l ; m , . /"),
            ],
            Self::Azerty => &[
                (Main, "1 2 3 4 a z e r q s d f w x c v"),
                (Main, "& é \" '"),
                (Main, "t y g h"),
                (Second, "è _ ç à u i o p j k l m , ; : !"),
            ],
            Self::Qwertz => &[(Main, "1 2 3 4 q w e r a s d f y x c v"), (Second, "7 8 9 0 u i o p j k l ö m , . -")],
            Self::Numpad => &[
                (
                    Main,
                    "numpad7 numpad8 numpad9 numpadslash numpad4 numpad5 numpad6 numpadasterisk \
                     numpad1 numpad2 numpad3 numpadminus numpad0 numpaddot numpadenter numpadplus",
                ),
                (Second, "1 2 3 4 q w e r a s d f z x c v"),
            ],
            Self::Hex => &[
                (Main, "1 2 3 c 4 5 6 d 7 8 9 e a 0 b f"),
                (Main, "numpad1 numpad2 numpad3 c numpad4 numpad5 numpad6 d numpad7 numpad8 numpad9 e a numpad0"),
            ],
        }
    }

    /// Up, left, down, right and space.
    fn arrows(self) -> [u8; 5] {
        if self == Self::Arrows { [2, 4, 8, 6, 5] } else { [5, 7, 8, 9, 6] }
    }
}

/// The user's own bindings, and then what is left of the preset's.
#[derive(Clone, Debug)]
pub struct Keymap(Vec<(HostKey, PadKey)>);

impl Keymap {
    pub fn new(preset: Preset, own: impl IntoIterator<Item = (HostKey, PadKey)>) -> Self {
        let bind = |name: &str, pad, key| (HostKey(name.to_owned()), PadKey(pad, key));
        let blocks = preset.blocks().iter().flat_map(|&(pad, names)| {
            names.split(' ').zip(Key::LAYOUT.into_iter().flatten()).map(move |(name, key)| bind(name, pad, key))
        });
        let arrows = ["up", "left", "down", "right", "space"].into_iter().zip(preset.arrows());
        let mut bindings: Vec<_> =
            blocks.chain(arrows.map(|(name, key)| bind(name, Pad::Main, Key::new(key)))).collect();
        let own: BTreeMap<HostKey, PadKey> = own.into_iter().collect();
        bindings.retain(|(host, _)| !own.contains_key(host));
        Self(own.into_iter().chain(bindings).collect())
    }

    pub fn get(&self, host: &HostKey) -> Option<PadKey> {
        self.0.iter().find(|(bound, _)| bound == host).map(|&(_, key)| key)
    }

    /// The host key to print on one of the VIP's, in a font that has only ASCII.
    #[cfg(feature = "window")]
    pub fn label(&self, key: PadKey) -> Option<&str> {
        self.0.iter().find(|(host, bound)| *bound == key && host.0.is_ascii()).map(|(host, _)| host.0.as_str())
    }
}

#[cfg(all(test, feature = "window"))]
mod tests {
    use super::*;

    #[test]
    fn every_preset_reaches_all_sixteen_keys_by_valid_names() {
        for &preset in Preset::value_variants() {
            let keymap = Keymap::new(preset, []);
            for key in (0..16).map(|key| PadKey(Pad::Main, Key::new(key))) {
                let host: HostKey = keymap.label(key).unwrap().parse().unwrap();
                assert_eq!(keymap.get(&host), Some(key), "{preset:?}");
            }
        }
    }

    #[test]
    fn the_users_own_binding_wins() {
        let keymap = Keymap::new(Preset::Qwerty, [parse_binding("W=2/a").unwrap()]);
        assert_eq!(keymap.get(&"w".parse().unwrap()), Some(PadKey(Pad::Second, Key::new(0xA))));
        assert_eq!(keymap.label(PadKey(Pad::Main, Key::new(5))), Some("up"));
    }
}
