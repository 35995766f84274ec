//! A batch is several drawing commands that the panel shows as one change.

use alloc::vec::Vec;

use barelcd_protocol::{Access, Cause, Command, Reply, Request, TypedReply, cause};

use super::App;
use crate::board::Board;
use crate::wait::TypedOutcome;

impl<B: Board> App<B> {
    /// Runs all of `requests`, or none. An error comes with the index of the request that failed.
    /// The reply holds the remarks of all of them.
    #[doc(hidden)]
    pub fn run_batch(
        &mut self,
        requests: &[Request],
        access: Access,
    ) -> Result<Reply, (usize, Cause)> {
        self.update_time();
        let (saved, mut remarks) = (self.display.clone(), Vec::new());
        for (index, request) in requests.iter().enumerate() {
            match self.run_in_batch(request, access) {
                Ok(TypedOutcome::Done(TypedReply::Plain(reply))) => {
                    if let Reply::Remarks(more) = request.amend(reply) {
                        remarks.extend(more);
                    }
                }
                Ok(_) => {}
                Err(cause) => {
                    self.display = saved;
                    return Err((index, self.hide_secrets(request.line(), access, cause)));
                }
            }
        }
        Ok(Reply::Remarks(remarks))
    }

    fn run_in_batch(&mut self, request: &Request, access: Access) -> Result<TypedOutcome, Cause> {
        let permit = |spec| self.check_allowed(spec, access);
        match request.command(self.display.geometry(), &permit)? {
            None => Ok(Reply::DONE.into()),
            Some(command) if changes_only_the_display(&command) => self.execute(command),
            Some(command) => Err(cause!(
                "{} cannot be part of one change; send it by itself",
                command.spec().name()
            )),
        }
    }
}

/// Only these commands can be undone, by restoring the display.
#[rustfmt::skip]
fn changes_only_the_display(command: &Command) -> bool {
    use Command as C;
    matches!(command,
        C::Msg { .. } | C::Print { .. } | C::Row { .. } | C::Scroll { .. } | C::Write { .. } | C::Goto { .. }
        | C::Clear | C::Home | C::Shift { .. } | C::Cursor { .. } | C::Glyph { .. }
        | C::Bar { .. } | C::Graph { .. } | C::Battery { .. } | C::Big { .. }
        | C::Notify { .. } | C::Page { .. } | C::Unpage { .. } | C::Show { .. } | C::Value { .. }
        | C::Follow { .. } | C::Unfollow { .. }
        | C::Display { .. } | C::Backlight { .. } | C::Brightness { .. } | C::Contrast { .. } | C::Demo { .. }
    )
}
