//! Enumeration: searches the root port and any hubs for an Ethernet chip.
//!
//! The first one found is used. Every other device but the hubs has its port disabled again, so that
//! a broken one cannot hide the chip.

use alloc::vec::Vec;
use core::time::Duration;

use crate::bus::descriptors::{CONFIGURATION, Configuration, DEVICE, DeviceDescriptor};
use crate::bus::device::Device;
use crate::bus::hub::{Hub, PortEvent};
use crate::chips::Adapter;
use crate::dwc2::{self, Speed};
use crate::hardware::CONTROL;
use crate::host::{Host, millis};
use crate::{Cause, Failure, UsbStage};

const HUB_CLASS: u8 = 9;
const MAX_HUBS: usize = 8;
const MAX_CONFIGURATIONS: u8 = 8;
/// The 3B+'s LAN7800 connects up to a second after its hub has powered it.
const SEARCH_TIMEOUT: Duration = millis(5000);
const SCAN_INTERVAL: Duration = millis(100);

enum Found<'a> {
    Adapter(Adapter<'a>),
    Hub(Hub<'a>),
    Other,
}

pub async fn find_adapter(host: &Host) -> Result<Adapter<'_>, Cause> {
    let speed = dwc2::reset_root_port(host).await?;
    match identify(host, speed, 0).await? {
        Found::Adapter(adapter) => Ok(adapter),
        Found::Hub(hub) => search_behind(host, hub).await,
        Found::Other => {
            host.enter(UsbStage::Search);
            Err(Cause::NoAdapter)
        }
    }
}

async fn search_behind<'a>(host: &'a Host, first: Hub<'a>) -> Result<Adapter<'a>, Cause> {
    let mut hubs = Vec::from([first]);
    let deadline = host.now() + SEARCH_TIMEOUT;
    // What to report if the search finds nothing: a device that failed may have been the chip.
    let mut failure = Failure::new(UsbStage::Search, Cause::NoAdapter);
    loop {
        let is_last_scan = host.now() >= deadline;
        let mut index = 0;
        while index < hubs.len() {
            for port in 1..=hubs[index].ports {
                host.enter(UsbStage::Hub);
                let speed = match hubs[index].poll_port(port).await? {
                    PortEvent::Reset(speed) => speed,
                    PortEvent::Unchanged => continue,
                    PortEvent::Unusable(cause @ Cause::SlowDevice) => {
                        if failure.stage == UsbStage::Search {
                            failure.cause = cause;
                        }
                        continue;
                    }
                    PortEvent::Unusable(cause) => {
                        failure = host.failure(cause);
                        continue;
                    }
                };
                match identify(host, speed, hubs.len()).await {
                    Ok(Found::Adapter(adapter)) => return Ok(adapter),
                    Ok(Found::Hub(hub)) => {
                        hubs.push(hub);
                        continue;
                    }
                    Ok(Found::Other) => {}
                    Err(cause) => {
                        failure = host.failure(cause);
                        dwc2::free_control_channel(host).await?;
                        // Some devices answer only after a second reset, and a full restart would cut
                        // their power. After a timeout there is no time left for that.
                        if cause != Cause::Timeout {
                            hubs[index].retry_port(port);
                        }
                    }
                }
                host.enter(UsbStage::Hub);
                hubs[index].disable(port).await?;
            }
            index += 1;
        }
        if is_last_scan {
            host.enter(failure.stage);
            return Err(failure.cause);
        }
        host.sleep(SCAN_INTERVAL).await;
    }
}

/// Assigns the device at address 0 the next free address, which is `hubs + 1`, and classifies it.
async fn identify(host: &Host, speed: Speed, hubs: usize) -> Result<Found<'_>, Cause> {
    if speed == Speed::Low {
        return Ok(Found::Other);
    }
    host.enter(UsbStage::Enumeration);
    let device = Device::address(host, speed, hubs as u8 + 1).await?;
    let mut buffer = [0; CONTROL.end - CONTROL.start];
    let descriptor = device.descriptor(DEVICE, 0, 0, &mut buffer[..DeviceDescriptor::LENGTH]);
    let descriptor = DeviceDescriptor::parse(descriptor.await?).ok_or(Cause::Malformed)?;

    if descriptor.class != HUB_CLASS {
        host.record(|details| {
            let mut slots = details.devices.iter_mut();
            if let Some(slot) = slots.find(|slot| slot.is_none_or(|id| id == descriptor.id)) {
                *slot = Some(descriptor.id);
            }
        });
    }

    // An adapter often has its vendor's protocol in the first configuration, and ECM in the second.
    for index in 0..descriptor.configurations.min(MAX_CONFIGURATIONS) {
        let header = &mut buffer[..Configuration::HEADER_LENGTH];
        let length = configuration(&device, index, header).await?.total_length;
        let whole = &mut buffer[..length.min(CONTROL.len())];
        let configuration = configuration(&device, index, whole).await?;
        if descriptor.class == HUB_CLASS && hubs < MAX_HUBS {
            host.enter(UsbStage::Hub);
            return Hub::start(device, configuration.value)
                .await
                .map(Found::Hub);
        } else if let Some(adapter) = Adapter::recognise(device, descriptor.id, configuration) {
            return Ok(Found::Adapter(adapter));
        }
    }
    Ok(Found::Other)
}

async fn configuration<'b>(
    device: &Device<'_>,
    index: u8,
    buffer: &'b mut [u8],
) -> Result<Configuration<'b>, Cause> {
    let bytes = device.descriptor(CONFIGURATION, index, 0, buffer).await?;
    Configuration::parse(bytes).ok_or(Cause::Malformed)
}
