//! Builders for descriptors (USB 2.0, section 9.6).

use crate::Speed;

pub fn device(class: u8, [vendor, product]: [u16; 2], configurations: u8) -> Vec<u8> {
    let ids = [vendor.to_le_bytes(), product.to_le_bytes()].concat();
    let start = [18, 1, 0x00, 0x02, class, 0, 0, 64];
    [&start[..], &ids, &[0, 2, 0, 0, 0, configurations]].concat()
}

pub fn configuration(value: u8, interfaces: u8, parts: &[&[u8]]) -> Vec<u8> {
    let parts = parts.concat();
    let [low, high] = (9 + parts.len() as u16).to_le_bytes();
    [
        &[9, 2, low, high, interfaces, value, 0, 0xE0, 1],
        &parts[..],
    ]
    .concat()
}

pub fn interface(number: u8, setting: u8, endpoints: u8, [class, subclass]: [u8; 2]) -> [u8; 9] {
    [9, 4, number, setting, endpoints, class, subclass, 0, 0]
}

pub fn bulk(address: u8, speed: Speed) -> [u8; 7] {
    let [low, high] = (speed.bulk_packet() as u16).to_le_bytes();
    [7, 5, address, 2, low, high, 0]
}

pub fn interrupt(address: u8, max_packet: u8) -> [u8; 7] {
    [7, 5, address, 3, max_packet, 0, 4]
}

pub fn string(text: &str) -> Vec<u8> {
    let units = text.encode_utf16().flat_map(u16::to_le_bytes);
    [2 + 2 * text.len() as u8, 3]
        .into_iter()
        .chain(units)
        .collect()
}
