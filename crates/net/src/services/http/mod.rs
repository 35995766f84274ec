//! The HTTP server. A connection goes through the methods of [`HttpConnection`] in their order here:
//! wait for a request, read its head, authorize it, read its body, run it, send the response, and
//! start again.

mod action;
mod message;
mod watch;

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;
use core::ops::ControlFlow::{self, Break, Continue};
use core::time::Duration;

use barelcd::Instant;
use barelcd_protocol::limits::BODY_TIMEOUT;
use barelcd_protocol::{Access, Request};
use barelcd_web::{
    Action, HttpError, Response, ResponseContext, StateRequest, offered_tokens, route,
};

use crate::tcp::ConnectionAction::{self, Close, Keep, Reset};
use crate::tcp::{
    ConnectionContext, Handler, RATE_LIMIT_CAUSE, Socket, TcpService, Timeouts, receive,
};
use action::CommandSequence;
use message::{CONTINUE_100, HttpRequest, MAX_REQUEST};

pub const SERVICE: TcpService = TcpService {
    port: 80,
    open: |cx| {
        Box::new(HttpConnection {
            state: HttpState::ReadHead,
            since: cx.now,
            input: Vec::new(),
            needs_input: true,
            options: ResponseOptions::default(),
        })
    },
};

/// Any connection may buffer this much. A longer request waits until there is memory for
/// [`MAX_REQUEST`], so that none holds memory while it waits for more.
const MAX_SMALL_REQUEST: usize = 2048;

/// Between two requests.
const IDLE_TIMEOUTS: Timeouts = Timeouts::new(30, 250);
const HEAD_TIMEOUTS: Timeouts = Timeouts::new(10, 1000);
const BODY_TIMEOUTS: Timeouts = Timeouts {
    normal: BODY_TIMEOUT,
    overloaded: Duration::from_secs(3),
};
const PANEL_TIMEOUTS: Timeouts = Timeouts::new(30, 30_000);
const SEND_TIMEOUTS: Timeouts = Timeouts::new(10, 3000);

struct HttpConnection {
    state: HttpState,
    /// When the state was entered. After a wrong token it is in the future, which delays the 401.
    since: Instant,
    input: Vec<u8>,
    /// Whether `input` has been parsed and found incomplete.
    needs_input: bool,
    options: ResponseOptions,
}

enum HttpState {
    Idle,
    ReadHead,
    /// It holds whether the request has the cookie that exempts it from the rate limit.
    Authorize {
        has_session: bool,
    },
    ReadBody,
    Run(CommandSequence),
    Watch(StateRequest),
    Send(Output),
}

struct Output {
    head: Vec<u8>,
    body: Cow<'static, [u8]>,
    sent: usize,
}

/// The default suits a request that could not be read to its end.
#[derive(Default)]
struct ResponseOptions {
    context: ResponseContext,
    sets_session_cookie: bool,
    omits_body: bool,
    keeps_alive: bool,
}

/// The next state, or the end of this poll. An error is sent as the response.
type Next<T = HttpState> = Result<ControlFlow<ConnectionAction, T>, HttpError>;

impl Handler for HttpConnection {
    fn poll(&mut self, socket: &mut Socket, cx: &mut ConnectionContext<'_>) -> ConnectionAction {
        loop {
            let next = match &mut self.state {
                HttpState::Idle => self.await_request(socket, cx),
                HttpState::ReadHead => self.read_head(socket, cx),
                &mut HttpState::Authorize { has_session } => {
                    self.authorize(has_session, socket, cx)
                }
                HttpState::ReadBody => self.read_body(socket, cx),
                HttpState::Run(commands) => match commands.poll(cx).transpose() {
                    Some(result) => Ok(Continue(self.respond(result, cx))),
                    None if cx.has_timed_out(PANEL_TIMEOUTS, self.since) => Err(HttpError::new(
                        504,
                        "the panel did not get up to date in time",
                    )),
                    None => return Keep,
                },
                HttpState::Watch(request) => match watch::poll(request, self.since, socket, cx) {
                    Some(result) => Ok(Continue(self.respond(result, cx))),
                    None => return Keep,
                },
                HttpState::Send(output) => match output.send(socket, self.since, cx) {
                    Some(action) => return action,
                    None => return self.finish(cx),
                },
            };
            self.state = match next {
                Ok(Continue(state)) => state,
                Ok(Break(action)) => return action,
                Err(error) => self.respond(Err(error), cx),
            };
            self.since = self.since.max(cx.now);
        }
    }

