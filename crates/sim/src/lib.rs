//! An HD44780 seen from its pins.
