//! Reads and upgrades config.txt, which holds barelcd's lines and then any that the user added.

use barelcd_app::Bitstream;

use super::names::BITSTREAM;
use super::text::{self, warning};

/// The comments around the lines that each install generates for this card.
const BOOT_FILES_START: &str =
    "# Where this card keeps its boot files. An install rewrites these lines.";
const BOOT_FILES_END: &str = "# End of the boot files.";

/// Keys that can keep barelcd from starting or from getting its settings: each with the value
/// that is harmless, and what any other does.
#[rustfmt::skip]
const HAZARDS: &[(&str, &str, &str)] = &[
    ("kernel_old", "0", "loads the kernel at address 0, where barelcd cannot run"),
    ("arm_peri_high", "0", "moves a Pi 4's peripherals away from where barelcd looks"),
    ("enable_gic", "1", "can turn off the interrupt controller that barelcd uses on a Pi 4"),
    ("armstub", "", "replaces the start-up code that barelcd relies on"),
    ("arm_control", "", "can change the mode that barelcd is started in"),
    ("cmdline", "cmdline.txt", "makes the Pi read that file in place of cmdline.txt"),
    ("os_prefix", "", "can make the Pi load another kernel and another cmdline.txt"),
    ("upstream_kernel", "0", "can make the Pi load the kernel in upstream/"),
    ("include", "", "adds that file's lines, which are not checked and override barelcd's"),
];

/// Checks the opening comment, since other bare-metal kernels have much the same lines.
pub fn is_barelcd_config(file: &[u8]) -> bool {
    text::lines(&text::decode(file)).any(|line| {
        line.strip_prefix('#')
            .is_some_and(|comment| comment.trim_start().starts_with("barelcd"))
    })
}

/// A line's key and value, without any comment. `include` and `initramfs` have a space for their `=`.
pub fn entry(line: &str) -> (&str, &str) {
    let line = line.split('#').next().unwrap_or_default();
    let (key, value) = line
        .split_once(|character: char| character == '=' || character.is_whitespace())
        .unwrap_or((line, ""));
    let value = value.trim();
    (key, value.strip_prefix('=').unwrap_or(value).trim_start())
}

/// The lines that the user added to `on_card`, comments aside.
pub fn added_lines(on_card: &[u8], shipped: &[u8]) -> Vec<String> {
    let (on_card, shipped) = (text::decode(on_card), text::decode(shipped));
    let mut is_generated = false;
    text::lines(&on_card)
        .filter(|&line| {
            // The block ends at its `[all]`, in case the user has deleted the comment after that.
            let is_in_block = is_generated || line == BOOT_FILES_START;
            is_generated = is_in_block && line != "[all]" && line != BOOT_FILES_END;
            !is_in_block
        })
        .filter(|line| !line.starts_with('#') && !is_bitstream_line(line))
        .filter(|line| !text::lines(&shipped).any(|own| entry(own) == entry(line)))
        .map(str::to_owned)
        .collect()
}

/// Returns `shipped`, the lines that locate the boot firmware, and the user's lines. Where both set a key, `shipped` wins: the new kernel
/// depends on its values.
pub fn compose(on_card: &[u8], shipped: &[u8], boot_file_lines: &[String]) -> Vec<u8> {
    let own = text::decode(shipped);
    let mut kept = String::new();
    for line in added_lines(on_card, shipped) {
        let (key, value) = entry(&line);
        if text::lines(&own).any(|own| !key.is_empty() && entry(own).0.eq_ignore_ascii_case(key)) {
            warning!("config.txt: `{line}` gives way to barelcd's own value");
            continue;
        }
        let hazard = HAZARDS.iter().find(|(name, harmless, _)| {
            name.eq_ignore_ascii_case(key) && !harmless.eq_ignore_ascii_case(value)
        });
        if let Some((.., effect)) = hazard {
            warning!(
                "config.txt: `{line}` is kept, but it {effect}. Remove it unless you mean that"
            );
        }
        kept += &line;
        kept.push('\n');
    }
    let gap = if kept.is_empty() { "" } else { "\n" };
    let boot_files = match boot_file_lines {
        [] => String::new(),
        lines => format!(
            "\n{BOOT_FILES_START}\n{}\n[all]\n{BOOT_FILES_END}\n",
            lines.join("\n")
        ),
    };
    [&*own, &*boot_files, gap, &*kept].concat().into_bytes()
}

/// Adds the line that makes the boot firmware load the PiXi's bitstream into RAM.
pub fn add_bitstream_line(config: &mut Vec<u8>) {
    if !loads_bitstream(config) {
        let line = format!("initramfs {BITSTREAM} {:#010x}", Bitstream::ADDRESS);
        config.extend(format!("\n# The design for the PiXi's FPGA.\n{line}\n").bytes());
    }
}

pub fn loads_bitstream(config: &[u8]) -> bool {
    text::lines(&text::decode(config)).any(is_bitstream_line)
}

fn is_bitstream_line(line: &str) -> bool {
    let (key, value) = entry(line);
    key == "initramfs" && value.split_whitespace().next() == Some(BITSTREAM)
}
