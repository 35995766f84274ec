//! The table of keys. A new key is one row here, and one in docs/settings.md.

mod i2c;
mod network;
mod panel;
mod pins;
mod startup;
mod time;
mod value;

use alloc::string::{String, ToString};
use core::fmt;

use barelcd_protocol::message::{Cause, Quoted, cause};
use barelcd_protocol::mqtt::{Password, check_login};
use barelcd_protocol::names::{Names, ON_OFF};
use barelcd_protocol::vocabulary::Demo;

use super::model::{NtpServer, Protocol, Settings};
use super::presets::PRESETS;
use super::wiring::{Connection, Role};
use Flag::{
    Broker, CardOnly, Live, OfWiring, Pins, Preset, Reachability, Secret, Size, Text, Trial,
};
use panel::TIMINGS;
pub(super) use panel::parse_size;
pub(crate) use value::MASK;
use value::join_or_default;

/// Parses and stores a value, or returns the valid values as an error.
type Setter = fn(&mut Settings, &str) -> Result<(), Cause>;
/// Formats the current value, or returns `None` if the key does not apply.
type Formatter = fn(&Settings) -> Option<String>;

pub(super) struct Key {
    /// The name, without `lcd.`.
    pub name: &'static str,
    flags: &'static [Flag],
    /// What other drivers call it. These are not accepted, but get a suggestion.
    pub aliases: &'static str,
    pub set: Setter,
    format: Formatter,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Flag {
    /// `set` applies it at once. Other keys apply after `save` and `reboot`.
    Live,
    /// `set` refuses it, so that a token alone is not enough to change it.
    CardOnly,
    /// A wrong value can make the board unreachable over the network, so a saved one is on trial.
    Reachability,
    /// It marks such a trial, and is never carried over by `set` or `save`.
    Trial,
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

/// Each row has the name, the flags and the aliases; then the setter and the formatter.
///
/// Keys apply in this order, whatever their order in the file, so that each overrides its preset.
#[rustfmt::skip]
pub(super) const KEYS: &[Key] = &[
    key("wiring", &[Live, Preset], "",
        |s, v| PRESETS.parse(v).map(|preset| *s = Settings::new(preset)),
        |s| text(PRESETS.name(s.preset))),
    key("size", &[Live, Size], "cols columns rows lines width height geometry",
        panel::set_size, |s| text(s.module().geometry)),
    key("rs", &[Live, OfWiring, Pins(Role::Rs)], "",
        |s, v| pins::set(s, Role::Rs, v), |s| pins::format(s, Role::Rs)),
    key("e", &[Live, OfWiring, Pins(Role::E)], "en enable e1",
        |s, v| pins::set(s, Role::E, v), |s| pins::format(s, Role::E)),
    key("e2", &[Live, OfWiring, Pins(Role::E2)], "",
        |s, v| pins::set(s, Role::E2, v), |s| pins::format(s, Role::E2)),
    key("data", &[Live, OfWiring, Pins(Role::Data)], "d0 d4 d5 d6 d7 db0 db4 db5 db6 db7 pins",
        |s, v| pins::set(s, Role::Data, v), |s| pins::format(s, Role::Data)),
    key("rw", &[Live, OfWiring, Pins(Role::Rw)], "",
        |s, v| pins::set(s, Role::Rw, v), |s| pins::format(s, Role::Rw)),
    key("backlight", &[Live], "bl light",
        pins::set_backlight, pins::format_backlight),
    key("buttons", &[Live], "",
        pins::set_buttons, |s| Some(join_or_default("none", &s.hardware.wiring.buttons))),
    key("controller", &[Live], "chip driver",
        panel::set_controller, |s| text(s.module().family.name())),
    key("rom", &[Live], "charmap charset font",
        panel::set_rom, |s| text(s.module().charset.name())),
    key("timing", &[Live], "",
        |s, v| TIMINGS.parse(v).map(|timing| s.hardware.module.timing = timing),
        |s| text(TIMINGS.name(s.module().timing))),
    key("address", &[Live, OfWiring], "",
        i2c::set_address, i2c::format_address),
    key("sda", &[Live, OfWiring, Pins(Role::Sda)], "",
        |s, v| pins::set_i2c_line(s, Role::Sda, v), |s| pins::format(s, Role::Sda)),
    key("scl", &[Live, OfWiring, Pins(Role::Scl)], "",
        |s, v| pins::set_i2c_line(s, Role::Scl, v), |s| pins::format(s, Role::Scl)),
    key("khz", &[Live], "",
        i2c::set_khz, |s| text(s.i2c()?.hertz / 1000)),
    key("rgb", &[Live], "",
        i2c::set_rgb, |s| s.hardware.led_chips().map(i2c::format_led_chips)),
    key("idle", &[Live], "",
        panel::set_idle, panel::format_idle),
    key("contrast", &[Live], "",
        panel::set_contrast, panel::format_contrast),
    key("swap", &[Live], "",
        |s, v| match &mut s.hardware.wiring.connection {
            Connection::Pixi { swap } => ON_OFF.parse(v).map(|on| *swap = on),
            _ => Err(cause!("it needs lcd.wiring=pixi")),
        },
        |s| match s.hardware.wiring.connection {
            Connection::Pixi { swap } => text(ON_OFF.name(swap)),
            _ => None,
        }),
    key("baud", &[], "",
        |s, v| v.parse().ok().filter(|baud| (300..=921_600).contains(baud)).map(|baud| s.baud = baud)
            .ok_or_else(|| cause!("use a rate from 300 to 921600, such as 115200")),
        |s| text(s.baud)),
    key("protocol", &[], "",
        |s, v| PROTOCOLS.parse(v).map(|protocol| s.protocol = protocol),
        |s| text(PROTOCOLS.name(s.protocol))),
    key("heal", &[Live], "",
        panel::set_repair, panel::format_repair),
    key("hdmi", &[], "",
        |s, v| ON_OFF.parse(v).map(|on| s.hdmi = on), |s| text("off").filter(|_| !s.hdmi)),
    key("watchdog", &[], "",
        |s, v| ON_OFF.parse(v).map(|on| s.options.arms_watchdog = on),
        |s| text("on").filter(|_| s.options.arms_watchdog)),
    key("update", &[CardOnly], "",
        |s, v| ON_OFF.parse(v).map(|on| s.options.allows_network_update = on),
        |s| text("on").filter(|_| s.options.allows_network_update)),
    key("demo", &[Live], "",
        |s, v| Demo::parse_list(v).map(|demos| s.demos = demos),
        |s| Some(join_or_default("off", s.demos.iter().map(|demo| demo.name())))),
    key("text", &[Live, Text], "message msg",
        panel::set_text, |s| text(Quoted(s.text.as_ref()?))),
    key("net", &[Reachability], "network ip eth ethernet dhcp gateway",
        network::set_net, network::format_net),
    // A name that was given shows with the network off too, since `lcdctl mqtt` uses it.
    key("name", &[Reachability], "host hostname",
        network::set_name, |s| s.options.name.clone().or_else(|| Some(s.network()?.name))),
    key("token", &[Secret, Reachability], "secret key auth",
        network::set_token, |s| text(s.network()?.token.map_or("none", |_| MASK))),
    key("mqtt", &[Broker], "broker",
        network::set_broker, |s| text(s.options.broker.as_ref()?)),
    key("user", &[], "username login",
        |s, v| check_login(v).map(|()| s.options.user = Some(v.into())),
        |s| text(Quoted(s.options.user.as_ref()?))),
    key("password", &[Secret], "pass passwd pw pwd",
        |s, v| Password::new(v).map(|password| s.options.password = Some(password)),
        |s| s.options.password.as_ref().and(text(MASK))),
    key("hosts", &[Reachability], "domain origins",
        network::set_hosts, |s| s.options.extra_hosts.first().map(|_| join_or_default("", &s.options.extra_hosts))),
    key("ntp", &[], "sntp timeserver",
        network::set_ntp, |s| match &s.options.ntp {
            NtpServer::Auto => None,
            NtpServer::Off => text("off"),
            NtpServer::Host(host) => text(host),
        }),
    key("lcdproc", &[], "lcdd ethlcd",
        network::set_lcdproc, |s| text(s.options.lcdproc?)),
    key("tz", &[Live], "timezone zone",
        time::set_zone, |s| text(s.options.zone.as_ref()?.as_ref()?.name())),
    key("night", &[Live], "",
        time::set_night, |s| text(s.options.night?)),
    key("startup", &[], "script autorun",
        startup::set_file, |s| text(Quoted(s.startup_file()?))),
    key("trial", &[CardOnly, Trial], "",
        |s, v| ON_OFF.parse(v).map(|on| s.options.is_network_on_trial = on), |_| None),
];

#[rustfmt::skip]
const fn key(name: &'static str, flags: &'static [Flag], aliases: &'static str, set: Setter, format: Formatter) -> Key {
    Key { name, flags, aliases, set, format }
}

fn text(value: impl fmt::Display) -> Option<String> {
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
            .filter_map(|key| Some((key.name, (key.format)(self)?)))
    }

    pub(crate) fn value(&self, key: &str) -> Option<String> {
        (Key::named(key)?.format)(self)
    }
}

/// ` KEY=VALUE` for each key that applies.
impl fmt::Display for Settings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.values()
            .try_for_each(|(key, value)| write!(f, " {key}={value}"))
    }
}
