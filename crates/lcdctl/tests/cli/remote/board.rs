//! An emulated board: the image in QEMU, behind a pseudo-terminal that stands for a USB adapter.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::os::unix::fs::symlink;
use std::os::unix::net::UnixStream;
use std::path::PathBuf;
use std::process::Command;
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use barelcd_sim::{Circuit, Lan, Machine, Qemu, Simulator, VisibleScreen};
use rustix::fs::{FlockOperation, Mode, OFlags};
use rustix::pty;
use rustix::termios::{self, OptionalActions};
use tempfile::TempDir;

use super::{image, lcdctl, trimmed, wait_for};

const BOARD_BAUD: u32 = 115_200;

pub struct Terminal {
    pub master: File,
    /// Held open, or the master would fail whenever no program has the port.
    pub slave: File,
    path: PathBuf,
}

impl Terminal {
    pub fn open() -> Self {
        let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
        let open = |path: &str| File::from(rustix::fs::open(path, flags, Mode::empty()).unwrap());
        let master = open("/dev/ptmx");
        pty::grantpt(&master).unwrap();
        pty::unlockpt(&master).unwrap();
        let path = pty::ptsname(&master, []).unwrap().into_string().unwrap();
        let slave = open(&path);
        let mut modes = termios::tcgetattr(&slave).unwrap();
        modes.make_raw();
        modes.set_speed(BOARD_BAUD).unwrap();
        termios::tcsetattr(&slave, OptionalActions::Now, &modes).unwrap();
        rustix::io::ioctl_fionbio(&master, true).unwrap();
        let path = path.into();
        Self {
            master,
            slave,
            path,
        }
    }

    pub fn read(&self) -> Vec<u8> {
        available(&self.master)
    }
}

#[derive(Default)]
struct SerialCable {
    adapter: Option<Terminal>,
    uart: Option<UnixStream>,
    bytes_to_board: usize,
    /// The bytes to the board that arrive damaged, by their number.
    damaged: Vec<usize>,
    /// Sent to the board ahead of each `screen hex`, as if by another program.
    injected: &'static [u8],
}

impl SerialCable {
    fn carry(&mut self) {
        let from_board = self.uart.as_ref().map(available).unwrap_or_default();
        let Some(adapter) = &self.adapter else {
            return;
        };
        let baud = termios::tcgetattr(&adapter.slave).unwrap().output_speed();
        // A UART at the wrong speed samples runs of equal bits.
        let misread = |byte: u8| {
            if baud == BOARD_BAUD {
                byte
            } else {
                byte << 3 | 0x80
            }
        };
        let to_host: Vec<_> = from_board.into_iter().map(misread).collect();
        let mut to_board: Vec<_> = adapter.read().into_iter().map(misread).collect();
        for (number, byte) in (self.bytes_to_board..).zip(&mut to_board) {
            *byte ^= u8::from(self.damaged.contains(&number));
        }
        self.bytes_to_board += to_board.len();
        // As on a real line, what nobody takes is lost.
        let _ = (&adapter.master).write_all(&to_host);
        if let Some(uart) = &mut self.uart {
            if to_board.starts_with(b"screen hex") {
                let _ = uart.write_all(self.injected);
            }
            let _ = uart.write_all(&to_board);
        }
    }
}

fn available(mut source: impl Read) -> Vec<u8> {
    let mut bytes = Vec::new();
    // This ends in `WouldBlock`, and keeps what came before.
    let _ = source.read_to_end(&mut bytes);
    bytes
}

pub struct EmulatedBoard {
    folder: TempDir,
    cable: Arc<Mutex<SerialCable>>,
    machine: Option<(Machine, Arc<Mutex<Simulator>>)>,
}

impl EmulatedBoard {
    /// No adapter and no power.
    pub fn empty() -> Self {
        let cable = Arc::new(Mutex::new(SerialCable::default()));
        let weak = Arc::downgrade(&cable);
        thread::spawn(move || {
            while let Some(cable) = weak.upgrade() {
                cable.lock().unwrap().carry();
                thread::sleep(Duration::from_millis(2));
            }
        });
        Self {
            folder: TempDir::new().unwrap(),
            cable,
            machine: None,
        }
    }

