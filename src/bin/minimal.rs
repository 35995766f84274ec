//! The whole job on one page: start a 16x2 panel in 4-bit mode on the default wiring, and cycle
//! two demos. Run it with `make run PROGRAM=minimal`.

use barelcd::bus::{Parallel, Pins};
use barelcd::{Direct, DirectError, Geometry, Glyph, Position};
use barelcd_kernel::gpio::Output;
use barelcd_kernel::timer::{Delay, delay_ms};

type Lcd = Direct<Parallel<Pins<Output, 4>>, Delay>;
/// GPIO cannot fail, so the only error is a position or a glyph slot that does not exist.
type Result = core::result::Result<(), DirectError<core::convert::Infallible>>;

const COLUMNS: u8 = 16;
const BATTERY_LEVELS: u8 = 7;

pub fn main() {
    let pins = Pins {
        // E comes first: it is pulled up at reset, and its fall is a write.
        e: Output::new(5),
        e2: None,
        rs: Output::new(6),
        // DB4 to DB7. Four data lines make it a 4-bit bus.
        data: [
            Output::new(25),
            Output::new(24),
            Output::new(23),
            Output::new(22),
        ],
    };
    let mut lcd = Direct::new(Parallel::new(pins), Delay, Geometry::default());
    let Ok(()) = lcd.start();
    while charset(&mut lcd).is_ok() && battery(&mut lcd).is_ok() {}
}

/// Shows the character ROM, two rows at a time.
fn charset(lcd: &mut Lcd) -> Result {
    title(lcd, b"Charset")?;
    delay_ms(1000);
    // Codes below 0x20 and from 0x80 to 0x9F are blank in most ROMs.
    for first_code in [0x20, 0x40, 0x60, 0xA0, 0xC0, 0xE0] {
        lcd.clear()?;
        for cell in 0..2 * COLUMNS {
            lcd.move_to(Position::new(cell / COLUMNS, cell % COLUMNS))?;
            lcd.data(first_code + cell)?;
            delay_ms(30);
        }
        delay_ms(1000);
    }
    Ok(())
}

/// Charges a battery, drawn with custom glyphs.
fn battery(lcd: &mut Lcd) -> Result {
    title(lcd, b"Battery")?;
    for level in 0..BATTERY_LEVELS {
        lcd.define_glyph(level, battery_glyph(level))?;
    }
    for _ in 0..4 {
        for level in 0..BATTERY_LEVELS {
            lcd.move_to(Position::new(0, 8))?;
            // Codes 0 to 7 show the glyphs.
            lcd.data(level)?;
            delay_ms(100);
        }
        delay_ms(1000);
    }
    Ok(())
}

/// Eight rows of five dots: an outline, with the lowest `level` rows inside it filled.
fn battery_glyph(level: u8) -> Glyph {
    let mut rows = [0x0E, 0x1B, 0x11, 0x11, 0x11, 0x11, 0x11, 0x1F];
    for row in rows.iter_mut().rev().take(1 + usize::from(level)) {
        *row = 0x1F;
    }
    Glyph::new(rows)
}

fn title(lcd: &mut Lcd, text: &[u8]) -> Result {
    lcd.clear()?;
    Ok(lcd.write_codes(text)?)
}
