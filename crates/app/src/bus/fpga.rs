//! [`FpgaLoader`] loads a PiXi's empty FPGA over its slave-serial pins, a little at each poll.
//!
//! A pulse on PROG_B erases the FPGA, and INIT_B rises when it is ready. It then takes a bit from
//! DIN as CCLK rises, at any pace, and pulls INIT_B low if it refuses the design. DONE only lights
//! an LED, so the design's answer over SPI is used instead.

use core::time::Duration;

use barelcd::bus::Bus;
use barelcd::{Clock, Instant};
use barelcd_protocol::message::{Cause, cause};

use super::{PanelBus, open_pixi};
use crate::bitstream::{Bitstream, BitstreamError};
use crate::board::{Function, Gpio, drive, set_level};
use crate::settings::{Connection, Hardware};

const CCLK: u8 = 17;
const DIN: u8 = 18;
const PROG_B: u8 = 25;
const INIT_B: u8 = 27;

/// These three are the waits of the board's own tools.
const PROGRAM_PULSE: Duration = Duration::from_millis(1);
const INIT_TIMEOUT: Duration = Duration::from_millis(100);
/// The design holds itself in reset for about 32 ms.
const DESIGN_RESET: Duration = Duration::from_millis(100);
/// Between reads of INIT_B, and after it has risen: only a weak pull-up lifts it.
const INIT_PAUSE: Duration = Duration::from_millis(10);
const HALF_CYCLE: Duration = Duration::from_nanos(100);
const BYTES_PER_POLL: usize = 64;
/// The FPGA needs eight clocks after the last command to start the design.
const SPARE_CLOCKS: [u8; 8] = [0xFF; 8];

#[derive(Clone, Copy)]
enum LoadState {
    Idle,
    Erasing,
    AwaitingInit {
        until: Instant,
    },
    Sending {
        sent: usize,
    },
    Starting,
    /// After a load, the design shows its own splash screen.
    Splash,
}

pub(crate) enum LoadProgress {
    WaitUntil(Instant),
    /// The design runs. Poll again at once.
    Loaded,
    /// Poll again at once.
    Failed(Cause),
    PanelReady,
}

pub(crate) struct FpgaLoader {
    bitstream: Bitstream<'static>,
    swap: bool,
    state: LoadState,
    due: Instant,
}

impl FpgaLoader {
    /// `None` if `memory` holds no file.
    pub fn new(memory: &'static [u8], hardware: &Hardware) -> Result<Option<Self>, Cause> {
        let wiring = &hardware.wiring;
        let bitstream = match Bitstream::find(memory) {
            Ok(bitstream) => bitstream,
            Err(BitstreamError::Missing) => return Ok(None),
            Err(error) => return Err(cause!("the PiXi's bitstream is unusable: {error}")),
        };
        let mut others = wiring.backlight.iter().chain(&wiring.buttons);
        if let Some(pin) = others.find(|pin| [CCLK, DIN, PROG_B, INIT_B].contains(pin)) {
            return Err(cause!(
                "the PiXi's FPGA is loaded through GPIO{pin}; move lcd.backlight or lcd.buttons off it"
            ));
        }
        Ok(Some(Self {
            bitstream,
            swap: wiring.connection == Connection::Pixi { swap: true },
            state: LoadState::Idle,
            due: Instant::from_nanos(0),
        }))
    }

    pub fn poll<G: Gpio, C: Clock + Clone>(
        &mut self,
        bus: &mut PanelBus<G, C>,
        clock: &mut C,
    ) -> LoadProgress {
        let now = clock.now();
        if now < self.due {
            return LoadProgress::WaitUntil(self.due);
        }
        let gpio = bus.gpio.clone();
        let init_is_high = gpio.levels() >> INIT_B & 1 == 1;
        let Bitstream { body, ending, .. } = self.bitstream;
        let (state, pause) = match self.state {
            LoadState::Idle => {
                gpio.set_function(INIT_B, Function::Input);
                drive(&gpio, [CCLK, DIN, PROG_B], false);
                (LoadState::Erasing, PROGRAM_PULSE)
            }
            LoadState::Erasing => {
                // It stays driven, so that the Pi's pull-down cannot erase the design.
                gpio.set_high(1 << PROG_B);
                let until = now + INIT_TIMEOUT;
                (LoadState::AwaitingInit { until }, INIT_PAUSE)
            }
            LoadState::AwaitingInit { .. } if init_is_high => {
                (LoadState::Sending { sent: 0 }, INIT_PAUSE)
            }
            LoadState::AwaitingInit { until } if now < until => (self.state, INIT_PAUSE),
            LoadState::AwaitingInit { .. } => {
                let cause = cause!("the PiXi's INIT never rose; check that the board is seated");
                return self.fail(&gpio, cause);
            }
            LoadState::Sending { sent } if !init_is_high => {
                let cause = cause!(
                    "the PiXi's FPGA found a CRC error by byte {sent}; the bitstream is damaged, or for another FPGA"
                );
                return self.fail(&gpio, cause);
            }
            LoadState::Sending { sent } if sent < body.len() => {
                let end = body.len().min(sent + BYTES_PER_POLL);
                send(&gpio, clock, &body[sent..end]);
                (LoadState::Sending { sent: end }, Duration::ZERO)
            }
            // From here on INIT_B is the design's, and means nothing.
            LoadState::Sending { .. } => {
                send(&gpio, clock, &ending[..ending.len().min(BYTES_PER_POLL)]);
                send(&gpio, clock, &SPARE_CLOCKS);
                release(&gpio);
                (LoadState::Starting, DESIGN_RESET)
            }
            LoadState::Starting => {
                bus.inner = open_pixi(gpio, clock.clone(), self.swap);
                (self.state, self.due) =
                    (LoadState::Splash, now + bus.capabilities().power_on_time);
                return match bus.is_empty_pixi() {
                    false => LoadProgress::Loaded,
                    true => LoadProgress::Failed(cause!(
                        "the PiXi's DONE never rose, or its design does not answer; the bitstream is for version {}",
                        self.bitstream.pixi_version()
                    )),
                };
            }
            LoadState::Splash => return LoadProgress::PanelReady,
        };
        (self.state, self.due) = (state, clock.now() + pause);
        LoadProgress::WaitUntil(self.due)
    }

    fn fail(&mut self, gpio: &impl Gpio, cause: Cause) -> LoadProgress {
        release(gpio);
        self.state = LoadState::Splash;
        LoadProgress::Failed(cause)
    }

    /// Releases the pins that it may be in the middle of using.
    pub fn abort(self, gpio: &impl Gpio) {
        if !matches!(self.state, LoadState::Idle) {
            release(gpio);
        }
    }
}

fn send(gpio: &impl Gpio, clock: &mut impl Clock, bytes: &[u8]) {
    for byte in bytes {
        for bit in (0..8).rev() {
            set_level(gpio, 1 << DIN, byte >> bit & 1 == 1);
            clock.delay(HALF_CYCLE);
            gpio.set_high(1 << CCLK);
            clock.delay(HALF_CYCLE);
            gpio.set_low(1 << CCLK);
        }
    }
}

/// A design may drive these pins.
fn release(gpio: &impl Gpio) {
    gpio.set_function(CCLK, Function::Input);
    gpio.set_function(DIN, Function::Input);
}
