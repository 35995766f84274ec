//! The exact register writes on the default wiring: RS 6, E 5, DB4-DB7 25, 24, 23, 22.

use barelcd_sim::{Circuit, Model, Register};
use barelcd_tests::{Boot, Guest, MS, model, peripheral};

use crate::support::{history_of, is_for_the_led, record, writes};

const GPFSEL0: usize = 0x20_0000;
const E_PULSE: [&str; 2] = ["GPSET0 0x00000020", "GPCLR0 0x00000020"];

/// The writes that put a nibble on the lines. `nibble` has the form `RS:DB7..DB4`.
fn writes_for_nibble(nibble: &str) -> &'static [&'static str] {
    match nibble {
        "0:0000" => &["GPCLR0 0x03C00040"],
        "0:0001" => &["GPSET0 0x02000000", "GPCLR0 0x01C00040"],
        "0:0010" => &["GPSET0 0x01000000", "GPCLR0 0x02C00040"],
        "0:0011" => &["GPSET0 0x03000000", "GPCLR0 0x00C00040"],
        "0:0100" => &["GPSET0 0x00800000", "GPCLR0 0x03400040"],
        "0:0110" => &["GPSET0 0x01800000", "GPCLR0 0x02400040"],
        "0:1000" => &["GPSET0 0x00400000", "GPCLR0 0x03800040"],
        "0:1100" => &["GPSET0 0x00C00000", "GPCLR0 0x03000040"],
        "1:0000" => &["GPSET0 0x00000040", "GPCLR0 0x03C00000"],
        "1:0001" => &["GPSET0 0x02000040", "GPCLR0 0x01C00000"],
        "1:1011" => &["GPSET0 0x03400040", "GPCLR0 0x00800000"],
        "1:1110" => &["GPSET0 0x01C00040", "GPCLR0 0x02000000"],
        "1:1111" => &["GPSET0 0x03C00040"],
        _ => panic!("no expected writes are defined for {nibble}"),
    }
}

fn strobes(nibbles: &str) -> Vec<&'static str> {
    let strobe = |nibble| writes_for_nibble(nibble).iter().copied().chain(E_PULSE);
    nibbles.split_whitespace().flat_map(strobe).collect()
}

#[test]
fn gpio_setup_and_initialisation_by_instruction_match_the_datasheet() {
    let writes = writes(&record("", Circuit::default(), 100 * MS));
    let first = writes.iter().position(|write| write.starts_with("GPCLR"));
    let (uart, panel) = writes.split_at(first.unwrap());
    let is_for_uart = |write: &&String| {
        let pulls = match model() {
            Model::Pi4B => "GPIO+0xE4",
            _ => "GPPUD",
        };
        let registers = ["GPFSEL1", "GPFSEL3", pulls];
        registers.iter().any(|name| write.starts_with(name))
    };
    assert_eq!(uart.iter().find(|write| !is_for_uart(write)), None);

    // Each pin's level is set before it becomes an output, starting with E.
    let gpio_setup = [
        "GPCLR0 0x00000020",
        "GPFSEL0 0x00008000",
        "GPCLR0 0x03C00040",
        "GPFSEL0 0x00048000",
        "GPFSEL2 0x00008000",
        "GPFSEL2 0x00009000",
        "GPFSEL2 0x00009200",
        "GPFSEL2 0x00009240",
    ];
    let lcd_init = [
        strobes("0:0011 0:0011 0:0011 0:0010"),
        strobes("0:0010 0:1000"), // function set: 4-bit interface, 2 display lines
        strobes("0:0000 0:1000"), // display off
        strobes("0:0000 0:0001"), // clear
        strobes("0:0000 0:0110"), // entry mode: increment
        strobes("0:0000 0:1100"), // display on
    ];
    let wanted = [&gpio_setup[..], &lcd_init.concat()].concat();
    assert_eq!(panel[..wanted.len()], wanted);
}

