//! The controllers. Each entry lists where it differs from the HD44780, by its own datasheet.

use super::{Adjustment, Family, Lines, Quirks, Repair};
use crate::queue::TransferQueue;
use crate::timing::{BusyTimes, TimingProfiles};
use crate::transfer::Width;
use crate::{Charset, init};

const HD44780: Quirks = Quirks {
    name: "hd44780",
    charset: Charset::A00,
    repair: Repair::Full,
    lines: Lines::Contiguous,
    power_on_millis: init::POWER_ON_MILLIS,
    settle_millis: 0,
    busy: TimingProfiles::HD44780,
    adjustment: None,
    reset_interface: |queue| queue.reset_interface(queue.function()),
    configure: |queue, _| queue.function_set(),
    character_mode: |_| {},
    is_extension: |_| false,
    extension_purpose: "",
};

impl Family {
    /// The HD44780 and its clones, such as the KS0066U, SPLC780D and ST7066U.
    pub const HD44780: Self = Self(&HD44780);

    /// A Noritake-style vacuum fluorescent display, which has a brightness setting.
    pub const VFD: Self = Self(&Quirks {
        name: "vfd",
        power_on_millis: 260,
        busy: TimingProfiles {
            fast: BusyTimes::new(37, 41, 2300),
            ..HD44780.busy
        },
        adjustment: Some(Adjustment::Brightness),
        // It takes the first data byte after a function set as its brightness, so one always follows.
        configure: |queue, brightness| {
            queue.function_set();
            queue.extended_data(brightness);
        },
        extension_purpose: "brightness",
        ..HD44780
    });

    /// A WS0010 character OLED.
    pub const WS0010: Self = Self(&Quirks {
        name: "oled",
        // Initializing one that is lit is reported to swap its rows.
        repair: Repair::Memory,
        // Its first line is 64 cells long.
        lines: Lines::Separate,
        power_on_millis: 500,
        // The datasheet times only Clear. Newhaven's support gives up to 600 us for the rest.
        busy: TimingProfiles {
            safe: BusyTimes::new(53, 61, 6200),
            fast: BusyTimes::new(37, 41, 6200),
            slow: BusyTimes::new(600, 600, 6200),
        },
        reset_interface: reset_ws0010_interface,
        configure: |queue, _| queue.instruction_to_all(ws0010_function(queue)),
        character_mode: |queue| queue.extended_instructions(&[0x17]),
        // These four are not shifts: they select graphics and power.
        is_extension: |byte| byte & 0xF3 == 0x13,
        extension_purpose: "character mode, power on",
        ..HD44780
    });

    /// The AiP31068 of Seeed's Grove modules, and of DFRobot's and Waveshare's.
    pub const AIP31068: Self = Self(&Quirks {
        name: "aip31068",
        // 39 and 43 us at 270 kHz, and the oscillator is rated down to 190 kHz.
        busy: TimingProfiles {
            safe: BusyTimes::new(56, 62, 4100),
            fast: BusyTimes::new(39, 43, 1530),
            ..HD44780.busy
        },
        ..HD44780
    });

    /// An ST7032 on 3.3 V, which makes the LCD's voltage and sets the contrast itself.
    pub const ST7032: Self = Self(&Quirks {
        name: "st7032",
        charset: Charset::ST7032_0D,
        settle_millis: 200,
        // 26.3 us and 1.08 ms at 380 kHz, and the oscillator is rated down to 350 kHz.
        busy: TimingProfiles {
            safe: BusyTimes::new(29, 29, 2000),
            fast: BusyTimes::new(27, 27, 1080),
            ..HD44780.busy
        },
        adjustment: Some(Adjustment::Contrast),
        configure: configure_st7032,
        extension_purpose: "bias, power and contrast",
        ..HD44780
    });

    /// A US2066 or SSD1311 character OLED. Its datasheet gives no busy times, so it gets the HD44780's.
    pub const US2066: Self = Self(&Quirks {
        name: "us2066",
        charset: Charset::US2066_C,
        lines: Lines::OnePerRow,
        adjustment: Some(Adjustment::Contrast),
        // Leaves the OLED command set. The first may be taken as the value of a command before it.
        reset_interface: |queue| queue.extended_instructions(&[0x78, 0x78]),
        configure: configure_us2066,
        extension_purpose: "drive, ROM and contrast",
        ..HD44780
    });
}

/// Bit 1 of the function set selects its English and Russian table in place of the Japanese.
fn ws0010_function(queue: &TransferQueue) -> u8 {
    queue.function() | u8::from(queue.variant.charset.name() == "cyrillic") << 1
}

/// Bit 0 of the function set opens a second table, in place of the shifts and the CGRAM address.
fn configure_st7032(queue: &mut TransferQueue, percent: u8) {
    let contrast = ((u16::from(percent) * 63 + 50) / 100) as u8;
    queue.extended_instructions(&[
        queue.function() | 0x01,
        // 1/5 bias, and the oscillator as at power-on.
        0x14,
        0x70 | contrast & 0x0F,
        // The booster, which 3.3 V needs, and the rest of the contrast.
        0x54 | contrast >> 4,
        // The follower, with a gain of 2.
        0x6C,
    ]);
    queue.function_set();
}

/// Bit 1 of the function set opens the extended commands, and there 0x79 opens the OLED's own.
fn configure_us2066(queue: &mut TransferQueue, percent: u8) {
    let contrast = (u16::from(percent) * 255 / 100) as u8;
    let segments = if queue.variant.has_sequential_segments {
        0x00
    } else {
        0x10
    };
    let has_four_lines = queue.geometry.rows() > 2;
    // The regulator as at power-on, which suits either supply.
    queue.extended_instructions(&[queue.function() | 0x02, 0x71]);
    queue.extended_data(0x5C);
    // ROM C, with eight glyphs.
    queue.extended_instructions(&[0x72]);
    queue.extended_data(0x08);
    // The lines, the way round that they are wired, and no scrolling by dots.
    queue.extended_instructions(&[0x08 | u8::from(has_four_lines), 0x06, 0x80]);
    // Newhaven's clock, segment order, VSL, phases and VCOMH; then no fading, and the contrast.
    queue.extended_instructions(&[
        0x79, 0xD5, 0x70, 0xDA, segments, 0xDC, 0x00, 0xD9, 0xF1, 0xDB, 0x40,
    ]);
    queue.extended_instructions(&[0x23, 0x00, 0x81, contrast, 0x78]);
    queue.function_set();
}

/// After five zeros a WS0010 takes the next nibble as a low one, so the 2 completes a Return Home.
fn reset_ws0010_interface(queue: &mut TransferQueue) {
    if queue.width == Width::Eight {
        return queue.reset_interface(ws0010_function(queue));
    }
    for _ in 0..5 {
        queue.pulse(0x00, queue.busy.instruction);
    }
    queue.pulse(0x20, queue.busy.clear);
}
