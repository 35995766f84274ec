//! A lab exercise: drive an HD44780 with nothing but GPIO and a timer, and write a name.
//!
//! Run it with `make run PROGRAM=lab`. Then shorten a wait and run it again: the simulator names the
//! rule that was broken. Figure numbers are those of Hitachi's HD44780U datasheet.

use barelcd_kernel::gpio::Output;
use barelcd_kernel::timer::{delay_ns, delay_us};

const NAME: &str = "Ada Lovelace";

// The waits suit the slowest panel: a 3.3 V supply, and an oscillator of 190 kHz.
const POWER_ON_US: u32 = 50_000;
/// RS is steady for this long before E rises (figure 25).
const SETUP_NS: u32 = 60;
const E_HIGH_NS: u32 = 460;
/// With the two above, this makes a cycle of at least 1200 ns.
const E_LOW_NS: u32 = 700;
/// Most instructions, and a character, keep the controller busy for this long.
const BUSY_US: u32 = 60;
const CLEAR_US: u32 = 4_100;

// The levels of RS.
const INSTRUCTION: bool = false;
const DATA: bool = true;

/// R/W is wired to ground, so the panel is never read.
struct Lcd {
    e: Output,
    rs: Output,
    /// DB4 to DB7.
    data: [Output; 4],
}

pub fn main() {
    // The default wiring. E comes first: it is pulled up at reset, and its fall is a write.
    let mut lcd = Lcd {
        e: Output::new(5),
        rs: Output::new(6),
        data: [
            Output::new(25),
            Output::new(24),
            Output::new(23),
            Output::new(22),
        ],
    };
    lcd_init(&mut lcd);
    for character in NAME.bytes() {
        lcd_byte(&mut lcd, DATA, character);
    }
}

/// Initialisation by instruction, for a 4-bit interface (figure 24).
fn lcd_init(lcd: &mut Lcd) {
    delay_us(POWER_ON_US);
    // Three times "8-bit interface" ends in 8-bit mode, whichever state the controller was in.
    for wait_us in [4_100, 150, BUSY_US] {
        lcd_nibble(lcd, INSTRUCTION, 0x3);
        delay_us(wait_us);
    }
    // "4-bit interface". From here on, each byte is two nibbles.
    lcd_nibble(lcd, INSTRUCTION, 0x2);
    delay_us(BUSY_US);

    lcd_byte(lcd, INSTRUCTION, 0x28); // Function set: 4 bits, 2 lines, 5x8 dots.
    lcd_byte(lcd, INSTRUCTION, 0x08); // Display off.
    lcd_byte(lcd, INSTRUCTION, 0x01); // Clear.
    delay_us(CLEAR_US);
    lcd_byte(lcd, INSTRUCTION, 0x06); // Entry mode: the cursor moves right.
    lcd_byte(lcd, INSTRUCTION, 0x0C); // Display on, no cursor.
}

/// Sends the high nibble and then the low one, and waits until the controller is ready.
fn lcd_byte(lcd: &mut Lcd, rs: bool, byte: u8) {
    lcd_nibble(lcd, rs, byte >> 4);
    lcd_nibble(lcd, rs, byte & 0x0F);
    delay_us(BUSY_US);
}

/// The controller reads the lines when E falls.
fn lcd_nibble(lcd: &mut Lcd, rs: bool, nibble: u8) {
    lcd.rs.set(rs);
    for (bit, line) in lcd.data.iter_mut().enumerate() {
        line.set(nibble >> bit & 1 == 1);
    }
    delay_ns(SETUP_NS);
    lcd.e.set(true);
    delay_ns(E_HIGH_NS);
    lcd.e.set(false);
    delay_ns(E_LOW_NS);
}
