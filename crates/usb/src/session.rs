//! The driver's main loop: start the controller, find a chip, set it up, move frames, and start again.
//!
//! Recovery is the same for every failure. It resets each port on the way to the chip and then the
//! chip itself, so it need not know what state they were left in.

use alloc::boxed::Box;
use alloc::rc::Rc;
use core::cell::Cell;
use core::convert::Infallible;
use core::future::poll_fn;
use core::pin::pin;
use core::task::Poll;
use core::time::Duration;

use barelcd_link::FailureDetails;

use crate::chips::Adapter;
use crate::frames::FrameQueues;
use crate::host::{Host, millis};
use crate::{Cause, Failure, Hardware, Status, UsbStage, dwc2, enumeration};

const MIN_RETRY_DELAY: Duration = millis(250);
const MAX_RETRY_DELAY: Duration = millis(4000);
/// Auto-negotiation takes up to about 3 s.
const NEGOTIATION_TIMEOUT: Duration = millis(6000);
/// A PHY can stay without a link until its auto-negotiation is restarted.
const RENEGOTIATION_INTERVAL: Duration = millis(60_000);
const LINK_CHECK_WHILE_DOWN: Duration = millis(100);
const LINK_CHECK_WHILE_UP: Duration = millis(500);
/// After an attempt that lasted this long, the retry delay starts again from its minimum.
const BACKOFF_RESET_TIME: Duration = millis(30_000);

pub struct Session {
    pub host: Host,
    pub frames: FrameQueues,
    pub mac_address: Cell<Option<[u8; 6]>>,
    pub failure_details: Cell<FailureDetails>,
}

impl Session {
    pub fn new(hardware: Box<dyn Hardware>) -> Self {
        Self {
            host: Host::new(hardware),
            frames: FrameQueues::default(),
            mac_address: Cell::new(None),
            failure_details: Cell::default(),
        }
    }

    pub async fn run(self: Rc<Self>) -> Infallible {
        let host = &self.host;
        let mut delay = MIN_RETRY_DELAY;
        loop {
            let start = host.now();
            let Err(failure) = self.attempt().await;
            host.report(Status::Failed(failure));
            self.failure_details.set(host.details.take());
            self.frames.clear();
            dwc2::halt_channels(host);
            if host.now() - start >= BACKOFF_RESET_TIME {
                delay = MIN_RETRY_DELAY;
            }
            host.sleep(delay).await;
            delay = MAX_RETRY_DELAY.min(2 * delay);
        }
    }

    async fn attempt(&self) -> Result<Infallible, Failure> {
        let host = &self.host;
        let failure = |cause| host.failure(cause);
        dwc2::start(host).await.map_err(failure)?;
        let adapter = enumeration::find_adapter(host).await.map_err(failure)?;
        host.enter(UsbStage::Setup);
        let mac_address = adapter.set_up().await.map_err(failure)?;
        self.mac_address.set(Some(mac_address));

        let mut link = pin!(self.watch_link(&adapter));
        let mut receive = pin!(self.frames.receive_from(&adapter));
        let mut send = pin!(self.frames.send_to(&adapter));
        poll_fn(|context| {
            let steps = [
                (UsbStage::Link, link.as_mut().poll(context)),
                (UsbStage::Receive, receive.as_mut().poll(context)),
                (UsbStage::Send, send.as_mut().poll(context)),
            ];
            for (stage, step) in steps {
                if let Poll::Ready(Err(cause)) = step {
                    return Poll::Ready(Err(Failure::new(stage, cause)));
                }
            }
            Poll::Pending
        })
        .await
    }

    /// This also finds a chip that has hung, which to the receiver looks like a quiet network.
    async fn watch_link(&self, adapter: &Adapter<'_>) -> Result<Infallible, Cause> {
        let host = &self.host;
        let negotiated = host.now() + NEGOTIATION_TIMEOUT;
        let mut renegotiate_at = host.now() + RENEGOTIATION_INTERVAL;
        let mut link = adapter.link();
        loop {
            if link.is_up().await? {
                host.report(Status::Up(adapter.chip()));
                renegotiate_at = host.now() + RENEGOTIATION_INTERVAL;
                host.sleep(LINK_CHECK_WHILE_UP).await;
            } else {
                if matches!(host.status(), Status::Up(_)) || host.now() >= negotiated {
                    host.report(Status::NoCable(adapter.chip()));
                }
                if host.now() >= renegotiate_at {
                    renegotiate_at = host.now() + RENEGOTIATION_INTERVAL;
                    adapter.renegotiate().await?;
                }
                host.sleep(LINK_CHECK_WHILE_DOWN).await;
            }
        }
    }
}
