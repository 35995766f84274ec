//! config.txt: barelcd's lines, then any that the user added.

use super::text;

/// This release's file. An uninstall has no other to tell the user's lines by.
pub const SHIPPED: &[u8] = include_bytes!("../../../../config.txt");

/// Goes by the opening comment, since other bare-metal kernels have much the same lines.
pub fn is_barelcd_config(file: &[u8]) -> bool {
    text::lines(&text::decode(file)).any(|line| line.starts_with(b"# barelcd"))
}

/// The lines of `on_card`, comments aside, that `shipped` lacks.
pub fn added_lines(on_card: &[u8], shipped: &[u8]) -> Vec<Vec<u8>> {
    let (on_card, shipped) = (text::decode(on_card), text::decode(shipped));
    text::lines(&on_card)
        .filter(|line| !line.starts_with(b"#") && !text::lines(&shipped).any(|own| own == *line))
        .map(<[u8]>::to_vec)
        .collect()
}

/// Gives `shipped` and the user's lines. Where both set a key, `shipped` wins: the new kernel
/// depends on its values.
pub fn upgrade(on_card: &[u8], shipped: &[u8]) -> Vec<u8> {
    let mut upgraded = text::decode(shipped);
    let (overruled, kept): (Vec<_>, Vec<_>) =
        added_lines(on_card, shipped).into_iter().partition(|line| {
            text::lines(&upgraded).any(|own| key(own).eq_ignore_ascii_case(key(line)))
        });
    for line in overruled {
        eprintln!(
            "warning: config.txt: `{}` gives way to barelcd's own value",
            text::printable(&line)
        );
    }
    if !kept.is_empty() {
        upgraded.push(b'\n');
    }
    for line in kept {
        upgraded.extend(line);
        upgraded.push(b'\n');
    }
    upgraded
}

fn key(line: &[u8]) -> &[u8] {
    line.split(|&byte| byte == b'=')
        .next()
        .unwrap_or(line)
        .trim_ascii()
}
