//! These methods receive an image from `lcdctl load` or `lcdctl update`, start it, and write it to the card.
//!
//! An update runs from RAM first, as a trial. Only the new firmware writes the card, and only once
//! lcdctl has reached it. So an image that does not work is never stored.

use alloc::sync::Arc;
use core::time::Duration;

use barelcd::Instant;
use barelcd_loader::{Action, Receiver, line, staged_image};
use barelcd_protocol::{Access, Cause, Reply, cause};
use barelcd_storage::{Files, Progress, Task};

use super::{App, Shutdown};
use crate::board::Board;
use crate::console::{InputLine, Response};
use crate::settings::{Signal, Source, Wire};

const TRIAL_TIMEOUT: Duration = Duration::from_secs(60);

#[derive(Default)]
pub(super) struct Update {
    receiver: Receiver,
    /// The card's task shares this, so no line can change the image while it is written.
    #[expect(
        clippy::redundant_allocation,
        reason = "the count tells whether the task has ended"
    )]
    staging: Option<Arc<&'static mut [u8]>>,
    state: State,
}

#[derive(Default)]
enum State {
    #[default]
    NoTrial,
    /// The board restarts at this time.
    Unconfirmed(Instant),
    Writing(Task<()>),
    Finished(Result<(), Cause>),
}

impl Update {
    pub fn is_writing(&self) -> bool {
        matches!(self.state, State::Writing(_))
    }
}

impl<B: Board> App<B> {
    pub(super) fn start_trial_timeout(&mut self) {
        if self.board.is_trial() {
            self.update.state = State::Unconfirmed(self.now + TRIAL_TIMEOUT);
            let seconds = TRIAL_TIMEOUT.as_secs();
            self.log(format_args!(
                "update: on trial; the board restarts unless lcdctl confirms it in {seconds} s"
            ));
        }
    }

    /// Runs a console's line, which may be part of an image.
    pub(super) fn run_console_line(&mut self, line: InputLine, is_serial: bool) -> Response {
        let InputLine::Command(text, access) = &line else {
            return self.run_line(line);
        };
        let Some(text) = text.strip_prefix(line::PREFIX) else {
            return self.run_line(line);
        };
        let result = self.check_may_load(*access, is_serial);
        match result.and_then(|()| self.receive_image_line(text)) {
            Ok(reply) if self.shutdown.is_some() => Response::Rebooting(reply.into()),
            Ok(reply) => Response::Outcome(reply.into()),
            Err(cause) => self.run_line(InputLine::Damaged(cause)),
        }
    }

    fn check_may_load(&self, access: Access, is_serial: bool) -> Result<(), Cause> {
        if !is_serial && (access < Access::Manage || !self.settings.allows_network_update()) {
            Err(cause!(
                "loading over the network requires lcd.update=on and an lcd.token other than none, in cmdline.txt"
            ))
        } else if self.shutdown.is_some() {
            Err(cause!("the board is about to restart"))
        } else {
            Ok(())
        }
    }

    fn receive_image_line(&mut self, text: &str) -> Result<Reply, Cause> {
        let update = &mut self.update;
        if update.staging.is_none() {
            update.staging = self.board.take_staging().map(Arc::new);
        }
        let staging = update
            .staging
            .as_mut()
            .ok_or_else(|| cause!("this board cannot load an image"))?;
        // Without the staging area, only a KEEP can succeed.
        let staging = Arc::get_mut(staging).map_or(&mut [][..], |staging| staging);
        match update
            .receiver
            .receive(&mut text.as_bytes().to_vec(), staging)
        {
            Ok(Action::Keep { checksum }) => self.keep_image(checksum),
            _ if update.is_writing() => Err(cause!("an update is being written to the card")),
            Ok(Action::None) => Ok(Reply::DONE),
            Ok(Action::Start { is_trial }) => {
                Ok(self.schedule_shutdown(Shutdown::StartImage { is_trial }))
            }
            Err(error) => Err(cause!("{}", error.message())),
        }
    }

    /// The board releases every pin, and E may then rise. So the other lines are released first.
    pub(super) fn start_image(&mut self, is_trial: bool) {
        let pin_mask = |wire: &Wire| match (wire.kind, wire.source) {
            (Signal::Rs | Signal::Data(_), Source::Gpio(pin)) => 1 << pin,
            _ => 0,
        };
        self.panel
            .close(self.settings.wires().iter().map(pin_mask).sum());
        self.board.start_image(is_trial);
    }

    /// Confirms the trial and starts writing, or reports how far that has got.
    fn keep_image(&mut self, checksum: u32) -> Result<Reply, Cause> {
        match &self.update.state {
            State::NoTrial => return Err(cause!("this firmware is no update on trial")),
            State::Finished(result) => return result.clone().map(|()| Reply::DONE),
            State::Writing(_) => {}
            State::Unconfirmed(_) => {
                let mismatch = || cause!("the image in RAM is not the one that was sent");
                let staging = self.update.staging.clone().ok_or_else(mismatch)?;
                let staged =
                    staged_image(&staging).filter(|(_, header)| header.checksum == checksum);
                let length = staged.ok_or_else(mismatch)?.0.len();
                let storage = self
                    .board
                    .storage()
                    .ok_or_else(|| cause!("this board has no card"))?;
                self.update.state =
                    State::Writing(storage.spawn(async move |files: &mut Files| {
                        files.replace("kernel8.img", &staging[..length]).await
                    }));
            }
        }
        Ok(Reply::Lines([line::STILL_WRITING.into()].into()))
    }

    /// Returns when to call again.
    #[inline(always)]
    pub(super) fn poll_update(&mut self) -> Option<Instant> {
        match self.update.state {
            State::NoTrial | State::Finished(_) => None,
            _ => self.poll_trial(),
        }
    }

    fn poll_trial(&mut self) -> Option<Instant> {
        let result = match &mut self.update.state {
            State::Unconfirmed(deadline) if self.now < *deadline => return Some(*deadline),
            State::Writing(task) => match self.board.storage()?.poll(task) {
                Progress::Pending(wait) => return Some(self.now + wait),
                Progress::Done(result) => result.map_err(|error| cause!("{error}")),
            },
            _ => {
                self.schedule_shutdown(Shutdown::Reboot);
                Err(cause!(
                    "it was not confirmed in time, so the card's image starts again"
                ))
            }
        };
        match &result {
            Ok(()) => self.log(format_args!("update: kernel8.img is replaced")),
            Err(cause) => self.log(format_args!("update: {cause}")),
        }
        self.update.state = State::Finished(result);
        Some(self.now)
    }
}
