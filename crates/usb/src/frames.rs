//! The receive buffer and the transmit queue. Both live in the DMA memory.

use core::cell::Cell;
use core::convert::Infallible;
use core::ops::Range;
use core::time::Duration;

use crate::chips::{Adapter, framing};
use crate::hardware::{INCOMING, OUTGOING_FRAMES, outgoing};
use crate::host::{Host, NEVER, millis};
use crate::{Cause, Chip, MAX_FRAME};

/// As long as Linux gives a network device before it resets it.
const SEND_TIMEOUT: Duration = millis(5000);

#[derive(Default)]
pub struct FrameQueues {
    /// Where the received frame is.
    arrived: Cell<Option<Range<usize>>>,
    /// The length of each slot's transfer.
    lengths: [Cell<usize>; OUTGOING_FRAMES],
    oldest: Cell<usize>,
    queued: Cell<usize>,
}

impl FrameQueues {
    pub fn clear(&self) {
        self.arrived.set(None);
        self.queued.set(0);
    }

    pub fn take(&self, host: &Host, buffer: &mut [u8; MAX_FRAME]) -> Option<usize> {
        let frame = self.arrived.take()?;
        host.hardware()
            .load(frame.start, &mut buffer[..frame.len()]);
        host.make_due();
        Some(frame.len())
    }

    fn has_arrived(&self) -> bool {
        let frame = self.arrived.take();
        self.arrived.set(frame.clone());
        frame.is_some()
    }

    pub fn has_room(&self) -> bool {
        self.queued.get() < OUTGOING_FRAMES
    }

    pub fn queue(&self, host: &Host, chip: Chip, frame: &[u8]) -> bool {
        if !self.has_room() || !framing::LENGTHS.contains(&frame.len()) {
            return false;
        }
        let slot = (self.oldest.get() + self.queued.get()) % OUTGOING_FRAMES;
        let start = outgoing(slot).start;
        let header = framing::header(chip, frame.len());
        let header = header.as_ref().map_or(&[][..], |header| header);
        host.hardware().store(start, header);
        host.hardware().store(start + header.len(), frame);
        self.lengths[slot].set(header.len() + frame.len());
        self.queued.update(|queued| queued + 1);
        host.make_due();
        true
    }

    pub async fn receive_from(&self, adapter: &Adapter<'_>) -> Result<Infallible, Cause> {
        let host = adapter.device.host;
        let mut pipe = adapter.incoming();
        let mut is_overlong = false;
        loop {
            let length = pipe.read(INCOMING, NEVER).await?;
            // A transfer that fills the buffer continues in the next one. Both are dropped.
            let is_remainder = core::mem::replace(&mut is_overlong, length == INCOMING.len());
            let mut header = [0; 4];
            host.hardware().load(INCOMING.start, &mut header);
            match framing::frame(adapter.chip(), header, length) {
                Some(frame) if !is_overlong && !is_remainder => {
                    let place = INCOMING.start + frame.start..INCOMING.start + frame.end;
                    self.arrived.set(Some(place));
                    host.wait(NEVER, || (!self.has_arrived()).then_some(()))
                        .await?;
                }
                // An adapter that sends empty packets instead of NAK would keep the core awake.
                _ if length == 0 => host.sleep(millis(1)).await,
                _ => {}
            }
        }
    }

    pub async fn send_to(&self, adapter: &Adapter<'_>) -> Result<Infallible, Cause> {
        let host = adapter.device.host;
        let mut pipe = adapter.outgoing();
        loop {
            host.wait(NEVER, || (self.queued.get() > 0).then_some(()))
                .await?;
            let slot = self.oldest.get();
            let start = outgoing(slot).start;
            let mut end = start + self.lengths[slot].get();
            // A short packet ends the transfer. Where the last one is full, Linux gives an adapter
            // one byte more, since not all take an empty packet, and a LAN chip the empty packet.
            if adapter.chip() == Chip::CdcEcm && pipe.is_whole_packets(end - start) {
                host.hardware().store(end, &[0]);
                end += 1;
            }
            let deadline = host.now() + SEND_TIMEOUT;
            pipe.write(start..end, deadline).await?;
            if pipe.is_whole_packets(end - start) {
                pipe.write(start..start, deadline).await?;
            }
            self.oldest.set((slot + 1) % OUTGOING_FRAMES);
            self.queued.update(|queued| queued - 1);
        }
    }
}
