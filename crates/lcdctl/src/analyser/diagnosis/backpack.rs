//! Diagnoses an I2C panel that is missing or at another address.

use barelcd_sim::{PanelWiring, Simulator, Transfer};

use super::{Diagnosis, is_sent};
use crate::analyser::i2c::{self, I2cDevice};
use crate::analyser::source::OpenCapture;
use crate::analyser::units::count;

const MAX_LISTED_DEVICES: usize = 16;

impl Diagnosis {
    pub(super) fn check_backpack(
        &mut self,
        opened: &OpenCapture,
        sim: &Simulator,
        transfers: &[Transfer],
    ) {
        let PanelWiring::I2c { address, .. } = sim.circuit().wiring else {
            return;
        };
        let devices = i2c::devices(&opened.replay);
        let own = devices.iter().find(|device| device.address == address);
        let unanswered = match own {
            Some(device) => Some(device).filter(|device| device.acked_writes == 0),
            None => devices
                .first()
                .filter(|_| !devices.iter().any(I2cDevice::answers)),
        };
        let others = devices
            .iter()
            .filter(|device| device.address != address && device.answers());
        let others: Vec<_> = others.take(MAX_LISTED_DEVICES).map(traffic).collect();
        if opened.mapping.found_no_panel {
            return self.faults.push(format!("no panel was found on the I2C bus; these addresses answer: {}. For a panel that is not recognised, give its lcd.address and its layout in --args", others.join(", ")));
        }
        let others = match others.is_empty() {
            true => String::new(),
            false => format!(". These do answer: {}", others.join(", ")),
        };

        if let Some(I2cDevice { address, .. }) = unanswered {
            self.faults.push(format!(
                "nothing acknowledges address 0x{address:02X}, so nothing reached the panel. \
                 Check the backpack's address and power{others}"
            ));
        } else if !devices.is_empty() && !transfers.iter().any(is_sent) {
            self.faults.push(format!(
                "nothing reached a panel at 0x{address:02X}. For another address or another kind \
                 of backpack, give its settings in --args{others}"
            ));
        } else if let Some(device) = own.filter(|device| device.acked_writes < device.writes) {
            self.remarks.push(format!(
                "0x{address:02X} did not acknowledge {} of {}: check its power and its wires.",
                device.writes - device.acked_writes,
                count(device.writes, "write")
            ));
        }
    }
}

fn traffic(device: &I2cDevice) -> String {
    let amount = match device.acked_writes {
        0 => count(device.acked_reads, "read"),
        _ => count(device.bytes, "byte"),
    };
    format!("0x{:02X} ({amount})", device.address)
}
