//! Ports made of embedded-hal output pins.

use embedded_hal::digital::OutputPin;

use super::{Chips, Port, Register, Width};

/// A [`Port`] of embedded-hal pins, with `N` data lines: 4 or 8.
///
/// The pins share one type. For pins of different types, see [`MixedPins`].
#[derive(Debug)]
pub struct Pins<P, const N: usize> {
    /// Register select.
    pub rs: P,
    /// Enable. It must start low.
    pub e: P,
    /// Enable of the lower half of a 40x4.
    pub e2: Option<P>,
    /// DB4 to DB7, or DB0 to DB7.
    pub data: [P; N],
}

impl<P: OutputPin, const N: usize> Port for Pins<P, N> {
    type Error = P::Error;

    fn width(&self) -> Width {
        const {
            match N {
                4 => Width::Four,
                8 => Width::Eight,
                _ => panic!("a panel has 4 or 8 data lines"),
            }
        }
    }

    fn has_second_enable(&self) -> bool {
        self.e2.is_some()
    }

    fn set_lines(&mut self, register: Register, bits: u8) -> Result<(), P::Error> {
        self.rs.set_state((register == Register::Data).into())?;
        let mut lines = self.data.iter_mut().enumerate();
        lines.try_for_each(|(bit, pin)| pin.set_state((bits >> bit & 1 == 1).into()))
    }

    fn set_enable(&mut self, chips: Chips, high: bool) -> Result<(), P::Error> {
        if chips != Chips::Second {
            self.e.set_state(high.into())?;
        }
        match &mut self.e2 {
            Some(e2) if chips != Chips::First => e2.set_state(high.into()),
            _ => Ok(()),
        }
    }
}

/// A [`Port`] of embedded-hal pins that each have a type of their own, but share an error type.
///
/// ```
/// use barelcd::bus::{Bus, MixedPins, Parallel};
/// use embedded_hal::digital::OutputPin;
///
/// fn connect<E>(
///     rs: impl OutputPin<Error = E>,
///     e: impl OutputPin<Error = E>,
///     [db4, db5]: [impl OutputPin<Error = E>; 2],
///     [db6, db7]: [impl OutputPin<Error = E>; 2],
/// ) -> impl Bus<Error = E> {
///     Parallel::new(MixedPins { rs, e, data: (db4, db5, db6, db7) })
/// }
/// ```
#[derive(Debug)]
pub struct MixedPins<Rs, E, Data> {
    /// Register select.
    pub rs: Rs,
    /// Enable. It must start low.
    pub e: E,
    /// A tuple of DB4 to DB7, or of DB0 to DB7.
    pub data: Data,
}

macro_rules! impl_port_for_mixed_pins {
    ($width:ident: $($bit:tt $pin:ident),+) => {
        impl<Rs, E, $($pin),+> Port for MixedPins<Rs, E, ($($pin),+)>
        where
            Rs: OutputPin,
            E: OutputPin<Error = Rs::Error>,
            $($pin: OutputPin<Error = Rs::Error>),+
        {
            type Error = Rs::Error;

            fn width(&self) -> Width {
                Width::$width
            }

            fn has_second_enable(&self) -> bool {
                false
            }

            fn set_lines(&mut self, register: Register, bits: u8) -> Result<(), Rs::Error> {
                self.rs.set_state((register == Register::Data).into())?;
                $(self.data.$bit.set_state((bits >> $bit & 1 == 1).into())?;)+
                Ok(())
            }

            fn set_enable(&mut self, chips: Chips, high: bool) -> Result<(), Rs::Error> {
                match chips {
                    Chips::Second => Ok(()),
                    _ => self.e.set_state(high.into()),
                }
            }
        }
    };
}

impl_port_for_mixed_pins!(Four: 0 D4, 1 D5, 2 D6, 3 D7);
impl_port_for_mixed_pins!(Eight: 0 D0, 1 D1, 2 D2, 3 D3, 4 D4, 5 D5, 6 D6, 7 D7);
