//! The other crates, on four lines with R/W grounded, started as their documentation shows.
//!
//! They block, so their bus time is the time spent in their calls. None is made to call Clear,
//! which would be slower than writing over the old screen.

use barelcd_sim::Pixels;
use hd44780_driver::HD44780;
use hd44780_driver::bus::FourBitBus;

use super::Driver;
use crate::MICROSECOND;
use crate::panels::{DATA, E, PanelPair, Pin, RS};
use crate::workloads::{BLANK, MARQUEE, Picture, Workload};

const PINS_CANNOT_FAIL: &str = "the simulated pins cannot fail";

/// What the three have in common.
pub(super) trait Peer {
    fn move_to(&mut self, row: u8, column: u8);
    fn put(&mut self, code: u8);
    fn define(&mut self, slot: u8, glyph: Pixels);
}

pub(super) struct Hd44780Driver {
    lcd: HD44780<FourBitBus<Pin, Pin, Pin, Pin, Pin, Pin>>,
    delay: PanelPair,
    columns: u8,
}

pub(super) fn hd44780_driver(panels: &PanelPair, workload: &Workload) -> Hd44780Driver {
    use hd44780_driver::{Cursor, CursorBlink, Display, DisplayMode};
    let [rs, e] = [RS, E].map(|gpio| panels.pin(gpio));
    let [d4, d5, d6, d7] = DATA.map(|gpio| panels.pin(gpio));
    let mut delay = panels.clone();
    let mut lcd = HD44780::new_4bit(rs, e, d4, d5, d6, d7, &mut delay).expect(PINS_CANNOT_FAIL);
    let mode = DisplayMode {
        display: Display::On,
        cursor_visibility: Cursor::Invisible,
        cursor_blink: CursorBlink::Off,
    };
    lcd.reset(&mut delay)
        .and_then(|()| lcd.clear(&mut delay))
        .and_then(|()| lcd.set_display_mode(mode, &mut delay))
        .expect(PINS_CANNOT_FAIL);
    Hd44780Driver {
        lcd,
        delay,
        columns: workload.columns as u8,
    }
}

impl Peer for Hd44780Driver {
    fn move_to(&mut self, row: u8, column: u8) {
        let address = row % 2 * 0x40 + row / 2 * self.columns + column;
        (self.lcd.set_cursor_pos(address, &mut self.delay)).expect(PINS_CANNOT_FAIL);
    }

    fn put(&mut self, code: u8) {
        (self.lcd.write_byte(code, &mut self.delay)).expect(PINS_CANNOT_FAIL);
    }

    fn define(&mut self, _slot: u8, _glyph: Pixels) {
        unreachable!("hd44780-driver is given no workload with glyphs");
    }
}

impl lcd::Hardware for PanelPair {
    fn rs(&mut self, high: bool) {
        self.write([(RS, high)]);
    }

    fn enable(&mut self, high: bool) {
        self.write([(E, high)]);
    }

    fn data(&mut self, nibble: u8) {
        self.write((0..4).map(|bit| (DATA[bit], nibble >> bit & 1 == 1)));
    }

    /// Its documentation asks a fast processor to wait for RS's set-up time here.
    fn wait_address(&mut self) {
        self.wait(60);
    }
}

impl lcd::Delay for PanelPair {
    fn delay_us(&mut self, micros: u32) {
        self.wait(u64::from(micros) * MICROSECOND);
    }
}

pub(super) fn lcd(panels: &PanelPair) -> lcd::Display<PanelPair> {
    use lcd::{DisplayBlink, DisplayCursor, DisplayMode, FunctionDots, FunctionLine};
    let mut lcd = lcd::Display::new(panels.clone());
    lcd.init(FunctionLine::Line2, FunctionDots::Dots5x8);
    lcd.display(
        DisplayMode::DisplayOn,
        DisplayCursor::CursorOff,
        DisplayBlink::BlinkOff,
    );
    lcd
}

impl Peer for lcd::Display<PanelPair> {
    fn move_to(&mut self, row: u8, column: u8) {
        self.position(column, row);
    }

    fn put(&mut self, code: u8) {
        self.write(code);
    }

