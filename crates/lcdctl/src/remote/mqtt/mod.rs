//! `lcdctl mqtt`: the firmware's own MQTT client, run here for a board on a serial port.
//!
//! The broker and the board each have a thread, so that a wait for one never holds up the other.

mod board;
mod broker;

use std::sync::mpsc;
use std::time::Duration;
use std::{env, fs, io, thread};

use anyhow::{Context, Result, ensure};
use barelcd_mqtt::{Broker, Config, Password, PendingCommand, check_login, check_name};
use barelcd_protocol::{Cause, TypedReply};

use crate::target::Target;

/// Each poll takes the port from other programs for a moment.
const BUTTON_INTERVAL: Duration = Duration::from_millis(200);
/// Bounds what has been read from the broker and not yet handled.
const MAX_EVENTS: usize = 8;

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  LCDCTL_MQTT_PASSWORD=secret lcdctl mqtt homeassistant.local --user lcd --name hall\n\n\
There is no TLS, so use this only on a network that you trust."
)]
pub struct Options {
    /// The broker's address or name, and its port if that is not 1883
    #[arg(value_name = "HOST[:PORT]")]
    broker: String,
    /// Follow the topics under barelcd/NAME/ [default: the board's lcd.name, or else barelcd]
    #[arg(long)]
    name: Option<String>,
    /// Who to log in as
    #[arg(long, env = "LCDCTL_MQTT_USER")]
    user: Option<String>,
    /// That user's password; other users of this computer can see an option, but not the variable
    #[arg(long, env = "LCDCTL_MQTT_PASSWORD", hide_env_values = true)]
    #[arg(allow_hyphen_values = true)]
    password: Option<String>,
}

/// An event for the client's thread.
enum Event {
    /// The board answers, for the first time or after a restart: it needs its retained messages.
    BoardFound(Config),
    BoardLost,
    Completed(Box<PendingCommand>, Result<TypedReply, Cause>),
    /// From the connection with this number.
    Socket(u64, io::Result<broker::SocketEvent>),
}

pub fn run(options: Options, target: &Target) -> Result<()> {
    let config = options.config()?;
    let (events, inbox) = mpsc::sync_channel(MAX_EVENTS);
    let (commands, work) = mpsc::channel();
    let task = broker::BrokerTask::new(identity(target), events.clone(), commands);
    thread::spawn(move || task.run(&inbox));
    board::serve(target, config, options.name.is_none(), &work, &events)
}

impl Options {
    fn config(&self) -> Result<Config> {
        // In lower case, like lcd.name.
        let name = self
            .name
            .as_deref()
            .unwrap_or("barelcd")
            .to_ascii_lowercase();
        check_name(&name).context("--name")?;
        let user = self.user.as_deref();
        user.map(check_login).transpose().context("--user")?;
        ensure!(
            user.is_some() || self.password.is_none(),
            "a password needs --user"
        );
        let password = self.password.as_deref().map(Password::new).transpose();
        Ok(Config {
            broker: Broker::parse(&self.broker).context("the broker")?,
            user: self.user.clone(),
            password: password.context("the password")?,
            name,
            button_interval: BUTTON_INTERVAL,
        })
    }
}

/// Tells this board from one of the same name on another port or computer.
fn identity(target: &Target) -> String {
    let computer = fs::read_to_string("/etc/machine-id").or_else(|_| env::var("COMPUTERNAME"));
    computer.unwrap_or_default() + target.port.as_deref().unwrap_or_default()
}
