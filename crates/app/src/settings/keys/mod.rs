//! The table of keys. A new key is one row here, and one in docs/settings.md.

mod i2c;
mod network;
mod panel;
mod pins;
mod value;

use alloc::string::{String, ToString};
use core::fmt;

use barelcd_protocol::message::{Cause, Quoted, cause};
use barelcd_protocol::mqtt::{Password, check_login};
use barelcd_protocol::names::{Names, ON_OFF};
use barelcd_protocol::vocabulary::Demo;

use super::model::{Protocol, Settings};
use super::presets::PRESETS;
use super::wiring::{Connection, Role};
use Flag::{Broker, Live, OfWiring, Pins, Preset, Secret, Size, Text};
use panel::TIMINGS;
pub(super) use panel::parse_size;
pub(crate) use value::MASK;
use value::list_or;

/// Applies a value, or says what would be right.
type Read = fn(&mut Settings, &str) -> Result<(), Cause>;
/// The value in force, or `None` if the key does not apply.
type Show = fn(&Settings) -> Option<String>;

pub(super) struct Key {
    /// Without `lcd.`.
    pub name: &'static str,
    flags: &'static [Flag],
    /// What other drivers call it. These are not accepted, but get a suggestion.
    pub aliases: &'static str,
    pub read: Read,
    show: Show,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Flag {
    /// `set` can change it. Other keys only apply at boot.
    Live,
    /// It only makes sense for one wiring, so `set wiring=...` drops it.
    OfWiring,
    /// It assigns the panel's pins. After a wrong value it is unknown which are safe to drive.
    Pins(Role),
    /// The value is never shown.
    Secret,
    /// The value is a broker, into which people also type a login.
    Broker,
    /// The value is free text, which keeps its spaces.
    Text,
    /// The value is a preset.
    Preset,
    /// The value is a panel's size.
    Size,
}

const PROTOCOLS: Names<Protocol> = Names(&[
    ("auto", Protocol::Auto),
    ("console", Protocol::Console),
    ("matrix-orbital", Protocol::MatrixOrbital),
]);

/// Each row has the name, the flags and the aliases; then how the value is read, and how it is shown.
///
/// Keys apply in this order, whatever their order in the file, so that each overrides its preset.
#[rustfmt::skip]
pub(super) const KEYS: &[Key] = &[
    key("wiring", &[Live, Preset], "",
        |s, v| PRESETS.parse(v).map(|preset| *s = Settings::new(preset)),
        |s| shown(PRESETS.name(s.preset))),
    key("size", &[Live, Size], "cols columns rows lines width height geometry",
        panel::read_size, |s| shown(s.module().geometry)),
    key("rs", &[Live, OfWiring, Pins(Role::Rs)], "",
        |s, v| pins::read(s, Role::Rs, v), |s| pins::show(s, Role::Rs)),
    key("e", &[Live, OfWiring, Pins(Role::E)], "en enable e1",
        |s, v| pins::read(s, Role::E, v), |s| pins::show(s, Role::E)),
    key("e2", &[Live, OfWiring, Pins(Role::E2)], "",
        |s, v| pins::read(s, Role::E2, v), |s| pins::show(s, Role::E2)),
    key("data", &[Live, OfWiring, Pins(Role::Data)], "d0 d4 d5 d6 d7 db0 db4 db5 db6 db7 pins",
        |s, v| pins::read(s, Role::Data, v), |s| pins::show(s, Role::Data)),
    key("rw", &[Live, OfWiring, Pins(Role::Rw)], "",
        |s, v| pins::read(s, Role::Rw, v), |s| pins::show(s, Role::Rw)),
    key("backlight", &[Live], "bl light",
        pins::read_backlight, pins::show_backlight),
    key("buttons", &[Live], "",
        pins::read_buttons, |s| Some(list_or("none", &s.hardware.wiring.buttons))),
    key("controller", &[Live], "chip driver",
        panel::read_controller, |s| shown(s.module().family.name())),
    key("rom", &[Live], "charmap charset font",
        panel::read_rom, |s| shown(s.module().charset.name())),
    key("timing", &[Live], "",
        |s, v| TIMINGS.parse(v).map(|timing| s.hardware.module.timing = timing),
        |s| shown(TIMINGS.name(s.module().timing))),
    key("address", &[Live, OfWiring], "",
        i2c::read_address, i2c::show_address),
    key("khz", &[Live], "",
        i2c::read_khz, |s| shown(s.i2c()?.hertz / 1000)),
    key("rgb", &[Live], "",
        i2c::read_rgb, |s| s.hardware.led_chips().map(i2c::show_led_chips)),
    key("idle", &[Live], "",
        panel::read_idle, panel::show_idle),
    key("contrast", &[Live], "",
        panel::read_contrast, panel::show_contrast),
    key("swap", &[Live], "",
        |s, v| match &mut s.hardware.wiring.connection {
            Connection::Pixi { swap } => ON_OFF.parse(v).map(|on| *swap = on),
            _ => Err(cause!("it needs lcd.wiring=pixi")),
        },
        |s| match s.hardware.wiring.connection {
            Connection::Pixi { swap } => shown(ON_OFF.name(swap)),
            _ => None,
        }),
    key("baud", &[], "",
        |s, v| v.parse().ok().filter(|baud| (300..=921_600).contains(baud)).map(|baud| s.baud = baud)
            .ok_or_else(|| cause!("use a rate from 300 to 921600, such as 115200")),
        |s| shown(s.baud)),
    key("protocol", &[], "",
        |s, v| PROTOCOLS.parse(v).map(|protocol| s.protocol = protocol),
        |s| shown(PROTOCOLS.name(s.protocol))),
    key("heal", &[Live], "",
        panel::read_repair, panel::show_repair),
    key("hdmi", &[], "",
        |s, v| ON_OFF.parse(v).map(|on| s.hdmi = on), |s| shown("off").filter(|_| !s.hdmi)),
    key("demo", &[Live], "",
        |s, v| Demo::parse_list(v).map(|demos| s.demos = demos),
        |s| Some(list_or("off", s.demos.iter().map(|demo| demo.name())))),
    key("text", &[Live, Text], "message msg",
        panel::read_text, |s| shown(Quoted(s.text.as_ref()?))),
    key("net", &[], "network ip eth ethernet dhcp gateway",
        network::read_net, network::show_net),
    // A name that was given shows with the network off too, since `lcdctl mqtt` uses it.
    key("name", &[], "host hostname",
        network::read_name, |s| s.options.name.clone().or_else(|| Some(s.network()?.name))),
    key("token", &[Secret], "secret key auth",
        network::read_token, |s| shown(s.network()?.token.map_or("none", |_| MASK))),
    key("mqtt", &[Broker], "broker",
        network::read_broker, |s| shown(s.options.broker.as_ref()?)),
    key("user", &[], "username login",
        |s, v| check_login(v).map(|()| s.options.user = Some(v.into())),
        |s| shown(Quoted(s.options.user.as_ref()?))),
    key("password", &[Secret], "pass passwd pw pwd",
        |s, v| Password::new(v).map(|password| s.options.password = Some(password)),
        |s| s.options.password.as_ref().and(shown(MASK))),
];

#[rustfmt::skip]
const fn key(name: &'static str, flags: &'static [Flag], aliases: &'static str, read: Read, show: Show) -> Key {
    Key { name, flags, aliases, read, show }
}

fn shown(value: impl fmt::Display) -> Option<String> {
    Some(value.to_string())
}

impl Key {
    /// The key of this name, in any letter case.
    pub fn named(name: &str) -> Option<&'static Self> {
        KEYS.iter().find(|key| key.name.eq_ignore_ascii_case(name))
    }

    pub fn is(&self, flag: Flag) -> bool {
        self.flags.contains(&flag)
    }

    /// Which of the panel's lines it assigns.
    pub fn role(&self) -> Option<Role> {
        self.flags.iter().find_map(|flag| match flag {
            Pins(role) => Some(*role),
            _ => None,
        })
    }
}

impl Settings {
    /// Every key, without its `lcd.`.
    pub fn keys() -> impl Iterator<Item = &'static str> {
        KEYS.iter().map(|key| key.name)
    }

    /// The keys that apply to this wiring, with their values.
    pub fn values(&self) -> impl Iterator<Item = (&'static str, String)> {
        KEYS.iter()
            .filter_map(|key| Some((key.name, (key.show)(self)?)))
    }

    pub(crate) fn value(&self, key: &str) -> Option<String> {
        (Key::named(key)?.show)(self)
    }
}

/// ` KEY=VALUE` for each key that applies.
impl fmt::Display for Settings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.values()
            .try_for_each(|(key, value)| write!(f, " {key}={value}"))
    }
}