    fn define(&mut self, slot: u8, glyph: Pixels) {
        self.upload_character(slot, glyph);
    }
}

pub(super) fn ag_lcd(
    panels: &PanelPair,
    workload: &Workload,
) -> ag_lcd::LcdDisplay<Pin, PanelPair> {
    let [d4, d5, d6, d7] = DATA.map(|gpio| panels.pin(gpio));
    ag_lcd::LcdDisplay::new(panels.pin(RS), panels.pin(E), panels.clone())
        .with_half_bus(d4, d5, d6, d7)
        .with_cols(workload.columns as u8)
        .with_lines(match workload.rows {
            4 => ag_lcd::Lines::FourLines,
            _ => ag_lcd::Lines::TwoLines,
        })
        .build()
}

impl Peer for ag_lcd::LcdDisplay<Pin, PanelPair> {
    fn move_to(&mut self, row: u8, column: u8) {
        self.set_position(column, row);
    }

    fn put(&mut self, code: u8) {
        self.write(code);
    }

    fn define(&mut self, slot: u8, glyph: Pixels) {
        self.set_character(slot, glyph);
    }
}

/// The plain way: the glyphs once, then an address and the text for each row of each screen.
pub(super) struct WholeScreens<P> {
    panels: PanelPair,
    peer: P,
    unsent_glyphs: Vec<Pixels>,
}

impl<P: Peer> WholeScreens<P> {
    pub fn new(panels: &PanelPair, peer: P, workload: &Workload) -> Self {
        Self {
            panels: panels.clone(),
            peer,
            unsent_glyphs: workload.glyphs.clone(),
        }
    }

    fn send(&mut self, picture: &Picture, mut is_needed: impl FnMut(u8, u8, u8) -> bool) -> u64 {
        let start = self.panels.now();
        for (slot, glyph) in (0..).zip(self.unsent_glyphs.drain(..)) {
            self.peer.define(slot, glyph);
        }
        for (row, codes) in (0..).zip(&picture.rows) {
            let mut cursor = None;
            for (column, &code) in (0..).zip(codes) {
                if is_needed(row, column, code) {
                    if cursor.replace(column + 1) != Some(column) {
                        self.peer.move_to(row, column);
                    }
                    self.peer.put(code);
                }
            }
        }
        self.panels.now() - start
    }
}

impl<P: Peer> Driver for WholeScreens<P> {
    fn show(&mut self, picture: &Picture) -> u64 {
        self.send(picture, |_, _, _| true)
    }
}

/// A tuned program, which keeps a copy of the screen and sends only the cells that differ.
pub(super) struct ChangedCells<P> {
    sender: WholeScreens<P>,
    shown: Vec<Vec<u8>>,
}

impl<P: Peer> ChangedCells<P> {
    pub fn new(panels: &PanelPair, peer: P, workload: &Workload) -> Self {
        Self {
            sender: WholeScreens::new(panels, peer, workload),
            shown: vec![vec![BLANK; workload.columns]; workload.rows],
        }
    }
}

impl<P: Peer> Driver for ChangedCells<P> {
    fn show(&mut self, picture: &Picture) -> u64 {
        self.sender.send(picture, |row, column, code| {
            let cell = &mut self.shown[usize::from(row)][usize::from(column)];
            std::mem::replace(cell, code) != code
        })
    }
}

/// A tuned marquee, which writes its text once and then takes one instruction a step.
pub(super) struct PanelShift {
    panels: PanelPair,
    lcd: lcd::Display<PanelPair>,
    is_loaded: bool,
}

impl PanelShift {
    pub fn new(panels: &PanelPair) -> Self {
        Self {
            panels: panels.clone(),
            lcd: lcd(panels),
            is_loaded: false,
        }
    }
}

impl Driver for PanelShift {
    fn show(&mut self, _picture: &Picture) -> u64 {
        let start = self.panels.now();
        if std::mem::replace(&mut self.is_loaded, true) {
            self.lcd.scroll(lcd::Direction::Left);
        } else {
            self.lcd.move_to(0, 0);
            MARQUEE.iter().for_each(|&code| self.lcd.put(code));
        }
        self.panels.now() - start
    }
}
