//! The options that choose the board, which every subcommand takes.

use std::path::PathBuf;

use barelcd_app::settings::Settings;
use barelcd_protocol::names::strip_prefix;
use clap::{Args, ValueEnum};

/// Where the firmware runs.
#[derive(Args, Clone)]
#[command(next_help_heading = "Board or emulator")]
pub struct Target {
    /// The board's serial port, or tcp://HOST with an optional :PORT [default: the only USB serial adapter]
    #[arg(long, global = true, env = "LCDCTL_PORT", value_name = "DEVICE")]
    pub port: Option<String>,
    /// The secret that a board on the network asks for, and that `serve` asks of every request
    #[arg(long, global = true, env = "LCDCTL_TOKEN", hide_env_values = true)]
    pub token: Option<String>,
    /// The serial port's speed, as set by lcd.baud
    #[arg(long, global = true, env = "LCDCTL_BAUD", default_value_t = 115_200)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    pub baud: u32,
    /// How long to wait for the board to answer, or for its port to be free
    #[arg(long, global = true, env = "LCDCTL_TIMEOUT", value_name = "SECONDS")]
    #[arg(default_value_t = 5, value_parser = clap::value_parser!(u16).range(1..))]
    pub timeout: u16,
    /// Boot barelcd in QEMU instead of using a board: ./kernel8.img, or else the image built in
    #[arg(long, global = true)]
    pub emulate: bool,
    /// Boot this kernel8.img in QEMU instead of using a board
    #[arg(long, global = true, value_name = "IMAGE")]
    pub qemu: Option<PathBuf>,
    /// Boot this SD card image in QEMU, and again after each restart; the firmware can write to it
    #[arg(long = "card", global = true, value_name = "IMAGE", conflicts_with_all = ["qemu", "args"])]
    pub card_image: Option<PathBuf>,
    /// Which Raspberry Pi QEMU emulates; a 4 needs QEMU 9 or later [default: 3]
    #[arg(long, global = true, value_name = "MODEL", ignore_case = true)]
    pub pi: Option<Pi>,
    /// Settings as in cmdline.txt, such as "lcd.size=20x4"
    #[arg(long, global = true, value_name = "SETTINGS", default_value = "")]
    pub args: String,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum Pi {
    #[value(name = "3", alias = "3b")]
    Three,
    #[value(name = "4", alias = "4b")]
    Four,
}

/// How the firmware's console is reached.
#[derive(Clone, Copy, PartialEq)]
pub enum Route<'a> {
    Serial,
    /// At this `HOST` or `HOST:PORT`.
    Network(&'a str),
    Emulator,
}

impl Target {
    pub fn route(&self) -> Route<'_> {
        let port = self.port.as_deref().unwrap_or_default();
        match self.qemu {
            Some(_) => Route::Emulator,
            None => strip_prefix(port, "tcp://").map_or(Route::Serial, Route::Network),
        }
    }

    /// A wrong setting changes nothing, so without this a typing error would pass unseen.
    pub fn name_wrong_settings(&self) {
        for problem in Settings::parse(self.args.as_bytes()).1 {
            eprintln!("lcdctl: in --args, {problem}");
        }
    }
}
