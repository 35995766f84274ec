//! The green LED, on a GPIO or on the boot firmware's expander.

use barelcd::{Clock, Instant};
use barelcd_kernel::cpu::CriticalSectionCell;
use barelcd_kernel::dma;
use barelcd_kernel::gpio::{GpioBlock, PinFunction};
use barelcd_kernel::mailbox::{self, Message};
use barelcd_kernel::timer::Timer;
use barelcd_led::{Blinker, Led, Pattern};

const SET_EXPANDER_PIN: u32 = 0x0003_8041;

/// For the report of a fault.
static LED: CriticalSectionCell<Option<Led>> = CriticalSectionCell::new(None);

pub struct GreenLed {
    led: Option<Led>,
    blinker: Blinker,
}

impl GreenLed {
    pub fn start(led: Option<Led>) -> Self {
        if let Some(led @ Led::Gpio { pin, .. }) = led {
            switch(led, false);
            GpioBlock::default().set_function(pin, PinFunction::Output);
        }
        LED.with(|known| *known = led);
        let blinker = Blinker::default();
        Self { led, blinker }
    }

    /// Returns when to call again.
    pub fn poll(&mut self, pattern: impl FnOnce() -> Pattern, now: Instant) -> Option<Instant> {
        let led = self.led?;
        if let Some(is_lit) = self.blinker.poll(pattern, now) {
            switch(led, is_lit);
        }
        self.blinker.deadline()
    }
}

/// Shows the pattern of a fault, and returns at `end`.
pub fn flicker_until(end: Instant, mut timer: Timer) {
    let mut led = GreenLed {
        led: LED.with(|led| *led).flatten(),
        blinker: Blinker::default(),
    };
    while timer.now() < end {
        let next = led.poll(|| Pattern::Fault, timer.now());
        timer.wait_until(next.map_or(end, |next| next.min(end)));
    }
}

fn switch(led: Led, is_lit: bool) {
    match led {
        Led::Gpio {
            pin,
            is_lit_when_high,
        } => GpioBlock::default().set_level(pin, is_lit == is_lit_when_high),
        // The response is not awaited. While the GPU is busy with another message, a blink is missed.
        Led::Expander { pin } => {
            let message = Message(dma::buffer!(mailbox::words(1, 2)));
            message.post(&[(SET_EXPANDER_PIN, &[pin.into(), is_lit.into()])]);
        }
    }
}
