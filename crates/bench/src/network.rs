//! The network stack over the real USB driver and its models, on the virtual clock.

use anyhow::Result;
use barelcd_net::Chip;
use barelcd_sim::Circuit;
use barelcd_test_kit::net::rig::NetworkRig;
use barelcd_test_kit::net::workloads::{BusyPanel, http_wait_beside_busy_consoles};

use crate::millis;
use crate::targets::{Limit, Targets};

pub fn report(targets: &mut Targets) -> Result<()> {
    for chip in [Chip::Lan9514, Chip::Lan7800] {
        let frames = BusyPanel::start(chip).frames_per_second();
        let name = format!("{chip}: frames a second while a PCF8574 is painted");
        targets.require(name, frames as f64, Limit::AtLeast(800.0));

        let rig = &mut NetworkRig::online_over_usb(chip, "", Circuit::default());
        let (wait, _) = http_wait_beside_busy_consoles(rig);
        let name = format!("{chip}: HTTP beside eight busy consoles, ms");
        targets.require(name, millis(wait), Limit::Under(100.0));
    }
    Ok(())
}