#[test]
fn the_letter_n_is_0100_then_1110_with_rs_high() {
    let mut board = Guest::boot("lcd.text=A lcd.heal=off", Circuit::default());
    board.screen();
    let wanted = [
        "GPSET0 0x00800040",
        "GPCLR0 0x03400000",
        "GPSET0 0x00000020",
        "GPCLR0 0x00000020",
        "GPSET0 0x01C00040",
        "GPCLR0 0x02000000",
        "GPSET0 0x00000020",
        "GPCLR0 0x00000020",
    ];
    assert_eq!(writes(&history_of(&mut board, "write N")), wanted);
}

#[test]
fn a_glyph_is_loaded_into_cgram_and_the_address_set_again() {
    let mut board = Guest::boot("lcd.text=A lcd.heal=off", Circuit::default());
    board.screen();
    board.take_history();
    board.run("glyph 1 0E 1B 11 11 11 11 11 1F");
    board.show(r"write \x01");
    let wanted = [
        strobes("0:0100 0:1000"), // CGRAM address 0x08
        strobes("1:0000 1:1110"),
        strobes("1:0001 1:1011"),
        strobes("1:0001 1:0001").repeat(5),
        strobes("1:0001 1:1111"),
        strobes("0:1000 0:0001"), // DDRAM address 0x01
        strobes("1:0000 1:0001"),
    ];
    assert_eq!(writes(&board.take_history()), wanted.concat());
}

#[test]
fn other_pins_keep_their_functions_and_levels() {
    // Three bits per pin, so one octal digit. Every pin starts on ALT3.
    let before = [
        0o7777777777,
        0o7777777777,
        0o7777777777,
        0o7777777777,
        0o7777777777,
    ];
    // Outputs on 5, 6 and 22-25; the UART moved to 14 and 15 (ALT0) from 32 and 33.
    let after = [
        0o7771177777,
        0o7777447777,
        0o7777111177,
        0o7777770077,
        // A Pi 4's green LED is on 42.
        match model() {
            Model::Pi4B => 0o7777777177,
            _ => 0o7777777777,
        },
    ];
    let (mut board, mut debugger) = Boot::new("", Circuit::default()).halt();
    let registers = (peripheral(GPFSEL0)..).step_by(4).take(5);
    for (address, value) in registers.clone().zip(before) {
        debugger.set_register(address, value);
    }
    debugger.resume();
    board.wait_for_prompt();
    assert_eq!(board.show("msg Hello").text()[0], "Hello           ");

    let functions: Vec<_> = registers
        .map(|address| debugger.register(address))
        .collect();
    assert_eq!(functions, after);
    for write in board.take_history().gpio_writes() {
        match write.register {
            Register::Gpfsel(n) => {
                let changed_pins_mask = before[usize::from(n)] ^ after[usize::from(n)];
                let changed_pins_mask = (changed_pins_mask | changed_pins_mask >> 1) & 0o1111111111;
                assert_eq!(
                    write.value | (changed_pins_mask * 0b111),
                    0o7777777777,
                    "{write}"
                );
            }
            _ if is_for_the_led(&write) => {}
            Register::Gpset(n) | Register::Gpclr(n) => {
                assert_eq!((n, write.value & !0x03C0_0060), (0, 0), "{write}");
            }
            Register::Gppudclk(_) => assert_eq!(write.value & !0xC000, 0, "{write}"),
            Register::Gppud => {}
            // Only RX changes from its reset value: from pull-down to pull-up.
            Register::Other(0xE4) if model() == Model::Pi4B => assert_eq!(write.value, 0x6AA9_5555),
            Register::Other(_) => panic!("{write}"),
        }
    }
}

barelcd_tests::also_on_a_pi_4! {
    gpio_setup_and_initialisation_by_instruction_match_the_datasheet,
    the_letter_n_is_0100_then_1110_with_rs_high,
    a_glyph_is_loaded_into_cgram_and_the_address_set_again,
    other_pins_keep_their_functions_and_levels,
}
