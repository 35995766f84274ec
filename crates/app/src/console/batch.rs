//! Collects the lines between `batch` and `end` on one console.

use alloc::vec::Vec;

use barelcd_protocol::limits::{MAX_BATCH_LINES, MAX_BODY};
use barelcd_protocol::{Cause, Request, cause};

#[derive(Default)]
pub(super) struct PendingBatch {
    requests: Vec<Request>,
    bytes: usize,
    /// The first line that could not be kept. The whole batch then fails at its end.
    error: Option<Cause>,
}

impl PendingBatch {
    pub fn push(&mut self, line: Result<&str, Cause>) {
        if self.error.is_some() {
            return;
        }
        let number = self.requests.len() + 1;
        self.bytes += line.as_ref().map_or(0, |line| line.len());
        let request = match number > MAX_BATCH_LINES || self.bytes > MAX_BODY {
            true => Err(cause!(
                "a batch may have {MAX_BATCH_LINES} lines and {MAX_BODY} bytes at most"
            )),
            false => line.and_then(Request::typed),
        };
        match request {
            Ok(request) => self.requests.push(request),
            Err(cause) => self.error = Some(cause!("line {number}: {cause}")),
        }
    }

    pub fn finish(self) -> Result<Vec<Request>, Cause> {
        self.error.map_or(Ok(self.requests), Err)
    }
}
