//! A device's control endpoint, and the standard requests (USB 2.0, chapter 9).

use core::time::Duration;

use super::descriptors::DEVICE;
use crate::Cause;
use crate::dwc2::{Endpoint, Pipe, PipeRole, Speed};
use crate::hardware::{CONTROL, SETUP};
use crate::host::{Host, millis};

/// The most that section 9.2.6.1 allows a request.
const TIMEOUT: Duration = millis(5000);
/// Section 9.2.6.3 asks for 2 ms. Linux waits this long.
const ADDRESS_RECOVERY: Duration = millis(10);

/// `bmRequestType` and `bRequest`.
pub type Request = [u8; 2];

const GET_STATUS: Request = [0x80, 0];
const SET_ADDRESS: Request = [0x00, 5];
const GET_DESCRIPTOR: Request = [0x80, 6];
const SET_CONFIGURATION: Request = [0x00, 9];
const SET_INTERFACE: Request = [0x01, 11];

#[derive(Clone, Copy)]
pub struct Device<'a> {
    pub host: &'a Host,
    pub speed: Speed,
    address: u8,
    max_packet: usize,
}

impl<'a> Device<'a> {
    /// Moves the device that was just reset from address 0 to `address`.
    pub async fn address(host: &'a Host, speed: Speed, address: u8) -> Result<Self, Cause> {
        let mut device = Self {
            host,
            speed,
            address: 0,
            max_packet: if speed == Speed::High { 64 } else { 8 },
        };
        // The first eight bytes fit any packet size, and the last of them is bMaxPacketSize0.
        let mut start = [0; 8];
        let start = device.descriptor(DEVICE, 0, 0, &mut start).await?;
        device.max_packet = match start.get(7) {
            Some(&size @ (8 | 16 | 32 | 64)) => size.into(),
            _ => return Err(Cause::Malformed),
        };
        device.write(SET_ADDRESS, address.into(), 0, &[]).await?;
        host.sleep(ADDRESS_RECOVERY).await;
        Ok(Self { address, ..device })
    }

    pub fn pipe(&self, role: PipeRole, endpoint: Endpoint) -> Pipe<'a> {
        Pipe::new(self.host, role, self.address, self.speed, endpoint)
    }

    pub async fn descriptor<'b>(
        &self,
        kind: u8,
        index: u8,
        language: u16,
        buffer: &'b mut [u8],
    ) -> Result<&'b [u8], Cause> {
        let value = u16::from_be_bytes([kind, index]);
        self.read(GET_DESCRIPTOR, value, language, buffer).await
    }

    pub async fn configure(&self, configuration: u8) -> Result<(), Cause> {
        self.write(SET_CONFIGURATION, configuration.into(), 0, &[])
            .await
    }

    pub async fn select_setting(&self, interface: u8, setting: u8) -> Result<(), Cause> {
        self.write(SET_INTERFACE, setting.into(), interface.into(), &[])
            .await
    }

    /// Fails unless the device still answers.
    pub async fn check(&self) -> Result<(), Cause> {
        self.read(GET_STATUS, 0, 0, &mut [0; 2]).await.map(drop)
    }

    /// Reads an answer that must be four bytes long.
    pub async fn read_word(&self, request: Request, index: u16) -> Result<u32, Cause> {
        let mut word = [0; 4];
        let answer = self.read(request, 0, index, &mut word).await?;
        let answer = answer.try_into().map_err(|_| Cause::Malformed)?;
        Ok(u32::from_le_bytes(answer))
    }

    /// Returns the part of `buffer` that the device filled. It must be 1 to 512 bytes long.
    pub async fn read<'b>(
        &self,
        request: Request,
        value: u16,
        index: u16,
        buffer: &'b mut [u8],
    ) -> Result<&'b [u8], Cause> {
        let deadline = self.host.now() + TIMEOUT;
        let mut pipe = self.setup(request, value, index, buffer.len());
        pipe.write(SETUP.start..SETUP.start + 8, deadline).await?;
        pipe.begin_stage();
        let data = CONTROL.start..CONTROL.start + buffer.len();
        let length = pipe.read(data, deadline).await?;
        pipe.begin_stage();
        pipe.write(SETUP.start..SETUP.start, deadline).await?;
        let answer = &mut buffer[..length];
        self.host.hardware().load(CONTROL.start, answer);
        Ok(answer)
    }

    pub async fn write(
        &self,
        request: Request,
        value: u16,
        index: u16,
        data: &[u8],
    ) -> Result<(), Cause> {
        let deadline = self.host.now() + TIMEOUT;
        let mut pipe = self.setup(request, value, index, data.len());
        pipe.write(SETUP.start..SETUP.start + 8, deadline).await?;
        if !data.is_empty() {
            self.host.hardware().store(CONTROL.start, data);
            pipe.begin_stage();
            pipe.write(CONTROL.start..CONTROL.start + data.len(), deadline)
                .await?;
        }
        pipe.begin_stage();
        pipe.read(SETUP.start..SETUP.start, deadline).await?;
        Ok(())
    }

    /// Stores the SETUP packet, and returns a pipe that is ready to send it.
    fn setup(&self, request: Request, value: u16, index: u16, length: usize) -> Pipe<'a> {
        let [value, index, length] = [value, index, length as u16].map(u16::to_le_bytes);
        let packet = [request, value, index, length];
        self.host
            .hardware()
            .store(SETUP.start, packet.as_flattened());
        let endpoint = Endpoint {
            number: 0,
            max_packet: self.max_packet,
        };
        let mut pipe = self.pipe(PipeRole::Control, endpoint);
        pipe.begin_setup();
        pipe
    }
}
