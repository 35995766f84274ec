//! [`Settings`]: the values that a command line has been parsed into, and their defaults.

use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;
use core::fmt;
use core::net::Ipv4Addr;
use core::time::Duration;

use barelcd::{Module, Repair};
use barelcd_protocol::Token;
use barelcd_protocol::mqtt::{Broker, Config, Password, check_name};
use barelcd_protocol::vocabulary::Demo;

use super::compat::{self, PanelField};
use super::hardware::{BacklightFeatures, Hardware, I2cDevice};
use super::presets::Preset;
use super::wiring::Wiring;
use crate::time::{NightSchedule, Zone};

/// The UART's speed unless `lcd.baud` says otherwise.
pub const DEFAULT_BAUD: u32 = 115_200;
const DEFAULT_NAME: &str = "barelcd";
const MQTT_BUTTON_INTERVAL: Duration = Duration::from_millis(50);

/// What the user asked for, with defaults in place of wrong values.
///
/// Two settings are equal if their values are, however they were typed.
#[derive(Clone)]
pub struct Settings {
    /// The command line as typed, for `set`. It holds secrets, so `Debug` leaves it out.
    pub(super) command_line: String,
    /// The command line as `set` has changed it, with the keys that are not in force yet.
    pub(super) next_boot_line: Option<String>,
    pub(super) preset: Preset,
    pub(super) hardware: Hardware,
    pub(super) options: Options,
    /// The nearest to [`Self::module`] that the older type can express. Assigning to it changes
    /// the module.
    pub panel: PanelField,
    /// The UART's speed.
    pub baud: u32,
    /// What the UART speaks.
    pub protocol: Protocol,
    /// Whether the panel is repaired about once a second.
    pub heal: bool,
    /// The demos to cycle through; none for `off`.
    pub demos: Vec<Demo>,
    /// A message to show in place of the demos, with the console's escapes.
    pub text: Option<String>,
    /// Whether a monitor on HDMI shows the panel.
    pub hdmi: bool,
}

/// The values that are neither hardware nor public fields. A new key keeps its value here.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Options {
    /// Set when the pins clash or are unknown. No pin may then be driven.
    pub wiring_is_impossible: bool,
    /// `lcd.heal=full`: also on a controller whose repair is only of memory by default.
    pub repairs_fully: bool,
    /// The backlight's idle timeout, or 0 for none.
    pub idle_minutes: u16,
    pub allows_network_update: bool,
    pub arms_watchdog: bool,
    pub addressing: Option<Addressing>,
    pub name: Option<String>,
    /// `Some(None)` is `lcd.token=none`.
    pub token: Option<Option<Token>>,
    pub broker: Option<Broker>,
    pub user: Option<String>,
    pub password: Option<Password>,
    pub extra_hosts: Vec<String>,
    pub startup_file: Option<String>,
    pub is_network_on_trial: bool,
    pub ntp: NtpServer,
    /// The computer whose LCDd may connect.
    pub lcdproc: Option<Ipv4Addr>,
    /// `Some(None)` after an invalid `lcd.tz`.
    pub zone: Option<Option<Zone>>,
    pub night: Option<NightSchedule>,
}

/// What the UART speaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Protocol {
    /// The console, until a Matrix Orbital command arrives.
    Auto,
    /// Only the console.
    Console,
    /// The Matrix Orbital protocol, from the first byte.
    MatrixOrbital,
}

/// How the board joins the network.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NetworkSettings {
    pub addressing: Addressing,
    /// The host name, in lower case and without `.local`.
    pub name: String,
    /// The access token. With `None`, anyone on the network may draw.
    pub token: Option<Token>,
    pub mqtt: Option<Config>,
    pub ntp: NtpServer,
    /// The computer whose LCDd may connect.
    pub lcdproc: Option<Ipv4Addr>,
}

/// Which server the board asks for the time.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum NtpServer {
    /// DHCP's time server, or else the gateway.
    #[default]
    Auto,
    Off,
    /// A host name or an IPv4 address.
    Host(String),
}

/// Where the board's address comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Addressing {
    Dhcp,
    Fixed {
        address: Ipv4Addr,
        prefix: u8,
        gateway: Option<Ipv4Addr>,
    },
}

impl Settings {
    /// The defaults, on the hardware of `preset`.
    pub(super) fn new(preset: Preset) -> Self {
        let hardware = preset.hardware();
        Self {
            command_line: String::new(),
            next_boot_line: None,
            preset,
            panel: compat::panel_of(hardware.module),
            hardware,
            options: Options::default(),
            baud: DEFAULT_BAUD,
            protocol: Protocol::Auto,
            heal: true,
            demos: vec![Demo::Charset, Demo::Battery],
            text: None,
            hdmi: true,
        }
    }

