//! Finds and opens the board's serial port.

use std::io::{self, Read, Write};
use std::thread;
use std::time::{Duration, Instant};

use serialport::{ErrorKind, SerialPort, SerialPortInfo, SerialPortType};

use super::error::LinkError;
use super::transport::{Transport, read_available};

/// How often to try a port that another program has locked.
pub const BUSY_RETRY: Duration = Duration::from_millis(3);
const WRITE_TIMEOUT: Duration = Duration::from_secs(10);

pub struct SerialTransport {
    name: String,
    serial: Box<dyn SerialPort>,
    byte_time: Duration,
}

impl SerialTransport {
    /// Opens and locks the named port, or the only USB adapter.
    pub fn open(name: Option<&str>, baud: u32, timeout: Duration) -> Result<Self, LinkError> {
        let name = match name {
            Some(name) if !name.is_empty() => name.to_owned(),
            _ => only_adapter(serialport::available_ports().unwrap_or_default())?,
        };
        // A start bit, eight of data and a stop bit.
        let byte_time = Duration::from_secs(10) / baud;
        let deadline = Instant::now() + timeout;
        loop {
            match lock(&name, baud) {
                Ok(serial) => {
                    return Ok(Self {
                        name,
                        serial,
                        byte_time,
                    });
                }
                Err(error) => match explain(&name, error) {
                    LinkError::Busy(_) if Instant::now() < deadline => thread::sleep(BUSY_RETRY),
                    error => return Err(error),
                },
            }
        }
    }

    fn unplugged(&self) -> LinkError {
        LinkError::Unplugged(self.name.clone())
    }
}

impl Transport for SerialTransport {
    fn send(&mut self, bytes: &[u8]) -> Result<(), LinkError> {
        let sending = self.byte_time * bytes.len() as u32;
        let timeout = self.serial.set_timeout(WRITE_TIMEOUT + sending);
        timeout.map_err(|_| self.unplugged())?;
        self.serial.write_all(bytes).map_err(|_| self.unplugged())
    }

    fn receive(&mut self, timeout: Duration) -> Result<Vec<u8>, LinkError> {
        // Windows defines no meaning for a timeout of zero, as the serialport crate sets it.
        let least = Duration::from_millis(cfg!(windows).into());
        let timeout = self.serial.set_timeout(timeout.max(least));
        timeout.map_err(|_| self.unplugged())?;
        read_available(|buffer| self.serial.read(buffer)).ok_or_else(|| self.unplugged())
    }

    fn byte_time(&self) -> Duration {
        self.byte_time
    }
}

fn lock(name: &str, baud: u32) -> serialport::Result<Box<dyn SerialPort>> {
    #[allow(unused_mut, reason = "Windows has no pseudo-terminals")]
    let mut port = serialport::new(name, baud).open_native()?;
    // A pseudo-terminal keeps TIOCEXCL after a program is killed, and would be busy for good. The
    // shared lock that takes its place still keeps out every other lcdctl.
    #[cfg(unix)]
    if is_pseudo_terminal(name) {
        port.set_exclusive(false)?;
    }
    Ok(Box::new(port))
}

fn is_pseudo_terminal(name: &str) -> bool {
    let device = std::fs::canonicalize(name).unwrap_or_default();
    let device = device.to_string_lossy();
    // As Linux and macOS name them.
    device.starts_with("/dev/pts/") || device.starts_with("/dev/ttys")
}

fn explain(port: &str, error: serialport::Error) -> LinkError {
    let port = port.to_owned();
    match error.kind {
        ErrorKind::Io(io::ErrorKind::NotFound) => LinkError::NoSuchPort(port),
        ErrorKind::Io(io::ErrorKind::PermissionDenied) => LinkError::NoPermission(port),
        // On Windows it says this of a port that is absent, too.
        ErrorKind::NoDevice if cfg!(windows) && !is_listed(&port) => LinkError::NoSuchPort(port),
        // The serialport crate's name for EBUSY, and for a lock that someone else holds.
        ErrorKind::NoDevice => LinkError::Busy(port),
        _ => LinkError::Unusable {
            port,
            cause: error.description,
        },
    }
}

fn is_listed(name: &str) -> bool {
    let ports = serialport::available_ports().unwrap_or_default();
    let name = name.trim_start_matches(r"\\.\");
    ports
        .iter()
        .any(|port| port.port_name.eq_ignore_ascii_case(name))
}

fn only_adapter(ports: Vec<SerialPortInfo>) -> Result<String, LinkError> {
    let mut adapters: Vec<_> = ports
        .into_iter()
        // macOS lists each adapter twice; /dev/cu.* is the one that does not wait for a carrier.
        .filter(|port| !port.port_name.starts_with("/dev/tty."))
        .filter_map(|port| match port.port_type {
            SerialPortType::UsbPort(usb) => Some((port.port_name, usb.product)),
            _ => None,
        })
        .collect();
    adapters.sort();
    let describe = |(name, product)| match product {
        Some(product) => format!("{name} ({product})"),
        None => name,
    };
    match adapters.len() {
        0 => Err(LinkError::NoAdapter),
        1 => Ok(adapters.remove(0).0),
        _ => Err(LinkError::SeveralAdapters(
            adapters.into_iter().map(describe).collect(),
        )),
    }
}

#[cfg(test)]
mod tests {
    use serialport::UsbPortInfo;

    use super::*;

    fn usb(name: &str, product: &str) -> SerialPortInfo {
        SerialPortInfo {
            port_name: name.into(),
            port_type: SerialPortType::UsbPort(UsbPortInfo {
                vid: 1,
                pid: 2,
                serial_number: None,
                manufacturer: None,
                product: Some(product.into()),
            }),
        }
    }

    fn built_in() -> SerialPortInfo {
        SerialPortInfo {
            port_name: "/dev/ttyS0".into(),
            port_type: SerialPortType::Unknown,
        }
    }

    #[test]
    fn the_only_usb_adapter_is_chosen() {
        let linux = vec![built_in(), usb("/dev/ttyUSB0", "CP2102")];
        assert_eq!(only_adapter(linux).unwrap(), "/dev/ttyUSB0");
        let macos = vec![
            usb("/dev/tty.usb1", "CP2102"),
            usb("/dev/cu.usb1", "CP2102"),
        ];
        assert_eq!(only_adapter(macos).unwrap(), "/dev/cu.usb1");
        assert_eq!(only_adapter(vec![built_in()]), Err(LinkError::NoAdapter));
    }

    #[test]
    fn several_adapters_are_listed() {
        let ports = vec![usb("/dev/ttyUSB0", "CP2102"), usb("/dev/ttyACM0", "Uno")];
        let message = only_adapter(ports).unwrap_err().to_string();
        assert!(message.ends_with(":\n  /dev/ttyACM0 (Uno)\n  /dev/ttyUSB0 (CP2102)"));
    }

    #[test]
    fn no_permission_names_the_group_to_join() {
        let denied = io::Error::from(io::ErrorKind::PermissionDenied);
        let message = explain("/dev/ttyUSB0", denied.into()).to_string();
        assert!(message.starts_with("no permission to use /dev/ttyUSB0"));
        assert!(message.contains("dialout"));
    }
}
