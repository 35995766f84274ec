//! `cmd`, `data` and `raw`, whose bytes go on the bus as they are given.

use barelcd::bus::Register;
use barelcd::{Drawn, Instruction, Text};
use barelcd_protocol::text::{hex_byte, unescape};
use barelcd_protocol::{Cause, Reply};

use super::draw::draw;
use crate::display::Display;

pub(crate) fn instructions(display: &mut Display, bytes: &[u8]) -> Result<Reply, Cause> {
    if bytes.contains(&Instruction::Clear.encode()) {
        display.stop_rows();
    }
    let reply = send(display, Register::Instruction, bytes)?;
    let width = display.raw_queue.width;
    Ok(
        match bytes.iter().find(|&&byte| width.is_changed_by(byte)) {
            Some(byte) => reply.with_note(format_args!(
                "{byte:02X} was not sent: that function set would change the number of data lines"
            )),
            None => reply,
        },
    )
}

pub(crate) fn data(display: &mut Display, bytes: &[u8]) -> Result<Reply, Cause> {
    // The bytes may be a glyph's.
    display.invalidate_overlay();
    send(display, Register::Data, bytes)
}

/// Runs a line in `raw` mode. Plain text that ends before its row does goes on the bus as data. After
/// the last column, data would continue at the next address, and text must continue in the next row.
pub(crate) fn line(display: &mut Display, line: &str) -> Result<Reply, Cause> {
    if let Some(byte) = hex_byte(line).filter(|_| line.len() == 2) {
        return instructions(display, &[byte]);
    }
    let charset = display.module().charset;
    let is_plain = line
        .chars()
        .all(|it| it != '\\' && charset.code(it).map(char::from) == Some(it));
    let room =
        (display.base().cursor_position()).map_or(0, |at| display.geometry().columns() - at.column);
    // On a 16x1, the addresses do not run on from the first half into the second.
    let is_split = display.geometry().rows() == 1 && display.geometry().has_two_lines();
    if line.is_ascii() && is_plain && !is_split && (1..room.into()).contains(&line.len()) {
        return data(display, line.as_bytes());
    }
    draw(
        display,
        |screen| Ok(screen.write(Text::of(&unescape(line)))),
    )
}

fn send(display: &mut Display, register: Register, bytes: &[u8]) -> Result<Reply, Cause> {
    let mut before = None;
    let reply = draw(display, |screen| {
        before = Some(screen.clone());
        let mut drawn = Drawn::default();
        for &byte in bytes {
            drawn.replaced += screen.apply_raw(register, byte).replaced;
        }
        Ok(drawn)
    })?;
    if before.is_some_and(|screen| display.raw_queue.push(screen, register, bytes)) {
        return Ok(reply);
    }
    Ok(reply.with_note(
        "the bus is behind, so only the result of these bytes is sent; use sync to wait",
    ))
}
