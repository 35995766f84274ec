//! Sizes, controllers, warm starts and backlights.

use barelcd_sim::{
    Backlight, BacklightPins, Circuit, Controller, DataPins, Drive, Geometry, PanelWiring,
    Simulator, Start,
};

use crate::host::{BitBanger, MS, US, running, sized};

#[test]
fn rows_two_and_three_continue_the_lines() {
    for (columns, starts) in [
        (16, [0x00, 0x40, 0x10, 0x50]),
        (20, [0x00, 0x40, 0x14, 0x54]),
    ] {
        let mut host = BitBanger::new(sized(columns, 4));
        for (start, digit) in starts.into_iter().zip(*b"0123") {
            host.send(&[0x80 | start]).write(&[digit]);
        }
        assert_eq!(host.rows(), ["0", "1", "2", "3"]);
    }
}

#[test]
fn the_ninth_cell_of_a_16x1() {
    let linear = Circuit {
        geometry: Geometry::linear(16).unwrap(),
        ..running()
    };
    for (circuit, row) in [(sized(16, 1), "        S"), (linear, "        L")] {
        assert_eq!(
            BitBanger::new(circuit)
                .send(&[0xC0])
                .write(b"S")
                .send(&[0x88])
                .write(b"L")
                .rows(),
            [row]
        );
    }
}

#[test]
fn sizes_that_cannot_be_addressed() {
    for (columns, rows) in [(0, 2), (16, 0), (81, 1), (41, 2), (41, 4), (8, 5)] {
        assert_eq!(Geometry::new(columns, rows), None, "{columns}x{rows}");
    }
}

#[test]
fn the_halves_of_a_40x4_are_separate_controllers() {
    let wiring = PanelWiring::Gpio {
        rs: 6,
        rw: None,
        e: 5,
        e2: Some(13),
        data: DataPins::Four([25, 24, 23, 22]),
    };
    let mut host = BitBanger::new(Circuit {
        wiring,
        ..sized(40, 4)
    });
    host.write(&[b'u', 0]).enable = "E2";
    assert_eq!(host.write(&[b'l', 0]).rows(), ["u⓪", "", "l⓪", ""]);
    assert_eq!(host.sim.screen().lower_half, None);

    host.send(&[0x40]).write(&[0x15]).send(&[0x85, 0x0E]).enable = "E";
    let screen = host.send(&[0x0D]).sim.screen();
    assert_eq!(
        (screen.pixels(0, 1)[0], screen.pixels(2, 1)[0]),
        (0x00, 0x15)
    );
    assert!(screen.cursor_at(0, 2).is_some() && screen.cursor_at(2, 5).is_some());
}

#[test]
fn a_clone_keeps_its_address_after_clear() {
    for (keeps_address_after_clear, row) in [(false, "X"), (true, "   X")] {
        let mut host = BitBanger::new(Circuit {
            keeps_address_after_clear,
            ..running()
        });
        assert_eq!(host.write(b"abc").send(&[0x01]).write(b"X").rows()[0], row);
    }
}

#[test]
fn only_a_vfd_takes_the_byte_after_a_function_set_as_brightness() {
    for (controller, row, brightness) in [(Controller::Vfd, "a", 2), (Controller::Hd44780, "②a", 0)]
    {
        let mut host = BitBanger::new(Circuit {
            controller,
            ..running()
        });
        assert_eq!(host.send(&[0x28]).write(&[2, b'a']).rows()[0], row);
        assert_eq!(host.sim.screen().brightness, brightness);
    }
}

#[test]
fn the_datasheets_start_up_works_from_all_18_warm_states() {
    assert_eq!(Start::warm_states().count(), 18);
    for start in Start::warm_states() {
        let mut host = BitBanger::new(Circuit { start, ..running() });
        assert_ne!(host.rows(), ["", ""]);
        assert_eq!(
            host.start().write(b"warm").rows(),
            ["warm", ""],
            "{start:?}"
        );
        assert_eq!(host.rules(), []);
    }
}

#[test]
fn the_popular_short_start_up_fails_where_its_first_nibble_completes_a_home() {
    let mut host = BitBanger::new(Circuit {
        start: Start::HalfByte(0),
        ..running()
    });
    host.nibble(3, 100 * US)
        .nibble(3, 5 * MS)
        .nibble(3, 100 * US)
        .nibble(2, 5 * MS);
    assert_ne!(host.rules(), []);
}

#[test]
fn five_zero_nibbles_resynchronise_an_oled_from_any_state() {
    for start in Start::warm_states().chain([Start::Cold]) {
        let mut host = BitBanger::new(Circuit {
            start,
            controller: Controller::Oled,
            ..running()
        });
        host.wait(40 * MS);
        for nibble in [0, 0, 0, 0, 0, 2] {
            host.nibble(nibble, if nibble == 2 { 6_200 } else { 53 } * US);
        }
        host.send(&[0x28, 0x17, 0x01, 0x06, 0x0C]).write(b"oled");
        assert_eq!(
            (host.rows(), host.rules()),
            (vec!["oled".to_owned(), String::new()], vec![]),
            "{start:?}"
        );
    }
}

#[test]
fn an_oled_is_dark_in_graphic_mode_or_without_power() {
    let mut host = BitBanger::new(Circuit {
        controller: Controller::Oled,
        ..running()
    });
    host.write(b"a");
    for (instruction, row) in [(0x13, ""), (0x1F, ""), (0x17, "a")] {
        assert_eq!(host.send(&[instruction]).rows()[0], row);
    }
}

#[test]
fn backlights_follow_their_pins() {
    let backlight = BacklightPins::One {
        pin: 18,
        active_low: false,
    };
    let mut sim = Simulator::with_circuit(Circuit {
        backlight,
        ..running()
    });
    assert_eq!(sim.screen().backlight(), Backlight::OFF);
    sim.set_pin(10, 18, Drive::High);
    assert_eq!(
        (sim.screen().backlight(), sim.last_change()),
        (Backlight::ON, 10)
    );

    let backlight = BacklightPins::Rgb {
        pins: [17, 27, 16],
        active_low: true,
    };
    let mut sim = Simulator::with_circuit(Circuit {
        backlight,
        ..running()
    });
    sim.set_pins(0, [(17, Drive::Low), (27, Drive::High), (16, Drive::High)]);
    assert_eq!(
        sim.screen().backlight(),
        Backlight {
            red: true,
            green: false,
            blue: false
        }
    );
}
