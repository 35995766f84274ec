//! The write-through driver, checked at the pins of a simulated panel.

use std::fmt::Write;

use barelcd::bus::{MixedPins, Parallel, Pcf8574, Pixi};
use barelcd::{DelayClock, Direct, DirectError, DrawError, Geometry, Glyph, Position, Timing};
use barelcd_sim::{Circuit, DataPins, PanelWiring, Speed, Start};
use embedded_hal::digital::{ErrorType, OutputPin};

use crate::buses::CoarseTimer;
use crate::rig::{I2cRecorder, SimPanel, wide};

/// A pin with a type of its own, as most HALs have.
struct Gpio<const N: u8>(crate::rig::Pin);

impl<const N: u8> ErrorType for Gpio<N> {
    type Error = std::convert::Infallible;
}

impl<const N: u8> OutputPin for Gpio<N> {
    fn set_low(&mut self) -> Result<(), Self::Error> {
        self.0.set_low()
    }

    fn set_high(&mut self) -> Result<(), Self::Error> {
        self.0.set_high()
    }
}

fn gpio<const N: u8>(panel: &SimPanel) -> Gpio<N> {
    Gpio(panel.pin(N))
}

fn on_pins(
    panel: &SimPanel,
    geometry: Geometry,
) -> Direct<impl barelcd::bus::Bus<Error = std::convert::Infallible> + use<>, SimPanel> {
    let mut lcd = Direct::new(Parallel::new(panel.pins()), panel.clone(), geometry);
    lcd.start().unwrap();
    lcd
}

#[track_caller]
fn assert_shows(panel: &SimPanel, rows: &[&str]) {
    let text = panel.sim().screen().text();
    let trimmed: Vec<_> = text.iter().map(|row| row.trim_end()).collect();
    assert_eq!(trimmed, rows);
    assert_eq!(panel.sim().take_violations(), []);
}

#[test]
fn it_starts_from_every_state_on_pins_of_different_types() {
    for (timing, speed) in [
        (Timing::Fast, Speed::Fast),
        (Timing::Safe, Speed::Safe),
        (Timing::Slow, Speed::Slow),
    ] {
        for start in Start::warm_states().chain([Start::Cold]) {
            let p = &SimPanel::new(Circuit {
                start,
                speed,
                ..Circuit::default()
            });
            let bus = Parallel::new(MixedPins {
                e: gpio::<5>(p),
                rs: gpio::<6>(p),
                data: (gpio::<25>(p), gpio::<24>(p), gpio::<23>(p), gpio::<22>(p)),
            });
            let mut lcd = Direct::new(bus, p.clone(), Geometry::default()).with_timing(timing);
            lcd.start().unwrap();
            lcd.write_codes(b"21\xDFC").unwrap();
            lcd.move_to(Position::new(1, 2)).unwrap();
            writeln!(lcd, "{}é", 42).unwrap();
            assert_shows(p, &["21°C", "  42??"]);
        }
    }
}

#[test]
fn on_eight_lines_a_byte_is_one_strobe() {
    let data = DataPins::Eight([16, 17, 18, 19, 25, 24, 23, 22]);
    let wiring = PanelWiring::Gpio {
        rs: 6,
        rw: None,
        e: 5,
        e2: None,
        data,
    };
    let panel = SimPanel::new(Circuit {
        wiring,
        ..Circuit::default()
    });
    let (e, rs) = (panel.pin(5), panel.pin(6));
    let data: (_, _, _, _, _, _, _, _) = [16, 17, 18, 19, 25, 24, 23, 22]
        .map(|n| panel.pin(n))
        .into();
    let bus = Parallel::new(MixedPins { rs, e, data });
    let mut lcd = Direct::new(bus, panel.clone(), Geometry::default());
    lcd.start().unwrap();
    let before = panel.sim().strobes();
    lcd.write_codes(b"Hi").unwrap();
    assert_shows(&panel, &["Hi", ""]);
    assert_eq!(panel.sim().strobes() - before, 2);
}

#[test]
fn start_up_is_figure_24_of_the_datasheet() {
    let bus = Pcf8574::new(I2cRecorder::default(), 0x27);
    let mut lcd = Direct::new(bus, SimPanel::new(Circuit::default()), Geometry::default());
    lcd.start().unwrap();
    let writes = lcd.release().0.release().writes;
    assert_eq!(writes[0], [0x27, 0x08], "E goes low and the backlight on");
    let outputs = writes.iter().flat_map(|write| &write[1..]);
    let nibbles: Vec<_> = outputs
        .filter(|&pins| pins & 0x04 != 0)
        .map(|pins| pins >> 4)
        .collect();
    assert_eq!(nibbles, [3, 3, 3, 2, 2, 8, 0, 8, 0, 1, 0, 6, 0, 0xC]);
}

#[test]
fn both_halves_of_a_40x4_get_their_text_and_the_glyphs() {
    let (module, setup) = wide();
    let panel = SimPanel::new(setup);
    let mut lcd = on_pins(&panel, module.geometry);
    let rows = [1, 2, 3, 4, 5, 6, 7, 8];
    lcd.define_glyph(7, Glyph::new(rows)).unwrap();
    lcd.data(7).unwrap();
    lcd.move_to(Position::new(3, 39)).unwrap();
    lcd.data(7).unwrap();
    let frame = panel.sim().screen();
    assert_eq!([frame.pixels(0, 0), frame.pixels(3, 39)], [rows; 2]);
    lcd.clear().unwrap();
    lcd.write_codes(b"top").unwrap();
    lcd.move_to(Position::new(2, 1)).unwrap();
    lcd.write_codes(b"low").unwrap();
    assert_shows(&panel, &["top", "", " low", ""]);
}

#[test]
fn an_argument_out_of_range_is_refused_and_sends_nothing() {
    let panel = SimPanel::new(Circuit::default());
    let mut lcd = on_pins(&panel, Geometry::default());
    let strobes = panel.sim().strobes();
    let refused = |error| Err(DirectError::Draw(error));
    assert_eq!(
        lcd.move_to(Position::new(2, 0)),
        refused(DrawError::NoSuchRow { last: 1 })
    );
    assert_eq!(
        lcd.move_to(Position::new(0, 16)),
        refused(DrawError::NoSuchColumn { last: 15 })
    );
    assert_eq!(
        lcd.define_glyph(8, Glyph::default()),
        refused(DrawError::NoSuchSlot)
    );
    assert_eq!(panel.sim().strobes(), strobes);
}

#[test]
fn a_delay_that_rounds_down_works_inside_a_delay_clock() {
    let panel = SimPanel::new(Circuit::default());
    let delay = DelayClock::new(CoarseTimer(panel.clone()));
    let mut lcd = Direct::new(Parallel::new(panel.pins()), delay, Geometry::default());
    lcd.start().unwrap();
    lcd.write_codes(b"nRF").unwrap();
    assert_shows(&panel, &["nRF", ""]);
}

#[test]
fn it_waits_for_a_pixi_s_greeting_and_fifo() {
    let wiring = PanelWiring::pixi(false);
    let panel = SimPanel::new(Circuit {
        wiring,
        ..Circuit::default()
    });
    let Ok(bus) = Pixi::new(panel.clone(), false);
    let mut lcd = Direct::new(bus, panel.clone(), Geometry::default());
    lcd.start().unwrap();
    for _ in 0..30 {
        lcd.move_to(Position::new(1, 0)).unwrap();
        lcd.write_codes(b"PiXi").unwrap();
    }
    assert_shows(&panel, &["", "PiXi"]);
}