    fn memory(&self) -> usize {
        let output = match &self.state {
            HttpState::Send(Output { head, body, .. }) => match body {
                Cow::Owned(body) => head.len() + body.capacity(),
                Cow::Borrowed(_) => head.len(),
            },
            _ => 0,
        };
        output + if self.is_large() { MAX_REQUEST } else { 0 }
    }
}

impl HttpConnection {
    fn await_request(&mut self, socket: &Socket, cx: &mut ConnectionContext<'_>) -> Next {
        self.needs_input = self.input.is_empty();
        Ok(if !self.input.is_empty() || socket.can_recv() {
            Continue(HttpState::ReadHead)
        } else if !socket.may_recv() || cx.has_timed_out(IDLE_TIMEOUTS, self.since) {
            Break(Close)
        } else {
            Break(Keep)
        })
    }

    fn read_head(&mut self, socket: &mut Socket, cx: &mut ConnectionContext<'_>) -> Next {
        let timeout = || HttpError::new(408, "the request did not arrive in time");
        if let Break(action) = self.await_input(socket, cx, HEAD_TIMEOUTS, timeout)? {
            return Ok(Break(action));
        } else if !self.may_run(cx) {
            return Ok(Break(Keep));
        }
        let Some(request) = HttpRequest::parse(&self.input)? else {
            self.needs_input = true;
            return Ok(Break(Keep));
        };
        request.require_host()?;
        // Only the first is compared, so one request cannot make many guesses.
        let mut cookies = request
            .head()
            .header("cookie")
            .unwrap_or_default()
            .split(';')
            .map(str::trim);
        let session = cookies.find(|cookie| cookie.starts_with("barelcd-session="));
        let has_session = session.is_some() && session == session_cookie(cx).as_deref();
        Ok(Continue(HttpState::Authorize { has_session }))
    }

    /// Waits for the rate limit, then checks the request's host, origin and token.
    fn authorize(
        &mut self,
        has_session: bool,
        socket: &mut Socket,
        cx: &mut ConnectionContext<'_>,
    ) -> Next {
        if !has_session && cx.is_rate_limited() {
            return match cx.has_timed_out(HEAD_TIMEOUTS, self.since) {
                true => Err(HttpError::new(429, RATE_LIMIT_CAUSE)),
                false => Ok(Break(Keep)),
            };
        } else if !self.may_run(cx) {
            return Ok(Break(Keep));
        }
        let Some(request) = HttpRequest::parse(&self.input)? else {
            return Ok(Continue(HttpState::ReadHead));
        };
        let head = request.head();
        let verdict = cx.guard.check(&head);
        self.options.context = cx.guard.response_context(&head);
        self.options.omits_body = head.method == "HEAD";
        if verdict.as_ref().is_err_and(|error| error.status == 401) {
            let offered: String = offered_tokens(&head)
                .map(|token| format!("{token}\n"))
                .collect();
            self.since = cx.rate_limiter.record_failure(cx.peer, &offered, cx.now);
        }
        verdict?;
        let is_browser = head.header("cookie").is_some();
        // Some files need no token, and their response must not tell whether one is right.
        let has_token = cx.guard.needs_token(&head);
        if has_token || cx.guard.token.is_none() {
            cx.app.confirm_network();
        }
        self.options.sets_session_cookie = is_browser && has_token && !has_session;
        let has_room = socket.send_capacity() - socket.send_queue() >= CONTINUE_100.len();
        if request.expects_continue() && request.body()?.is_none() && has_room {
            socket.send_slice(CONTINUE_100).ok();
        }
        Ok(Continue(HttpState::ReadBody))
    }

    /// Routes the request once its body is complete.
    fn read_body(&mut self, socket: &mut Socket, cx: &mut ConnectionContext<'_>) -> Next {
        if let Break(action) = self.await_input(socket, cx, BODY_TIMEOUTS, HttpError::timeout)? {
            return Ok(Break(action));
        } else if !self.may_run(cx) {
            return Ok(Break(Keep));
        }
        let request = HttpRequest::parse(&self.input)?;
        let body = request.as_ref().map_or(Ok(None), HttpRequest::body)?;
        let Some((request, (body, end))) = request.zip(body) else {
            self.needs_input = true;
            return Ok(Break(Keep));
        };
        self.options.keeps_alive = request.keeps_alive();
        let action = route(&request.head(), &body);
        self.input.drain(..end);
        if self.input.len() <= MAX_SMALL_REQUEST {
            self.input.shrink_to_fit();
        }
        self.dispatch(action?, cx).map(Continue)
    }

