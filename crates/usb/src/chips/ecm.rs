//! The Ethernet Control Model of the Communications class (ECM 1.2), as adapters and QEMU have it.

use crate::Cause;
use crate::bus::descriptors::{self, Ecm, STRING};
use crate::bus::device::{Device, Request};
use crate::dwc2::Pipe;
use crate::hardware::NOTIFICATION;
use crate::host::millis;

const SET_PACKET_FILTER: Request = [0x21, 0x43];
const ALL_MULTICAST: u16 = 1 << 1;
const DIRECTED: u16 = 1 << 2;
const BROADCAST: u16 = 1 << 3;
const NETWORK_CONNECTION: Request = [0xA1, 0x00];

pub async fn mac_address(device: &Device<'_>, ecm: &Ecm) -> Result<Option<[u8; 6]>, Cause> {
    let mut buffer = [0; 26];
    let [_, STRING, low, high] = *device.descriptor(STRING, 0, 0, &mut buffer[..4]).await? else {
        return Err(Cause::Malformed);
    };
    let language = u16::from_le_bytes([low, high]);
    let text = device.descriptor(STRING, ecm.mac_string, language, &mut buffer);
    Ok(descriptors::mac_address(text.await?))
}

pub async fn set_up(device: &Device<'_>, ecm: &Ecm) -> Result<(), Cause> {
    if ecm.data_setting != 0 {
        (device.select_setting(ecm.data_interface, ecm.data_setting)).await?;
    }
    let filter = DIRECTED | BROADCAST | ALL_MULTICAST;
    let interface = ecm.control_interface.into();
    match device
        .write(SET_PACKET_FILTER, filter, interface, &[])
        .await
    {
        // An adapter that has no filter passes everything.
        Err(Cause::Stall) => Ok(()),
        outcome => outcome,
    }
}

/// Whether the cable is connected, if the adapter has just sent a notification.
pub async fn connection(
    device: &Device<'_>,
    notifications: Option<&mut Pipe<'_>>,
) -> Result<Option<bool>, Cause> {
    // The lack of a notification cannot tell a hung adapter from an idle one.
    device.check().await?;
    let Some(pipe) = notifications else {
        return Ok(None);
    };
    // One packet: the header of a notification is eight bytes.
    let mut header = [0; 8];
    let place = NOTIFICATION.start..NOTIFICATION.start + header.len();
    let length = pipe.read(place, device.host.now() + millis(5000)).await?;
    device.host.hardware().load(NOTIFICATION.start, &mut header);
    let is_connection_event = length == header.len() && header.starts_with(&NETWORK_CONNECTION);
    Ok(is_connection_event.then_some(header[2] != 0))
}
