//! Answers requests for the board's state, and holds a long poll until that state changes.

use core::time::Duration;

use barelcd::Instant;
use barelcd_web::{BoardState, HttpError, MAX_WATCH_TIME, Response, StateRequest};

use super::action;
use crate::tcp::{ConnectionContext, Socket, Timeouts};

/// While long polls wait, the state is read this often, once for all of them.
const SAMPLE_INTERVAL: Duration = Duration::from_millis(50);
/// A long poll gives its connection up soon if another client needs one.
const WATCH_TIMEOUTS: Timeouts = Timeouts {
    normal: MAX_WATCH_TIME,
    overloaded: Duration::from_millis(250),
};

/// Returns the response to a request that arrived at `since`, or `None` while it must wait.
pub fn poll(
    request: &StateRequest,
    since: Instant,
    socket: &Socket,
    cx: &mut ConnectionContext<'_>,
) -> Option<Result<Response, HttpError>> {
    // Only a long poll may use a reading from before its arrival.
    let is_usable = |(_, read_at): &(BoardState, Instant)| {
        cx.now < *read_at + SAMPLE_INTERVAL && (*read_at >= since || request.has_tag())
    };
    let cached = cx.board_state.take().filter(is_usable);
    let (state, read_at) = cached.unwrap_or_else(|| {
        let state = BoardState::new(action::view(cx.app), cx.app.state());
        (state, cx.now)
    });
    let waits =
        request.waits_on(&state) && socket.may_recv() && !cx.has_timed_out(WATCH_TIMEOUTS, since);
    let response = (!waits && cx.has_memory(0) && cx.claim_app())
        .then(|| request.respond(Ok(&state), cx.guard.token.is_some()));
    if response.is_none() {
        cx.has_passed(read_at + SAMPLE_INTERVAL);
    }
    *cx.board_state = Some((state, read_at));
    response
}