    fn dispatch(
        &mut self,
        action: Action,
        cx: &mut ConnectionContext<'_>,
    ) -> Result<HttpState, HttpError> {
        let run = |requests, access, format| {
            HttpState::Run(CommandSequence::new(requests, access, format))
        };
        Ok(match action {
            Action::Respond(response) => self.respond(Ok(response), cx),
            Action::View(format) => self.respond(format.respond(Ok(action::view(cx.app))), cx),
            Action::Query(request, format) => run(vec![request], Access::Draw, format),
            Action::Draw(request, format) => {
                run(vec![request, Request::sync()], Access::Draw, format)
            }
            Action::State(request) => HttpState::Watch(request),
            Action::Manage(request, format) => {
                cx.guard.check_management()?;
                run(vec![request], Access::Manage, format)
            }
            Action::Batch(batch) => HttpState::Run(CommandSequence::after_batch(&batch, cx.app)?),
            Action::Png => {
                let cause = "the board draws no pictures; use `lcdctl serve`, or /api/screen";
                return Err(HttpError::new(404, cause));
            }
        })
    }

    fn respond(
        &mut self,
        result: Result<Response, HttpError>,
        cx: &ConnectionContext<'_>,
    ) -> HttpState {
        let options = &mut self.options;
        options.keeps_alive &= !cx.is_overloaded;
        if !options.keeps_alive {
            self.input = Vec::new();
        }
        let mut response = core::mem::take(&mut options.context).finish(result);
        if let Some(cookie) = session_cookie(cx).filter(|_| options.sets_session_cookie) {
            let cookie = cookie + "; Path=/; HttpOnly; SameSite=Lax";
            response.headers.push(("set-cookie", cookie.into()));
        }
        HttpState::Send(Output {
            head: message::response_head(&response, options.keeps_alive),
            body: if options.omits_body {
                Cow::default()
            } else {
                response.body
            },
            sent: 0,
        })
    }

    fn finish(&mut self, cx: &mut ConnectionContext<'_>) -> ConnectionAction {
        (self.state, self.since) = (HttpState::Idle, cx.now);
        cx.poll_again();
        match core::mem::take(&mut self.options).keeps_alive {
            true => Keep,
            false => Close,
        }
    }

    /// Receives, and continues if there is input that has not been parsed yet.
    fn await_input(
        &mut self,
        socket: &mut Socket,
        cx: &mut ConnectionContext<'_>,
        timeouts: Timeouts,
        timeout_error: fn() -> HttpError,
    ) -> Next<()> {
        let mut limit = if self.is_large() {
            MAX_REQUEST
        } else {
            MAX_SMALL_REQUEST
        };
        if self.needs_input && !self.is_large() && self.input.len() >= limit && socket.can_recv() {
            // Time spent waiting for memory does not count against the client.
            self.since = cx.now;
            if !cx.has_memory(MAX_REQUEST) {
                return Ok(Break(Keep));
            }
            limit = MAX_REQUEST;
        }
        self.needs_input &= !receive(socket, &mut self.input, limit);
        if !self.needs_input {
            return Ok(Continue(()));
        }
        match (cx.has_timed_out(timeouts, self.since), socket.may_recv()) {
            (false, true) => Ok(Break(Keep)),
            _ if self.input.trim_ascii().is_empty() => Ok(Break(Close)),
            (_, false) => Err(HttpError::new(400, "the request ended before it was whole")),
            (true, true) => Err(timeout_error()),
        }
    }

    /// A large request already holds the memory for its response.
    fn may_run(&self, cx: &mut ConnectionContext<'_>) -> bool {
        (self.is_large() || cx.has_memory(0)) && cx.claim_app()
    }

    fn is_large(&self) -> bool {
        self.input.capacity() >= MAX_REQUEST
    }
}

fn session_cookie(cx: &ConnectionContext<'_>) -> Option<String> {
    (cx.rate_limiter.session_id).map(|id| format!("barelcd-session={id:016x}"))
}

impl Output {
    /// Writes what fits the socket, no sooner than `start`. Returns `None` when all is written.
    fn send(
        &mut self,
        socket: &mut Socket,
        start: Instant,
        cx: &mut ConnectionContext<'_>,
    ) -> Option<ConnectionAction> {
        if !cx.has_passed(start) {
            return Some(Keep);
        }
        if let Some(rest) = self.head.get(self.sent..) {
            self.sent += socket.send_slice(rest).unwrap_or(0);
        }
        if let Some(offset) = self.sent.checked_sub(self.head.len()) {
            self.sent += socket.send_slice(&self.body[offset..]).unwrap_or(0);
        }
        let is_partial = self.sent < self.head.len() + self.body.len();
        is_partial.then(|| {
            if cx.has_timed_out(SEND_TIMEOUTS, start) {
                Reset
            } else {
                Keep
            }
        })
    }
}
