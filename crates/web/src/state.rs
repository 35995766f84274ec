//! The board's state as the page shows it, and the long poll that reports each change.
//!
//! The state has several parts, and its *tag* is a hash of each. `GET /api/watch?after=TAG` is
//! answered as soon as the tag differs, with the new tag and the parts that changed.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use barelcd_protocol::json::{Json, Raw, object};
use barelcd_protocol::{Status, state};

use crate::problems::problems;
use crate::view::View;

/// One reading of a board.
#[derive(Clone, Debug)]
pub struct BoardState {
    pub(crate) view: View,
    /// The reply to `state`.
    pub(crate) lines: Status,
    /// Each part's name and JSON.
    parts: [(&'static str, String); 6],
    pub(crate) tag: String,
}

impl BoardState {
    pub fn new(view: View, lines: Status) -> Self {
        let select = |lines: &Status, is_wanted: &dyn Fn(&str) -> bool| {
            let wanted = lines.0.iter().filter(|(name, _)| is_wanted(name));
            Status(wanted.cloned().collect())
        };
        let list = |wanted: &str| {
            let lines = lines.0.iter().filter(|(name, _)| name == wanted);
            json(&Vec::from_iter(lines.map(|(_, value)| value.as_str())))
        };
        let status = &view.status.lines;
        let is_listed = |name: &str| name == state::PAGE || name == state::VALUE;
        let parts = [
            ("screen", view.json()),
            ("display", select(&lines, &|name| !is_listed(name)).json()),
            ("pages", list(state::PAGE)),
            ("values", list(state::VALUE)),
            ("problems", json(&problems(status))),
            (
                "settings",
                select(status, &|name| name.starts_with("lcd.")).json(),
            ),
        ];
        let hashes = parts
            .each_ref()
            .map(|(_, json)| format!("{:08x}", hash(json)));
        Self {
            tag: hashes.join("."),
            view,
            lines,
            parts,
        }
    }

    pub(crate) fn changes_after(&self, tag: &str) -> String {
        let uptime = self.view.status.uptime;
        let uptime = Raw(format!(
            "{}.{:03}",
            uptime.as_secs(),
            uptime.subsec_millis()
        ));
        let mut old_hashes = tag.split('.');
        let changed: Vec<_> = (self.parts.iter().zip(self.tag.split('.')))
            .filter(|(_, hash)| old_hashes.next() != Some(hash))
            .map(|((name, json), _)| (*name, Raw(json)))
            .collect();
        let mut members: Vec<(_, &dyn Json)> =
            [("tag", &self.tag as _), ("uptime", &uptime as _)].into();
        members.extend(changed.iter().map(|(name, json)| (*name, json as _)));
        object(&members)
    }
}

fn json(value: &dyn Json) -> String {
    let mut json = String::new();
    value.write(&mut json);
    json
}

/// 32-bit FNV-1a.
fn hash(text: &str) -> u32 {
    text.bytes().fold(0x811C_9DC5, |hash, byte| {
        (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193)
    })
}
