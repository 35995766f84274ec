//! Tests of the released field `Settings::panel`.

#![allow(deprecated)]

use barelcd::{Controller, Geometry, Rom, Timing};

use super::*;

#[test]
fn assigning_to_the_released_panel_field_changes_the_module() {
    let mut settings = clean("lcd.rom=cyrillic");
    settings.panel.geometry = Geometry::new(20, 4).unwrap();
    settings.panel.timing = Timing::Slow;
    settings.panel.controller = Controller::Oled;
    let wanted = clean("lcd.rom=cyrillic lcd.size=20x4 lcd.timing=slow lcd.controller=oled");
    assert_eq!(settings.hardware(), wanted.hardware());
    assert_eq!(settings.to_string(), wanted.to_string());

    let mut settings = clean("lcd.wiring=grove");
    (settings.panel.rom, settings.panel.controller) = (Rom::A02, Controller::Vfd);
    assert_eq!(
        settings.module(),
        clean("lcd.wiring=grove lcd.rom=a02").module()
    );
}
