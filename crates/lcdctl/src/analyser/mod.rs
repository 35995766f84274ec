//! The logic analyser: records QEMU's pins, decodes a capture, and draws timing diagrams.

mod decode;
mod diagnosis;
mod diagram;
mod i2c;
mod likelihood;
mod mapping;
mod order;
mod output;
mod playback;
mod pulses;
#[cfg(unix)]
mod record;
#[cfg(unix)]
mod script;
mod source;
mod svg;
mod units;

use crate::Target;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Record the panel's lines in QEMU, from power-on, as a VCD file
    #[command(after_help = "Example:\n  lcdctl record run.vcd --send 'msg N' --duration 10ms")]
    #[cfg(unix)]
    Record(record::Options),
    /// Decode a capture: each byte, the screen that results, and what is wrong
    #[command(
        after_help = "Exits with 1 if there is a fault, or timing that a 270 kHz panel would not take.\n\n\
        Examples:\n  lcdctl decode capture.sr\n  \
        lcdctl decode capture.csv --args lcd.size=20x4 --channel RS=D0,E=D1,DB4=D2,DB5=D3,DB6=D4,DB7=D5"
    )]
    Decode(decode::Options),
    /// Draw a span of a capture as an annotated SVG timing diagram
    #[command(
        after_help = "Examples:\n  lcdctl diagram run.vcd n.svg --character N\n  \
        lcdctl diagram run.vcd start.svg --from 45ms --to 46ms"
    )]
    Diagram(diagram::Options),
}

pub fn run(command: Command, target: &Target) -> anyhow::Result<()> {
    match command {
        #[cfg(unix)]
        Command::Record(options) => record::run(&options, target),
        Command::Decode(options) => decode::run(&options, target),
        Command::Diagram(options) => diagram::run(&options, target),
    }
}
