//! The hardware that several topics use, and short ways to look at it.

use barelcd_sim::{
    Charset, Circuit, Controller, DataPins, GpioWrite, Meaning, Model, PanelWiring, Pixels,
    Register, Speed, VisibleScreen,
};
use barelcd_tests::{Boot, Guest, History, model, panel};

pub const EIGHT_BIT: &str = "lcd.data=16,17,18,19,25,24,23,22";
pub const HEART: Pixels = [0x00, 0x0A, 0x1F, 0x1F, 0x0E, 0x04, 0x00, 0x00];
pub const HEART_ROWS: &str = "00 0A 1F 1F 0E 04 00 00";

/// From empty to full.
pub const BATTERIES: [Pixels; 7] = [
    [0x0E, 0x1B, 0x11, 0x11, 0x11, 0x11, 0x11, 0x1F],
    [0x0E, 0x1B, 0x11, 0x11, 0x11, 0x11, 0x1F, 0x1F],
    [0x0E, 0x1B, 0x11, 0x11, 0x11, 0x1F, 0x1F, 0x1F],
    [0x0E, 0x1B, 0x11, 0x11, 0x1F, 0x1F, 0x1F, 0x1F],
    [0x0E, 0x1B, 0x11, 0x1F, 0x1F, 0x1F, 0x1F, 0x1F],
    [0x0E, 0x1B, 0x1F, 0x1F, 0x1F, 0x1F, 0x1F, 0x1F],
    [0x0E, 0x1F, 0x1F, 0x1F, 0x1F, 0x1F, 0x1F, 0x1F],
];

pub fn wired(wiring: PanelWiring) -> Circuit {
    Circuit {
        wiring,
        ..Circuit::default()
    }
}

pub fn direct(rs: u8, e: u8, data: DataPins) -> PanelWiring {
    let e2 = None;
    PanelWiring::Gpio {
        rs,
        rw: None,
        e,
        e2,
        data,
    }
}

/// Wired as [`EIGHT_BIT`] says.
pub fn eight_bit() -> Circuit {
    let data = DataPins::Eight([16, 17, 18, 19, 25, 24, 23, 22]);
    wired(direct(6, 5, data))
}

pub fn mypishop() -> Circuit {
    Circuit {
        wiring: direct(7, 8, DataPins::Four([17, 18, 27, 22])),
        ..panel(20, 4)
    }
}

pub fn pixi(swapped: bool) -> Circuit {
    wired(PanelWiring::pixi(swapped))
}

pub fn backpack(address: u8) -> Circuit {
    wired(PanelWiring::pcf8574(address))
}

pub fn two_controllers(columns: usize, e2: u8) -> Circuit {
    Circuit {
        wiring: PanelWiring::Gpio {
            rs: 6,
            rw: None,
            e: 5,
            e2: Some(e2),
            data: DataPins::Four([25, 24, 23, 22]),
        },
        ..panel(columns, 4)
    }
}

pub fn with_controller(controller: Controller, circuit: Circuit) -> Circuit {
    Circuit {
        controller,
        ..circuit
    }
}

pub fn with_speed(speed: Speed, circuit: Circuit) -> Circuit {
    Circuit { speed, ..circuit }
}

pub fn with_a02(circuit: Circuit) -> Circuit {
    Circuit {
        charset: Charset::A02,
        ..circuit
    }
}

/// The run from power-on to at least `end`, with no input. It is the same every time.
#[track_caller]
pub fn record(settings: &str, circuit: Circuit, end: u64) -> History {
    let mut board = Boot::new(settings, circuit).skip_idle_time().launch();
    board.run_until(end);
    board.take_history()
}

/// What a command causes, up to when the panel shows it.
#[track_caller]
pub fn history_of(board: &mut Guest, command: &str) -> History {
    board.take_history();
    board.show(command);
    board.take_history()
}

/// Each row's text, without trailing spaces.
pub fn rows(screen: &VisibleScreen) -> Vec<String> {
    let text = screen.text();
    text.iter().map(|row| row.trim_end().to_owned()).collect()
}

/// The row and column of the visible cursor.
pub fn cursor(screen: &VisibleScreen) -> Option<(usize, usize)> {
    screen.cursor.map(|cursor| (cursor.row, cursor.column))
}

/// Each character written, as its controller, address and code.
pub fn characters(history: &History) -> Vec<(usize, u8, u8)> {
    let transfers = history.transfers().into_iter();
    transfers
        .filter_map(|transfer| match transfer.meaning {
            Meaning::Character { address, code, .. } => Some((transfer.controller, address, code)),
            _ => None,
        })
        .collect()
}

/// A Pi 4's green LED is on GPIO42.
pub fn is_for_the_led(write: &GpioWrite) -> bool {
    let is_its_level = matches!(write.register, Register::Gpset(1) | Register::Gpclr(1));
    model() == Model::Pi4B
        && (is_its_level && write.value == 1 << 10 || write.register == Register::Gpfsel(4))
}

/// Each GPIO write but the green LED's, as in `GPSET0 0x00000020`.
pub fn writes(history: &History) -> Vec<String> {
    let writes = history.gpio_writes().into_iter();
    let writes = writes.filter(|write| !is_for_the_led(write));
    writes.map(|write| write.to_string()).collect()
}

#[track_caller]
pub fn assert_near(measured: u64, wanted: u64, tolerance: u64) {
    assert!(
        measured.abs_diff(wanted) <= tolerance,
        "{measured} ns is not within {tolerance} ns of {wanted} ns"
    );
}
