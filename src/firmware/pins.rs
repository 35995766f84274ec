//! GPIO as the application needs it, with software PWM for a dimmed backlight.
//!
//! The PWM runs from the virtual timer's interrupt, because the main loop can be busy for
//! milliseconds, which would show as flicker. The interrupt can only lengthen a bus's waits, and no
//! bus has a maximum for those.

use aarch64_cpu::asm::barrier::{SY, isb};
use aarch64_cpu::registers::{CNTV_CTL_EL0, CNTV_TVAL_EL0, Readable, Writeable};
use barelcd::Clock;
use barelcd_app::{BacklightPwm, Function, Gpio};
use barelcd_kernel::cpu::CriticalSectionCell;
use barelcd_kernel::gpio::{GpioBlock, PinFunction};
use barelcd_kernel::timer::Timer;

static PWM: CriticalSectionCell<Option<(BacklightPwm, Timer)>> = CriticalSectionCell::new(None);

#[derive(Clone, Copy, Default)]
pub struct Pins(GpioBlock);

impl Gpio for Pins {
    const READS_OUTPUTS: bool = true;

    fn set_high(&self, mask: u32) {
        self.0.set_high(mask);
    }

    fn set_low(&self, mask: u32) {
        self.0.set_low(mask);
    }

    fn levels(&self) -> u32 {
        self.0.levels()
    }

    fn set_function(&self, pin: u8, function: Function) {
        let function = match function {
            Function::Input => PinFunction::Input,
            Function::Output => PinFunction::Output,
        };
        self.0.set_function(pin, function);
    }

    fn pull_up(&self, mask: u32) {
        self.0.pull_up(mask);
    }

    /// If the new levels are steady, an interrupt that is still due stops the timer.
    fn pulse(&self, pwm: BacklightPwm) {
        let timer = Timer::running();
        PWM.with(|current| drive(*current.insert((pwm, timer))));
    }
}

/// Call from the interrupt handler.
pub fn service_pwm() {
    if CNTV_CTL_EL0.matches_all(CNTV_CTL_EL0::ENABLE::SET + CNTV_CTL_EL0::ISTATUS::SET)
        && PWM.with(|current| drive((*current)?)) != Some(Some(()))
    {
        stop_pwm();
    }
}

pub fn stop_pwm() {
    CNTV_CTL_EL0.set(0);
    isb(SY);
}

/// Sets the levels that are due, and arms the timer for the next edge. `None` if there is none.
fn drive((pwm, mut timer): (BacklightPwm, Timer)) -> Option<()> {
    let next_edge = pwm.drive(&Pins::default(), timer.now())?;
    CNTV_TVAL_EL0.set(timer.ticks_until(next_edge).max(1));
    CNTV_CTL_EL0.write(CNTV_CTL_EL0::ENABLE::SET);
    isb(SY);
    Some(())
}
