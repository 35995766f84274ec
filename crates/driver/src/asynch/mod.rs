//! The driver on embedded-hal-async. It has the same [`Screen`](crate::Screen), and plans what to
//! send as the blocking one does.
//!
//! ```
//! use barelcd::Module;
//! use barelcd::asynch::AsyncLcd;
//! use barelcd::bus::Pcf8574;
//! use embedded_hal_async::{delay::DelayNs, i2c::I2c};
//!
//! async fn show<I: I2c>(i2c: I, delay: impl DelayNs) -> Result<(), I::Error> {
//!     let mut lcd = AsyncLcd::for_module(Pcf8574::new(i2c, 0x27), delay, Module::default());
//!     write!(lcd.screen(), "Küche: {}°C", 21);
//!     lcd.flush().await
//! }
//! ```

mod lcd;

pub use crate::bus::AsyncBus;
pub use crate::compat::Abilities;
pub use lcd::AsyncLcd;
