//! Some replies are not ready at once. Each connection holds its own [`Wait`], so it delays no other.

use barelcd::{Clock, Instant};
use barelcd_protocol::{Cause, Reply, TypedReply, cause};

use crate::board::Gpio;
use crate::display::Display;
use crate::panel::{Panel, SyncTicket};
use crate::saved::{JobId, JobQueue};

/// The result of a command that was not refused.
#[derive(Debug)]
pub enum Outcome {
    Done(Reply),
    Waiting(Wait),
}

/// An [`Outcome`] that keeps the reply's typed values.
#[doc(hidden)]
#[derive(Debug)]
pub enum TypedOutcome {
    Done(TypedReply),
    Waiting(Wait),
}

impl From<Reply> for TypedOutcome {
    fn from(reply: Reply) -> Self {
        Self::Done(reply.into())
    }
}

/// A reply that is not ready yet. [`App::resume`](crate::App::resume) returns it when it is.
#[derive(Debug)]
pub struct Wait(Awaited);

#[derive(Clone, Copy, Debug)]
pub(crate) enum Awaited {
    /// The screen of a `sync` has been sent.
    Painted(SyncTicket),
    /// The panel has finished the last byte.
    Until(Instant),
    SpeedTest,
    /// A held line has been read back.
    Hold,
    /// A job on the SD card has ended.
    Card(JobId),
}

impl From<Awaited> for TypedOutcome {
    fn from(awaited: Awaited) -> Self {
        Self::Waiting(Wait(awaited))
    }
}

impl Wait {
    pub(crate) fn resume<G: Gpio, C: Clock + Clone>(
        &mut self,
        panel: &Panel<G, C>,
        display: &Display,
        jobs: &JobQueue,
    ) -> Option<Result<Reply, Cause>> {
        let (faults, demos) = (panel.faults(), display.demos());
        match (self.0, faults.bus()) {
            (Awaited::Card(id), _) => jobs.reply(id),
            (Awaited::Hold, held) => Some(match faults.line() {
                Some(fault) => Err(fault.clone()),
                None => Ok(held.map_or(Reply::DONE, Reply::note)),
            }),
            (_, Some(fault)) => Some(Err(fault.clone())),
            (Awaited::Painted(ticket), None) => {
                self.0 = Awaited::Until(panel.syncs().painted_at(ticket)?);
                self.resume(panel, display, jobs)
            }
            (Awaited::Until(time), None) => (time <= display.now()).then_some(Ok(Reply::DONE)),
            (Awaited::SpeedTest, None) if demos.is_speed_test() => None,
            (Awaited::SpeedTest, None) => {
                let result = demos.speed_test_result().map(Reply::note);
                Some(result.ok_or_else(|| cause!("another command stopped the test")))
            }
        }
    }
}
