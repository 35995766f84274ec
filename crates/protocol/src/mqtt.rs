//! The MQTT client's configuration. It is here so that the settings can hold one without depending
//! on the client.

use alloc::string::String;
use core::fmt;
use core::time::Duration;

use crate::names::strip_prefix;
use crate::{Cause, cause};

/// The name in topics that every display subscribes to.
pub const BROADCAST_NAME: &str = "all";

const DEFAULT_PORT: u16 = 1883;
const TLS_PORT: u16 = 8883;
const MAX_HOSTNAME_BYTES: usize = 253;
const MAX_LABEL_BYTES: usize = 63;
const MAX_CREDENTIAL_BYTES: usize = 256;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Config {
    pub broker: Broker,
    /// Must pass [`check_login`].
    pub user: Option<String>,
    /// Sent only with a user.
    pub password: Option<Password>,
    /// Must pass [`check_name`].
    pub name: String,
    /// The button polling interval.
    pub button_interval: Duration,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Broker {
    /// An IPv4 address or a name.
    pub host: String,
    pub port: u16,
}

impl Broker {
    /// Parses `HOST[:PORT]`. Error messages omit `text`, in case it contains a password.
    pub fn parse(text: &str) -> Result<Self, Cause> {
        let text = strip_prefix(text, "mqtt://").unwrap_or(text);
        let text = text.strip_suffix('/').unwrap_or(text);
        let (host, port) = match text.split_once(':') {
            Some((host, port)) => (host, port.parse().unwrap_or(0)),
            None => (text, DEFAULT_PORT),
        };
        let host = host.strip_suffix('.').unwrap_or(host);
        let is_numeric = host.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'.'));
        let is_host = match is_numeric {
            true => host.parse().is_ok_and(is_unicast),
            false => host.len() <= MAX_HOSTNAME_BYTES && host.split('.').all(is_label),
        };
        if text.contains('@') {
            Err(cause!("give the user and the password by themselves"))
        } else if port == TLS_PORT || text.contains("://") {
            Err(cause!(
                "there is no TLS and no WebSocket; use the broker's plain port, as a rule {DEFAULT_PORT}"
            ))
        } else if !is_host || port == 0 {
            Err(cause!(
                "use HOST or HOST:PORT, such as 192.168.1.2 or homeassistant.local:{DEFAULT_PORT}"
            ))
        } else {
            let host = host.to_ascii_lowercase();
            Ok(Self { host, port })
        }
    }
}

fn is_unicast(address: core::net::Ipv4Addr) -> bool {
    (1..224).contains(&address.octets()[0])
}

fn is_label(label: &str) -> bool {
    let is_allowed = |byte: u8| byte.is_ascii_alphanumeric() || b"-_".contains(&byte);
    (1..=MAX_LABEL_BYTES).contains(&label.len()) && label.bytes().all(is_allowed)
}

impl fmt::Display for Broker {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.host, self.port)
    }
}

/// Checks that `name` is valid in a topic, and in Home Assistant's identifiers.
pub fn check_name(name: &str) -> Result<(), Cause> {
    if name == BROADCAST_NAME {
        Err(cause!("the name {BROADCAST_NAME} means every display"))
    } else if !is_label(name) {
        Err(cause!(
            "use up to {MAX_LABEL_BYTES} letters, digits, - or _"
        ))
    } else {
        Ok(())
    }
}

/// Checks the length and characters of a user name or a password.
pub fn check_login(text: &str) -> Result<(), Cause> {
    let is_valid =
        (1..=MAX_CREDENTIAL_BYTES).contains(&text.len()) && !text.contains(char::is_control);
    is_valid
        .then_some(())
        .ok_or_else(|| cause!("use 1 to {MAX_CREDENTIAL_BYTES} bytes of text"))
}

/// A password that `Debug` does not print.
#[derive(Clone, PartialEq, Eq)]
pub struct Password(String);

impl Password {
    pub fn new(secret: &str) -> Result<Self, Cause> {
        check_login(secret).map(|()| Self(secret.into()))
    }

    /// The secret itself, for the CONNECT packet.
    #[doc(hidden)]
    pub fn expose(&self) -> &str {
        &self.0
    }
}

impl fmt::Debug for Password {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Password")
    }
}
