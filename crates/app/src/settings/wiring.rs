//! The GPIO pins that the panel, the backlight and the buttons use.

/// GPIO numbers, in the order they were given.
pub type GpioList = heapless::Vec<u8, 8>;

pub(super) const UART_PINS: [u8; 2] = [14, 15];
pub(crate) const I2C_SDA: u8 = 2;
pub(crate) const I2C_SCL: u8 = 3;
pub(crate) const SPI_CE0: u8 = 8;
pub(crate) const SPI_MISO: u8 = 9;
pub(crate) const SPI_MOSI: u8 = 10;
pub(crate) const SPI_SCLK: u8 = 11;

/// How the panel, its backlight and the buttons are connected.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Wiring {
    /// How the panel is connected.
    pub connection: Connection,
    /// No pin, one pin, or red, green and blue.
    pub backlight: GpioList,
    /// Whether a low level lights the backlight.
    pub backlight_is_active_low: bool,
    /// Up to four buttons to ground.
    pub buttons: GpioList,
}

/// How the panel is connected.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Connection {
    /// Straight from GPIO.
    Parallel(ParallelPins),
    /// Through a PiXi's FPGA, on the pins of SPI0.
    Pixi {
        /// Whether the FPGA swaps odd and even pins.
        swap: bool,
    },
    /// On I2C. [`Hardware`](super::Hardware) tells what is there.
    I2c {
        /// The 7-bit address, or `None` to try the usual ones.
        address: Option<u8>,
    },
}

/// The GPIO numbers of a directly wired panel.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParallelPins {
    /// Register select.
    pub rs: u8,
    /// Enable.
    pub e: u8,
    /// Enable of the lower half, on a panel with two controllers.
    pub e2: Option<u8>,
    /// DB4 to DB7, or DB0 to DB7.
    pub data: GpioList,
}

/// What a pin is used for. Each role is assigned by one key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Rs,
    Rw,
    E,
    E2,
    Data,
    Sda,
    Scl,
    Backlight,
    Buttons,
    /// A line of I2C or SPI, on its usual pin.
    Bus,
}

impl Role {
    pub fn key(self) -> &'static str {
        match self {
            Self::Rs => "rs",
            Self::Rw => "rw",
            Self::E => "e",
            Self::E2 => "e2",
            Self::Data => "data",
            Self::Sda => "sda",
            Self::Scl => "scl",
            Self::Backlight => "backlight",
            Self::Buttons => "buttons",
            Self::Bus => "wiring",
        }
    }
}
