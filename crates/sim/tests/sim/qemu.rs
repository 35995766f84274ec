//! The launcher and the trace on the real QEMU, with guests of a few instructions.

use std::io::Read;
use std::path::Path;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use barelcd_sim::{Event, EventKind, Machine, Qemu, QemuError, Rule, Simulator};
use tempfile::NamedTempFile;

use crate::host::{rules, running, with_e_pulled_down};

const TIMEOUT: Duration = Duration::from_secs(60);
const GPIO: u32 = 0x3F20_0000;
const E: u32 = 1 << 12;
const UART: u32 = 0x3F20_1000;
const WFI_FOR_EVER: [u32; 2] = [0xD503_207F, 0x17FF_FFFF];

/// AArch64 machine code.
struct Program(Vec<u32>);

impl Program {
    /// Parks cores 1-3, which would take turns on the virtual clock, and starts the timer.
    fn new() -> Self {
        const JUMP_OVER_TWO: u32 = 0x1400_0003;
        const MSR_CNTP_CTL_X1: u32 = 0xD51B_E221;
        let mut guest = Self([&[JUMP_OVER_TWO], &WFI_FOR_EVER[..]].concat());
        for spin_table_entry in [0xE0, 0xE8, 0xF0] {
            guest.store(spin_table_entry, 0x8_0004);
        }
        guest.load(1, 1).0.push(MSR_CNTP_CTL_X1);
        guest.wait(20_000);
        guest
    }

    fn load(&mut self, register: u32, value: u32) -> &mut Self {
        let (movz, movk_high) = (0x5280_0000, 0x72A0_0000);
        self.0.extend([
            movz | (value & 0xFFFF) << 5 | register,
            movk_high | (value >> 16) << 5 | register,
        ]);
        self
    }

    fn store(&mut self, address: u32, value: u32) -> &mut Self {
        const STR_W1_AT_X0: u32 = 0xB900_0001;
        self.load(0, address).load(1, value).0.push(STR_W1_AT_X0);
        self
    }

    fn wait(&mut self, ticks: u32) -> &mut Self {
        let (msr_tval_x1, mrs_x2_ctl, back_unless_expired) =
            (0xD51B_E201, 0xD53B_E222, 0x3617_FFE2);
        self.load(1, ticks)
            .0
            .extend([msr_tval_x1, mrs_x2_ctl, back_unless_expired]);
        self
    }

    fn image(&mut self) -> NamedTempFile {
        self.store(UART, b'.'.into()).wait(1).0.extend(WFI_FOR_EVER);
        let file = NamedTempFile::new().unwrap();
        std::fs::write(
            &file,
            self.0
                .iter()
                .flat_map(|word| word.to_le_bytes())
                .collect::<Vec<_>>(),
        )
        .unwrap();
        file
    }
}

/// The events of a guest, which is ended after a minute so that no test can hang.
fn events(mut machine: Machine) -> impl Iterator<Item = Event> {
    let trace = machine.take_trace().unwrap();
    let (alive, dropped) = mpsc::channel::<()>();
    thread::spawn(move || {
        _ = dropped.recv_timeout(TIMEOUT);
        drop(machine);
    });
    trace.map(move |event| {
        let _kept_until_dropped = &alive;
        event.unwrap()
    })
}

/// Strobes E with these (high, low) times in ticks of 50 ns.
fn violations_of(pulses: &[(u32, u32)]) -> Vec<Rule> {
    let mut guest = Program::new();
    guest.store(GPIO + 0x04, 0b001 << 6);
    for &(high, low) in pulses {
        guest
            .store(GPIO + 0x1C, E)
            .wait(high)
            .store(GPIO + 0x28, E)
            .wait(low);
    }
    let image = guest.image();
    let machine = Qemu::new(&image).launch().unwrap();
    let mut sim = Simulator::with_circuit(with_e_pulled_down(running()));
    let trace = events(machine);
    trace
        .take_while(|event| event.kind != EventKind::Uart(b'.'))
        .for_each(|event| sim.apply(&event));
    assert_eq!(sim.strobes(), pulses.len() as u64);
    rules(&mut sim)
}

#[test]
fn qemus_clock_tells_good_timing_from_bad() {
    assert_eq!(violations_of(&[(11, 15), (11, 1221), (11, 15)]), []);
    assert_eq!(violations_of(&[(6, 20)]), [Rule::EnableHigh]);
    assert_eq!(
        violations_of(&[(11, 15), (11, 1000), (11, 15)]),
        [Rule::Busy]
    );
}

#[test]
fn time_runs_on_through_a_reboot() {
    let image = Program::new()
        .store(0x3F10_001C, 0x5A00_0020)
        .wait(20_000)
        .image();
    let machine = Qemu::new(&image).launch().unwrap();
    let trace = events(machine);
    let resets: Vec<_> = trace
        .filter(|event| event.kind == EventKind::Reset)
        .take(3)
        .collect();
    assert_eq!(resets.len(), 3);
    assert!(
        resets.is_sorted_by(|a, b| a.time.earliest + 1_000_000 <= b.time.earliest),
        "{resets:?}"
    );
}

#[test]
fn a_button_reaches_the_guest_and_qemu_ends_on_drop() {
    let (ldr_w2_gplev0, back_unless_gpio4) = (0xB940_3402, 0x3627_FFE2);
    let mut guest = Program::new();
    guest
        .load(0, GPIO)
        .0
        .extend([ldr_w2_gplev0, back_unless_gpio4]);
    let image = guest.image();
    let mut machine = Qemu::new(&image).buttons().launch().unwrap();
    machine.set_input(4, true).unwrap();
    let (mut uart, mut byte) = (machine.uart().unwrap(), [0]);
    uart.set_read_timeout(Some(TIMEOUT)).unwrap();
    uart.read_exact(&mut byte).unwrap();
    assert_eq!(&byte, b".");

    let trace = machine.take_trace().unwrap();
    drop(machine);
    assert_eq!(uart.read(&mut byte).unwrap(), 0);
    assert!(
        trace
            .map(Result::unwrap)
            .all(|event| !matches!(event.kind, EventKind::Gpio(_)))
    );
}

#[test]
fn the_uart_can_be_a_pseudo_terminal() {
    let image = Program::new().image();
    let machine = Qemu::new(&image).pty().launch().unwrap();
    assert!(machine.pty_path().is_some_and(Path::exists));
    assert!(events(machine).any(|event| event.kind == EventKind::Uart(b'.')));
}

#[test]
fn failures_name_their_cause() {
    let missing = Qemu::new("no-such-kernel8.img").launch().unwrap_err();
    assert!(
        matches!(missing, QemuError::Image { .. })
            && missing.to_string().contains("no-such-kernel8.img")
    );
    let elf = NamedTempFile::new().unwrap();
    std::fs::write(&elf, b"\x7FELF\x02").unwrap();
    let for_gdb = Qemu::new(&elf).launch().unwrap_err();
    assert!(for_gdb.to_string().contains("ELF file"), "{for_gdb}");
    let image = Program::new().image();
    let refused = Qemu::new(&image)
        .args(["-no-such-option"])
        .launch()
        .unwrap_err();
    assert!(
        refused
            .to_string()
            .contains("-no-such-option: invalid option"),
        "{refused}"
    );
}