    pub fn running() -> Self {
        let mut board = Self::empty();
        board.plug_in();
        board.power_on();
        board
    }

    /// Returns once the board has put something on its 16x2 panel.
    pub fn power_on(&mut self) {
        self.start(Qemu::new(image()));
    }

    /// A board with no adapter, and the `--port` that leads to it once it shows its address.
    pub fn on_network(token: &str) -> (Self, String) {
        Self::on_network_with(token, "")
    }

    pub fn on_network_with(token: &str, settings: &str) -> (Self, String) {
        let settings = format!("lcd.net=dhcp lcd.token={token} {settings}");
        let mut board = Self::empty();
        board.start(Qemu::new(image()).append(&settings).lan(Lan::default()));
        wait_for(|| board.rows(), |rows| rows[0].contains("10.0.2.15"));
        let address = board.machine.as_ref().unwrap().0.forwarded(2323).unwrap();
        (board, format!("tcp://{address}"))
    }

    fn start(&mut self, qemu: Qemu) {
        let mut machine = qemu.real_time(true).launch().unwrap();
        let uart = machine.uart().unwrap();
        uart.set_nonblocking(true).unwrap();
        self.cable.lock().unwrap().uart = Some(uart);
        let panel = Arc::new(Mutex::new(Simulator::with_circuit(Circuit::default())));
        let (trace, pins) = (machine.take_trace().unwrap(), panel.clone());
        thread::spawn(move || {
            for event in trace.map_while(Result::ok) {
                pins.lock().unwrap().apply(&event);
            }
        });
        self.machine = Some((machine, panel));
        wait_for(|| self.rows().concat(), |text| !text.is_empty());
    }

    pub fn power_off(&mut self) {
        self.cable.lock().unwrap().uart = None;
        self.machine = None;
    }

    pub fn plug_in(&self) {
        let adapter = Terminal::open();
        symlink(&adapter.path, self.port()).unwrap();
        self.cable.lock().unwrap().adapter = Some(adapter);
    }

    pub fn unplug(&self) {
        fs::remove_file(self.port()).unwrap();
        self.cable.lock().unwrap().adapter = None;
    }

    /// Locks the port as a serial terminal does.
    pub fn lock_port(&self) {
        let cable = self.cable.lock().unwrap();
        let port = &cable.adapter.as_ref().unwrap().slave;
        rustix::fs::flock(port, FlockOperation::LockExclusive).unwrap();
    }

    pub fn port(&self) -> PathBuf {
        self.folder.path().join("ttyUSB0")
    }

    pub fn lcdctl(&self) -> Command {
        lcdctl("--port", self.port())
    }

    /// Sends bytes as another program on the port would.
    pub fn send(&self, bytes: &[u8]) {
        let mut cable = self.cable.lock().unwrap();
        cable.uart.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn inject_before_snapshot(&self, bytes: &'static [u8]) {
        self.cable.lock().unwrap().injected = bytes;
    }

    /// Flips a bit in the bytes that are these distances ahead on the way to the board.
    pub fn damage_bytes(&self, distances: &[usize]) {
        let cable = &mut *self.cable.lock().unwrap();
        cable.damaged = distances
            .iter()
            .map(|distance| cable.bytes_to_board + distance)
            .collect();
    }

    pub fn bytes_to_board(&self) -> usize {
        self.cable.lock().unwrap().bytes_to_board
    }

    /// The screen, decoded from the pins.
    pub fn screen(&self) -> VisibleScreen {
        self.machine.as_ref().unwrap().1.lock().unwrap().screen()
    }

    pub fn rows(&self) -> Vec<String> {
        trimmed(self.screen().text())
    }

    #[track_caller]
    pub fn shows(&self, rows: [&str; 2]) {
        wait_for(|| self.rows(), |shown| shown == &rows);
    }
}