    /// All that is attached, or `None` if the wiring is impossible.
    pub fn hardware(&self) -> Option<Hardware> {
        self.can_drive_pins().then(|| Hardware {
            module: self.module(),
            ..self.hardware.clone()
        })
    }

    /// The Pi's pins, or `None` if the wiring is impossible and no pin may be driven.
    pub fn wiring(&self) -> Option<&Wiring> {
        self.can_drive_pins().then_some(&self.hardware.wiring)
    }

    /// All that the driver needs to know of the panel.
    pub fn module(&self) -> Module {
        let is_built_in = self.hardware.led_chips().is_some();
        let mut module = compat::with_assigned(self.hardware.module, self.panel, is_built_in);
        if self.options.repairs_fully {
            module.repair = Repair::Full;
        }
        module
    }

    /// `None` if the network is off, as it is without `lcd.token`.
    pub fn network(&self) -> Option<NetworkSettings> {
        Some(NetworkSettings {
            addressing: self.options.addressing?,
            token: self.options.token.clone()?,
            name: self.name().into(),
            mqtt: self.mqtt(),
            ntp: self.options.ntp.clone(),
            lcdproc: self.options.lcdproc,
        })
    }

    fn mqtt(&self) -> Option<Config> {
        check_name(self.name()).ok()?;
        Some(Config {
            broker: self.options.broker.clone()?,
            user: self.options.user.clone(),
            password: self.options.password.clone(),
            name: self.name().into(),
            button_interval: MQTT_BUTTON_INTERVAL,
        })
    }

    /// The board's host name.
    pub(crate) fn name(&self) -> &str {
        self.options.name.as_deref().unwrap_or(DEFAULT_NAME)
    }

    /// False if the wiring is impossible.
    pub(crate) fn can_drive_pins(&self) -> bool {
        !self.options.wiring_is_impossible
    }

    /// What is on I2C, if the panel is.
    pub(crate) fn i2c(&self) -> Option<I2cDevice> {
        self.hardware.i2c_device()
    }

    /// `None` if nothing controls the backlight.
    pub(crate) fn backlight_features(&self) -> Option<BacklightFeatures> {
        self.hardware.backlight_features()
    }

    /// How long the backlight stays on without activity.
    pub(crate) fn idle_timeout(&self) -> Option<Duration> {
        let minutes = u64::from(self.options.idle_minutes);
        (minutes > 0).then(|| Duration::from_secs(60 * minutes))
    }

    /// Returns the further host names that the web server accepts with `lcd.token=none`.
    #[doc(hidden)]
    pub fn extra_hosts(&self) -> &[String] {
        &self.options.extra_hosts
    }

    /// Returns the name of the file of commands that runs at boot.
    #[doc(hidden)]
    pub fn startup_file(&self) -> Option<&str> {
        self.options.startup_file.as_deref()
    }

    /// Whether `save` has changed the network's settings, and no client has connected since.
    pub(crate) fn is_network_on_trial(&self) -> bool {
        self.options.is_network_on_trial
    }

    /// Returns the time zone, or `None` if `lcd.tz` is invalid.
    pub(crate) fn zone(&self) -> Option<Zone> {
        self.options
            .zone
            .clone()
            .unwrap_or_else(|| Some(Zone::utc()))
    }

    /// Whether the user has configured the time of day, and so expects a clock to show it.
    pub(crate) fn expects_time(&self) -> bool {
        self.options.zone.is_some() || matches!(self.options.ntp, NtpServer::Host(_))
    }

    pub(crate) fn night(&self) -> Option<NightSchedule> {
        self.options.night
    }

    /// Whether `lcd.update` lets a console on the network load an image.
    pub(crate) fn allows_network_update(&self) -> bool {
        self.options.allows_network_update
    }

    /// Whether `lcd.watchdog` asks for a restart after a hang.
    #[doc(hidden)]
    pub fn arms_watchdog(&self) -> bool {
        self.options.arms_watchdog
    }

    /// Every field but the command lines.
    fn fields(&self) -> impl PartialEq + fmt::Debug {
        (
            (&self.preset, &self.hardware, &self.options, self.panel),
            (self.baud, self.protocol, self.heal, self.hdmi),
            (&self.demos, &self.text),
        )
    }
}

impl PartialEq for Settings {
    fn eq(&self, other: &Self) -> bool {
        self.fields() == other.fields()
    }
}

impl Eq for Settings {}

impl fmt::Debug for Settings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Settings").field(&self.fields()).finish()
    }
}
