//! The blocking example on QEMU's Cortex-M0, checked at its pins.
//!
//! QEMU's trace has no times. So only two things count here: each wait that the chip's timer
//! finishes, and one cycle for each change of a pin. A real chip is slower, and every rule of the
//! panel is a least time, so what passes here holds there.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use barelcd_sim::{
    Circuit, DataPins, Drive, Fault, PanelWiring, Simulator, VisibleScreen, find_qemu,
};

use crate::rig::MS;

const PROGRAM: &str = concat!(
    env!("CARGO_MANIFEST_DIR"),
    "/../../target/examples/thumbv6m-none-eabi/release/microbit"
);
/// On the host's clock. It only ends a run that would never end.
const TIMEOUT: Duration = Duration::from_secs(120);
const CYCLE_NANOS: u64 = 62;

// The registers of an nRF51 timer.
const EVENTS_COMPARE: i64 = 0x140;
const PRESCALER: i64 = 0x510;
const CC: i64 = 0x540;

struct Microbit {
    panel: Simulator,
    now: u64,
    prescaler: i64,
    ticks: i64,
    /// What the panel showed in each of the program's pauses.
    pictures: Vec<VisibleScreen>,
}

impl Microbit {
    fn follow(&mut self, line: &str) {
        let number = |word: &str| match word.strip_prefix("0x") {
            Some(digits) => i64::from_str_radix(digits, 16).ok(),
            None => word.parse().ok(),
        };
        let numbers: Vec<_> = line.split(' ').filter_map(number).collect();
        match (line.split(' ').next().unwrap_or_default(), &numbers[..]) {
            ("nrf51_gpio_update_output_irq", &[pin, level @ (0 | 1)]) => {
                self.now += CYCLE_NANOS;
                let drive = if level == 1 { Drive::High } else { Drive::Low };
                self.panel.set_pin(self.now, pin as u8, drive);
            }
            ("nrf51_timer_write", &[0, PRESCALER, value, _]) => self.prescaler = value,
            ("nrf51_timer_write", &[0, CC, value, _]) => self.ticks = value,
            ("nrf51_timer_read", &[0, EVENTS_COMPARE, 1, _]) => {
                // The timer counts at 16 MHz, before its prescaler.
                let nanos = (std::mem::take(&mut self.ticks) << self.prescaler) as u64 * 1000 / 16;
                self.now += nanos;
                self.panel.advance(self.now);
                if nanos > 100 * MS {
                    self.pictures.push(self.panel.screen());
                }
            }
            _ => {}
        }
    }
}

#[test]
#[ignore = "make examples builds the program, and runs this"]
fn the_example_draws_and_repairs_a_panel() {
    let qemu = find_qemu("qemu-system-arm", &["microbit"]).expect("run: scripts/setup examples");
    let events = [
        "nrf51_gpio_update_output_irq",
        "nrf51_timer_read",
        "nrf51_timer_write",
    ];
    let mut qemu = Command::new(qemu)
        .args(["-M", "microbit", "-kernel", PROGRAM, "-icount", "shift=10"])
        .args(["-display", "none", "-monitor", "none", "-serial", "none"])
        .args(events.iter().flat_map(|event| ["-trace", event]))
        .args(["-D", "/dev/stdout"])
        .stdin(Stdio::null())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut trace = BufReader::new(qemu.stdout.take().unwrap()).lines();
    let (stop, stopped) = mpsc::channel::<()>();
    let killer = thread::spawn(move || {
        _ = stopped.recv_timeout(TIMEOUT);
        qemu.kill().and_then(|()| qemu.wait())
    });

    let wiring = PanelWiring::Gpio {
        rs: 3,
        rw: None,
        e: 2,
        e2: None,
        data: DataPins::Four([23, 22, 21, 16]),
    };
    let mut board = Microbit {
        panel: Simulator::with_circuit(Circuit {
            wiring,
            ..Circuit::default()
        }),
        now: 0,
        prescaler: 0,
        ticks: 0,
        pictures: Vec::new(),
    };
    let mut run_to_picture = |board: &mut Microbit, count| {
        while board.pictures.len() < count {
            board.follow(&trace.next().expect("QEMU ended").unwrap());
        }
    };
    run_to_picture(&mut board, 4);
    let violations = board.panel.take_violations();
    board.panel.inject(Fault::ExtraPulse);
    run_to_picture(&mut board, 6);
    drop(stop);
    killer.join().unwrap().unwrap();

    assert_eq!(violations, []);
    // The picture straight after the glitch may still be wrong. A bar has 80 columns of pixels.
    for (step, columns) in [(0, 0), (1, 3), (2, 6), (3, 10), (5, 16)] {
        let frame = &board.pictures[step];
        let mut text: Vec<_> = frame.text()[0].trim_end().chars().collect();
        assert_eq!(
            frame.pixels(0, 4),
            barelcd::Charset::A00.glyph('…').unwrap().rows()
        );
        text[4] = '…';
        assert_eq!(String::from_iter(text), format!("Lädt… {} %", 4 * step));
        let lit = (0..16).map(|cell| frame.pixels(1, cell)[3].count_ones());
        assert_eq!(lit.sum::<u32>(), columns, "step {step}");
    }
}
