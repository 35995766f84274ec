//! Parses and formats times, rates and options.

use barelcd_sim::Capture;

/// Reads `1.5s`, `200ms`, `10us` or `500ns` as nanoseconds.
pub fn nanos(text: &str) -> Result<u64, String> {
    let units = [
        ("ns", 1.0),
        ("us", 1e3),
        ("µs", 1e3),
        ("μs", 1e3),
        ("ms", 1e6),
        ("s", 1e9),
    ];
    let nanos = quantity(text, &units)
        .ok_or("give a time with its unit, such as 1.5s, 200ms, 10us or 500ns")?;
    Ok(nanos.round() as u64)
}

/// Reads `24MHz`, `500k` or `1000000` as hertz.
pub fn hertz(text: &str) -> Result<f64, String> {
    let units = [
        ("", 1.0),
        ("hz", 1.0),
        ("k", 1e3),
        ("khz", 1e3),
        ("m", 1e6),
        ("mhz", 1e6),
        ("g", 1e9),
        ("ghz", 1e9),
    ];
    let hertz = quantity(text, &units).filter(|&hertz| hertz >= 1.0);
    Ok(hertz.ok_or("give a rate of at least 1 Hz, such as 24MHz or 500kHz")?)
}

fn quantity(text: &str, units: &[(&str, f64)]) -> Option<f64> {
    let text = text.trim().to_lowercase();
    let digits = text
        .find(|c: char| !c.is_ascii_digit() && c != '.')
        .unwrap_or(text.len());
    let (number, unit) = text.split_at(digits);
    let number: f64 = number.parse().ok()?;
    let scale = units
        .iter()
        .find(|(name, _)| *name == unit.trim())
        .map(|&(_, scale)| scale);
    let scale = scale.or((number == 0.0 && unit.is_empty()).then_some(1.0))?;
    Some(number * scale).filter(|&value| value < 1e18)
}

/// `1 byte`, `2 bytes`.
pub fn count(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// `--channel RS=D0,E=D1`, quoted for a shell if need be. Control characters are replaced.
pub fn channel_option(capture: &Capture, lines: &[(&str, usize)]) -> String {
    let pair = |&(line, channel): &(&str, usize)| format!("{line}={}", capture.channels()[channel]);
    let list = lines.iter().map(pair).collect::<Vec<_>>().join(",");
    let list = list.replace(char::is_control, "?");
    match list
        .chars()
        .all(|c| c.is_alphanumeric() || "=,._-/".contains(c))
    {
        true => format!("--channel {list}"),
        false => format!("--channel '{}'", list.replace('\'', r"'\''")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_need_a_unit() {
        assert_eq!(nanos("44.123456 ms"), Ok(44_123_456));
        assert_eq!(nanos("10µs"), Ok(10_000));
        assert_eq!(nanos("2S"), Ok(2_000_000_000));
        assert_eq!(nanos("0"), Ok(0));
        for bad in [
            "5",
            "",
            "ms",
            "-1s",
            "1e9s",
            "1.2.3s",
            "99999999999999999999s",
        ] {
            assert!(nanos(bad).is_err(), "{bad}");
        }
    }

    #[test]
    fn rates_take_sigroks_short_forms() {
        assert_eq!(hertz("24m"), Ok(24e6));
        assert_eq!(hertz("500 kHz"), Ok(500e3));
        assert!(hertz("0").is_err());
    }
}
