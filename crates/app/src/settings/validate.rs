//! Checks that involve several keys: pins that clash, and keys that need another key.

use alloc::vec::Vec;

use barelcd_protocol::message::{Cause, cause};
use barelcd_protocol::mqtt::check_name;

use super::hardware::{Hardware, I2cDevice, pins_with};
use super::header::{self, MAX_GPIO};
use super::model::Settings;
use super::presets::COMMON_BACKPACK;
use super::problem::Problem;
use super::wiring::{Connection, Role, UART_PINS};

/// Reports keys that are right in themselves, but have no effect without another.
pub(super) fn missing_keys(settings: &Settings) -> impl Iterator<Item = Problem> {
    let options = &settings.options;
    let (has_net, has_user) = (options.addressing.is_some(), options.user.is_some());
    let has_password = options.password.is_some();
    let token = (has_net && options.token.is_none()).then(|| {
        cause!("lcd.net stays off without lcd.token: give a secret, or none to let anyone draw")
    });
    let mqtt = match &options.broker {
        None => (has_password || has_user).then(|| {
            cause!("lcd.user and lcd.password need lcd.mqtt; the board's own secret is lcd.token")
        }),
        Some(_) if !has_net => Some(cause!("lcd.mqtt needs lcd.net, such as dhcp")),
        Some(_) if has_password && !has_user => Some(cause!("lcd.password needs lcd.user")),
        Some(_) => {
            (check_name(settings.name()).err()).map(|why| cause!("lcd.mqtt stays off: {why}"))
        }
    };
    token.into_iter().chain(mqtt).map(Problem::new)
}

/// Reports pins that clash, and marks the wiring as impossible if they do, or if the pin of a line
/// that it has is among the `unreadable` ones.
pub(super) fn check_pins(settings: &mut Settings, unreadable: &[Role]) -> Vec<Problem> {
    let hardware = &mut settings.hardware;
    let mut problems = expander_conflicts(hardware);
    let is_needed = |&role: &Role| match &hardware.wiring.connection {
        Connection::Parallel(_) if matches!(role, Role::Sda | Role::Scl) => false,
        Connection::Parallel(pins) => role != Role::E2 || pins.e2.is_some(),
        _ => !matches!(role, Role::E2 | Role::Sda | Role::Scl) && hardware.pinout().is_some(),
    };
    let mut is_impossible = !problems.is_empty() || unreadable.iter().any(is_needed);
    // The pin keys may be left over from a direct wiring. The common backpack then keeps its own
    // pinout, so that it can show the report.
    if is_impossible && settings.preset == COMMON_BACKPACK {
        (hardware.i2c.chip, is_impossible) = (I2cDevice::COMMON.chip, false);
    }
    let has_own_bus_pins = hardware.i2c_device().is_some() && !settings.preset.plugs_on;
    is_impossible |= has_own_bus_pins
        && unreadable
            .iter()
            .any(|role| matches!(role, Role::Sda | Role::Scl));
    let conflicts = gpio_conflicts(hardware);
    settings.options.wiring_is_impossible = is_impossible || !conflicts.is_empty();
    problems.extend(conflicts);
    problems
}

fn gpio_conflicts(hardware: &Hardware) -> Vec<Problem> {
    let uses = hardware.gpio_pins();
    let mut explained = None;
    conflicts("GPIO", &uses, &mut |role, pin, _| {
        // If one number is a physical pin number, they all are, so each key gets one hint.
        let mut hint = || {
            let hint = header::physical_pin_hint(&pins_with(role, &uses))
                .or_else(|| header::physical_pin_hint(&[pin]));
            hint.filter(|_| explained.replace(role) != Some(role))
                .unwrap_or_default()
        };
        if pin > MAX_GPIO {
            Some(cause!(
                "there is no GPIO{pin}; use 0 to {MAX_GPIO}{}",
                hint()
            ))
        } else {
            (UART_PINS.contains(&pin)).then(|| cause!("GPIO{pin} belongs to the UART{}", hint()))
        }
    })
}

fn expander_conflicts(hardware: &Hardware) -> Vec<Problem> {
    conflicts(
        "P",
        &hardware.expander_pins(),
        &mut |role, pin, is_taken| {
            let is_on_other_port = pin / 8 != hardware.pinout()?.e / 8;
            (matches!(role, Role::Rs | Role::Data) && is_on_other_port && !is_taken)
                .then(|| cause!("P{pin} is not on the same port as lcd.e"))
        },
    )
}

/// Reports each pin that `check` refuses, or that an earlier use has taken.
fn conflicts(
    prefix: &str,
    uses: &[(Role, u8)],
    check: &mut dyn FnMut(Role, u8, bool) -> Option<Cause>,
) -> Vec<Problem> {
    let conflict = |(index, &(role, pin)): (usize, &(Role, u8))| {
        let earlier = uses[..index].iter().find(|&&(_, other)| other == pin);
        let cause = match check(role, pin, earlier.is_some()) {
            Some(cause) => cause,
            None if earlier?.0 == role => cause!("{prefix}{pin} is listed twice"),
            None => cause!("{prefix}{pin} is also used by lcd.{}", earlier?.0.key()),
        };
        Some(Problem::new(cause!("lcd.{}: {cause}", role.key())))
    };
    uses.iter().enumerate().filter_map(conflict).collect()
}
