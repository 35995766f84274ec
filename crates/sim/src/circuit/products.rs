//! The wirings of commercial modules and of well-known tutorials.

use super::{BackpackPins, Circuit, DataPins, I2cChip, PanelWiring};
use crate::Charset;

const MJKDZ: BackpackPins = BackpackPins::new(6, 4, [0, 1, 2, 3]).with(Some(5), [7; 3], true);
const ADAFRUIT: BackpackPins = BackpackPins::new(1, 2, [3, 4, 5, 6]).with(None, [7; 3], false);
const PLATE: BackpackPins =
    BackpackPins::new(15, 13, [12, 11, 10, 9]).with(Some(14), [6, 7, 8], true);
const RPLCD: PanelWiring = PanelWiring::Gpio {
    rs: 22,
    rw: Some(24),
    e: 23,
    e2: None,
    data: DataPins::Four([9, 25, 11, 8]),
};

const fn aip31068(led_chip: u8) -> PanelWiring {
    PanelWiring::I2c {
        address: 0x3E,
        chip: I2cChip::Aip31068,
        led_chip: Some(led_chip),
        pins: super::I2cPins::I2C1,
    }
}

const PRODUCTS: &[(&str, PanelWiring)] = &[
    ("i2c", PanelWiring::pcf8574(0x27)),
    ("mjkdz", PanelWiring::i2c(0x20, I2cChip::Pcf8574(MJKDZ))),
    (
        "adafruit-i2c",
        PanelWiring::i2c(0x20, I2cChip::Mcp23008(ADAFRUIT)),
    ),
    (
        "adafruit-plate",
        PanelWiring::i2c(0x20, I2cChip::Mcp23017(PLATE)),
    ),
    ("grove", aip31068(0x62)),
    ("waveshare", aip31068(0x60)),
    ("dfrobot", aip31068(0x2D)),
    ("st7032", PanelWiring::i2c(0x3E, I2cChip::St7032)),
    ("us2066", PanelWiring::i2c(0x3C, I2cChip::Us2066)),
    ("rplcd", RPLCD),
    ("raspi-spy", PanelWiring::four_bit(7, 8, [25, 24, 23, 18])),
    ("adafruit", PanelWiring::four_bit(22, 17, [25, 24, 23, 18])),
    ("linux", PanelWiring::four_bit(20, 21, [6, 13, 19, 26])),
];

impl Circuit {
    /// The names that [`Self::product`] knows.
    pub fn products() -> impl Iterator<Item = &'static str> {
        PRODUCTS.iter().map(|product| product.0)
    }

    /// A cold 16x2 as it is sold, or as a well-known tutorial wires it.
    pub fn product(name: &str) -> Option<Self> {
        let &(_, wiring) = PRODUCTS.iter().find(|product| product.0 == name)?;
        let charset = match wiring.i2c_controller() {
            Some(I2cChip::St7032 | I2cChip::Us2066) => Charset::St7032_0D,
            _ => Charset::A00,
        };
        Some(Self {
            wiring,
            charset,
            ..Self::default()
        })
    }
}
