//! Names from earlier releases.

pub use barelcd_link::UsbStage as Stage;
