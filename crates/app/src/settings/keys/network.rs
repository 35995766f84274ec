//! The keys for the network and for MQTT.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::net::Ipv4Addr;

use barelcd_protocol::Token;
use barelcd_protocol::limits::MIN_TOKEN;
use barelcd_protocol::message::{Cause, cause};
use barelcd_protocol::mqtt::Broker;
use barelcd_protocol::vocabulary::items;

use super::value::{MASK, is_none_keyword};
use crate::settings::model::{Addressing, NtpServer, Settings};

/// The maximum length of a DNS label.
const MAX_NAME: usize = 63;
/// The maximum length of a DNS name.
const MAX_HOST: usize = 253;
const MAX_EXTRA_HOSTS: usize = 8;

pub(super) fn set_net(settings: &mut Settings, value: &str) -> Result<(), Cause> {
    settings.options.addressing = match value.to_ascii_lowercase().as_str() {
        "off" => None,
        "dhcp" => Some(Addressing::Dhcp),
        _ => Some(parse_fixed(value)?),
    };
    Ok(())
}

fn parse_fixed(value: &str) -> Result<Addressing, Cause> {
    let usage = || cause!("use off, dhcp, or ADDRESS/PREFIX[,GATEWAY] such as 192.168.1.50/24");
    let mut items = items(value);
    let own = items.next().unwrap_or_default();
    let (address, prefix) = own.split_once('/').unwrap_or((own, ""));
    let address: Ipv4Addr = address.parse().map_err(|_| usage())?;
    let Ok(prefix @ 1..=31) = prefix.parse::<u8>() else {
        let mask = prefix.parse().map(Ipv4Addr::to_bits);
        let likely = mask.map_or(24, u32::leading_ones).clamp(1, 31);
        return Err(cause!(
            "give the prefix's length, such as {address}/{likely}"
        ));
    };
    let gateway: Option<Ipv4Addr> = items
        .next()
        .map(str::parse)
        .transpose()
        .map_err(|_| usage())?;
    if items.next().is_some() {
        return Err(usage());
    }
    let host_bits = u32::MAX >> prefix;
    for one in [address].into_iter().chain(gateway) {
        let names_subnet = prefix < 31 && [0, host_bits].contains(&(one.to_bits() & host_bits));
        if names_subnet || matches!(one.octets()[0], 0 | 127 | 224..) {
            return Err(cause!("{one} cannot be a device's address"));
        }
    }
    let distance = gateway.map(|gateway| gateway.to_bits() ^ address.to_bits());
    if distance.is_some_and(|distance| distance == 0 || distance > host_bits) {
        return Err(cause!("the gateway must be another device in {own}"));
    }
    Ok(Addressing::Fixed {
        address,
        prefix,
        gateway,
    })
}

pub(super) fn format_net(settings: &Settings) -> Option<String> {
    Some(match settings.network().map(|network| network.addressing) {
        None => "off".into(),
        Some(Addressing::Dhcp) => "dhcp".into(),
        Some(Addressing::Fixed {
            address,
            prefix,
            gateway,
        }) => {
            let gateway = gateway.map(|gateway| format!(",{gateway}"));
            format!("{address}/{prefix}{}", gateway.unwrap_or_default())
        }
    })
}

pub(super) fn set_name(settings: &mut Settings, value: &str) -> Result<(), Cause> {
    let value = value.to_ascii_lowercase();
    let name = value.strip_suffix(".local").unwrap_or(&value);
    let is_allowed = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'-';
    if !(1..=MAX_NAME).contains(&name.len())
        || !name.bytes().all(is_allowed)
        || name.starts_with('-')
        || name.ends_with('-')
    {
        return Err(cause!(
            "use up to {MAX_NAME} of a-z, 0-9 and inner hyphens, such as hall-display"
        ));
    }
    settings.options.name = Some(name.into());
    Ok(())
}

pub(super) fn set_token(settings: &mut Settings, value: &str) -> Result<(), Cause> {
    // A secret that is wrong must not leave an earlier `none` in force.
    settings.options.token = None;
    let token = (!value.eq_ignore_ascii_case("none")).then(|| Token::new(value));
    let advice = |_| cause!("use {MIN_TOKEN} or more letters, digits, - or _; or none");
    settings.options.token = Some(token.transpose().map_err(advice)?);
    Ok(())
}

pub(super) fn set_broker(settings: &mut Settings, value: &str) -> Result<(), Cause> {
    settings.options.broker = match value {
        // It held a login, so it was masked.
        MASK => return Err(cause!("use HOST[:PORT], then lcd.user and lcd.password")),
        _ if value.eq_ignore_ascii_case("off") => None,
        _ => Some(Broker::parse(value)?),
    };
    Ok(())
}

/// Parses a DNS name or an IPv4 address, into lower case and without a trailing dot.
fn parse_host(value: &str) -> Option<String> {
    let host = value
        .strip_suffix('.')
        .unwrap_or(value)
        .to_ascii_lowercase();
    let is_allowed = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'-';
    let is_label =
        |label: &str| (1..=MAX_NAME).contains(&label.len()) && label.bytes().all(is_allowed);
    let is_valid = match host
        .bytes()
        .all(|byte| byte.is_ascii_digit() || byte == b'.')
    {
        true => host.parse::<Ipv4Addr>().is_ok(),
        false => host.len() <= MAX_HOST && host.split('.').all(is_label),
    };
    is_valid.then_some(host)
}

pub(super) fn set_ntp(settings: &mut Settings, value: &str) -> Result<(), Cause> {
    let host = parse_host(value)
        .ok_or_else(|| cause!("use auto, off, or a host with no port, such as pool.ntp.org"))?;
    settings.options.ntp = match host.as_str() {
        "off" | "none" => NtpServer::Off,
        "auto" | "on" | "dhcp" => NtpServer::Auto,
        _ => NtpServer::Host(host),
    };
    Ok(())
}

pub(super) fn set_lcdproc(settings: &mut Settings, value: &str) -> Result<(), Cause> {
    let is_host = |it: &Ipv4Addr| !(it.is_unspecified() || it.is_multicast() || it.is_broadcast());
    settings.options.lcdproc = value.parse().ok().filter(is_host);
    match settings.options.lcdproc.is_some() || is_none_keyword(value) {
        true => Ok(()),
        false => Err(cause!(
            "use off, or the address of LCDd's computer, such as 192.168.1.20"
        )),
    }
}

pub(super) fn set_hosts(settings: &mut Settings, value: &str) -> Result<(), Cause> {
    let hosts: Option<Vec<String>> = items(value)
        .filter(|item| !is_none_keyword(item))
        .map(parse_host)
        .collect();
    settings.options.extra_hosts = hosts.filter(|hosts| hosts.len() <= MAX_EXTRA_HOSTS).ok_or_else(|| {
        cause!("list up to {MAX_EXTRA_HOSTS} host names with no port, such as display.example.org; or none")
    })?;
    Ok(())
}
