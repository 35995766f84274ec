//! Carries out a routed request on the app.

use alloc::vec::Vec;

use barelcd_app::{TypedOutcome, Wait};
use barelcd_protocol::{Access, Request, TypedReply};
use barelcd_web::{Batch, HttpError, ReplyFormat, Response, View, pixels};

use crate::app::AppApi;
use crate::tcp::ConnectionContext;

/// Commands that run in order. The response is the first one's reply, or the first error.
pub struct CommandSequence {
    requests: alloc::vec::IntoIter<Request>,
    access: Access,
    format: ReplyFormat,
    wait: Option<Wait>,
    reply: Option<TypedReply>,
}

impl CommandSequence {
    pub fn new(requests: Vec<Request>, access: Access, format: ReplyFormat) -> Self {
        Self {
            requests: requests.into_iter(),
            access,
            format,
            wait: None,
            reply: None,
        }
    }

    /// Runs `batch` at once. The sequence then waits until the panel shows the result.
    pub fn after_batch(batch: &Batch, app: &mut dyn AppApi) -> Result<Self, HttpError> {
        let reply = app.run_batch(&batch.requests, Access::Draw);
        let reply = reply.map_err(|(index, cause)| batch.error(index, cause))?;
        Ok(Self {
            reply: Some(reply.into()),
            ..Self::new([Request::sync()].into(), Access::Draw, ReplyFormat::Json)
        })
    }

    /// Returns `None` while a command is waiting for the panel.
    pub fn poll(&mut self, cx: &mut ConnectionContext<'_>) -> Result<Option<Response>, HttpError> {
        loop {
            if let Some(wait) = &mut self.wait {
                let Some(result) = cx.app.resume(wait) else {
                    return Ok(None);
                };
                cx.claim_app();
                self.wait = None;
                self.reply = Some(match (self.reply.take(), result) {
                    // The command has been taken, so a panel that cannot be reached is no error of it.
                    (Some(TypedReply::Plain(reply)), Err(cause)) => {
                        reply.not_shown_yet(cause).into()
                    }
                    (Some(reply), Ok(_)) => reply,
                    (_, result) => result.map_err(HttpError::invalid)?.into(),
                });
            }
            let Some(request) = self.requests.next() else {
                return Ok(self.reply.take().map(|reply| self.format.respond(reply)));
            };
            match cx
                .app
                .run(&request, self.access)
                .map_err(HttpError::invalid)?
            {
                TypedOutcome::Done(reply) => _ = self.reply.get_or_insert(reply),
                TypedOutcome::Waiting(wait) => self.wait = Some(wait),
            }
        }
    }
}

/// What the panel should show, dot by dot, and the board's status.
pub fn view(app: &mut dyn AppApi) -> View {
    let (status, snapshot, text) = (app.status(), app.snapshot(), app.screen_text());
    View {
        pixels: pixels(&snapshot),
        snapshot,
        text,
        status,
        is_from_pins: false,
        restarts: 0,
    }
}
