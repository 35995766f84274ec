//! Gets cmdline.txt from the boot firmware, or `-append` from QEMU.

use barelcd_app::command_line_in_tags;
use barelcd_app::settings::MAX_COMMAND_LINE;

use crate::bcm2837::mailbox;
use crate::memory;

/// More than the settings accept, so that a line that is too long is refused rather than cut.
const WORDS: usize = MAX_COMMAND_LINE / 4 + 1;

pub struct CommandLine(heapless::Vec<u8, { 4 * WORDS }>);

impl CommandLine {
    /// Call before the MMU is on: it leaves the boot firmware's memory unmapped.
    pub fn read(boot_argument: usize) -> Self {
        let mut words = [0; WORDS];
        let length = mailbox::command_line(&mut words).unwrap_or(0);
        if length > 0 {
            return Self(
                words
                    .into_iter()
                    .flat_map(u32::to_le_bytes)
                    .take(length)
                    .collect(),
            );
        }
        // QEMU before 8.1 answers with nothing, and passes a tag list instead.
        let area = memory::below_kernel();
        if !area.contains(&boot_argument) {
            return Self(heapless::Vec::new());
        }
        // SAFETY: this is RAM that is not null and that no Rust object occupies. With the MMU off
        // it can be read, and nothing writes to it.
        let memory = unsafe {
            core::slice::from_raw_parts(boot_argument as *const u8, area.end - boot_argument)
        };
        Self(
            command_line_in_tags(memory)
                .unwrap_or_default()
                .iter()
                .copied()
                .take(4 * WORDS)
                .collect(),
        )
    }

    pub fn bytes(&self) -> &[u8] {
        &self.0
    }
}
