//! Spellings that the values of several keys share.

use alloc::string::{String, ToString};

use crate::settings::words::comma_list;

/// What is shown in place of a secret.
pub const MASK: &str = "***";

pub(super) fn is_none_keyword(item: &str) -> bool {
    item.eq_ignore_ascii_case("none") || item.eq_ignore_ascii_case("off")
}

pub(super) fn join_or_default(
    if_empty: &str,
    items: impl IntoIterator<Item = impl ToString>,
) -> String {
    let list = comma_list(items);
    if list.is_empty() {
        if_empty.into()
    } else {
        list
    }
}
