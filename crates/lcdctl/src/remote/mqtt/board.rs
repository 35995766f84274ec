//! Runs the client's commands on a board that may be unplugged, restarted or shared at any time.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender};
use std::time::Duration;

use anyhow::{Context, Result, bail};
use barelcd_mqtt::{Config, PendingCommand, check_name};
use barelcd_protocol::{Request, TypedReply, cause};

use super::Event;
use crate::remote::error::LinkError;
use crate::remote::restart::RestartDetector;
use crate::remote::shared_link::SharedLink;
use crate::target::{Route, Target};

const RETRY: Duration = Duration::from_millis(500);
const STOP_CHECK: Duration = Duration::from_millis(100);

/// If `is_unnamed`, the name in `config` is replaced by the board's `lcd.name`.
pub fn serve(
    target: &Target,
    mut config: Config,
    is_unnamed: bool,
    work: &Receiver<PendingCommand>,
    events: &SyncSender<Event>,
) -> Result<()> {
    // Only QEMU needs a clean shutdown. The broker publishes our will however we exit.
    let is_emulated = target.route() == Route::Emulator;
    let stop: Arc<AtomicBool> = match is_emulated {
        true => crate::stop::flag()?,
        false => Arc::default(),
    };
    let mut board = Bridge {
        shared: SharedLink::keeping_time(target),
        target,
        restart_detector: RestartDetector::default(),
        last_error: None,
        token_setting: None,
    };
    let (mut is_found, mut command) = (false, None);
    while !stop.load(Ordering::Relaxed) {
        if is_found && command.is_none() {
            command = match board.shared.next(work, STOP_CHECK) {
                Ok(command) => Some(command),
                Err(RecvTimeoutError::Timeout) => continue,
                Err(RecvTimeoutError::Disconnected) => bail!("the MQTT client has stopped"),
            };
        }
        let status = Request::status();
        let result =
            board.send_request(command.as_ref().map_or(&status, |command| &command.request));
        let event = match (result, command.take()) {
            (Ok((TypedReply::Status(status), has_restarted)), _) if has_restarted || !is_found => {
                if let Some(name) = status.lines.get("lcd.name").filter(|_| is_unnamed) {
                    check_name(name).context("the board's lcd.name needs --name instead")?;
                    config.name = name.into();
                }
                eprintln!("lcdctl: the board answers, and is barelcd/{}", config.name);
                is_found = true;
                board.shared.resend_time();
                Event::BoardFound(config.clone())
            }
            (Ok((reply, _)), Some(command)) => Event::Completed(command.into(), Ok(reply)),
            (Err(LinkError::CommandRejected(why)), Some(command)) => {
                Event::Completed(command.into(), Err(cause!("{why}")))
            }
            (Err(error @ LinkError::Qemu(_)), _) if !stop.load(Ordering::Relaxed) => bail!(error),
            // The board is there, and messages wait until its port is free.
            (Err(LinkError::Busy(_)), waiting) => {
                command = waiting;
                continue;
            }
            _ => {
                is_found = false;
                Event::BoardLost
            }
        };
        _ = events.send(event);
        if !is_found {
            board.shared.sleep(RETRY);
        }
    }
    Ok(())
}

struct Bridge<'a> {
    shared: SharedLink,
    target: &'a Target,
    restart_detector: RestartDetector,
    /// The error that was last printed, while it lasts.
    last_error: Option<LinkError>,
    /// `lcd.token` in the board's last status: `none`, or masked.
    token_setting: Option<String>,
}

impl Bridge<'_> {
    /// The reply, and whether it shows a restart.
    fn send_request(&mut self, request: &Request) -> Result<(TypedReply, bool), LinkError> {
        check_follow(request, self.token_setting.as_deref())?;
        let result = self.shared.with(|link| {
            let reply = TypedReply::parse(link.send_request(request)?);
            let has_restarted = matches!(&reply, TypedReply::Status(status)
                if self.restart_detector.detect_restart(status, link.take_booted(), self.target));
            Ok((reply, has_restarted))
        });
        if let Ok((TypedReply::Status(status), _)) = &result {
            self.token_setting = status.lines.get("lcd.token").map(String::from);
        }
        let error = result.as_ref().err();
        let error = error
            .filter(|error| !matches!(error, LinkError::CommandRejected(_) | LinkError::Qemu(_)));
        if let Some(error) = error.filter(|_| error != self.last_error.as_ref()) {
            eprintln!("lcdctl: {error}");
        }
        self.last_error = error.cloned();
        result
    }
}

/// Applies the board's rule for `follow` over the network. The board cannot: it sees a serial line.
fn check_follow(request: &Request, token_setting: Option<&str>) -> Result<(), LinkError> {
    let is_follow = request.spec().is_some_and(|spec| spec.name() == "follow");
    match is_follow && token_setting == Some("none") {
        true => Err(LinkError::CommandRejected(
            "follow is not allowed over MQTT with lcd.token=none".into(),
        )),
        false => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn follow_from_the_broker_is_refused_only_with_an_open_board() {
        let is_allowed = |line, token| check_follow(&Request::typed(line).unwrap(), token).is_ok();
        assert!(!is_allowed(" FOLLOW x private/topic", Some("none")));
        assert!(is_allowed("follow x topic", Some("***")) && is_allowed("follow x topic", None));
        assert!(is_allowed("unfollow x", Some("none")));
    }
}
