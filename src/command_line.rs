//! Gets cmdline.txt from the boot firmware, or `-append` from QEMU.

use barelcd_app::command_line_in_tags;
use barelcd_app::settings::MAX_COMMAND_LINE;

use crate::bcm2837::mailbox;
use crate::memory;

/// More than the settings accept, so that a line that is too long is refused rather than cut.
const WORDS: usize = MAX_COMMAND_LINE / 4 + 1;

pub struct CommandLine(heapless::Vec<u8, { 4 * WORDS }>);

impl CommandLine {
    /// `None` if the boot firmware gives no answer. Call before the MMU is on: it leaves the boot
    /// firmware's memory unmapped.
    pub fn read(boot_argument: usize) -> Option<Self> {
        let mut words = [0; WORDS];
        let length = mailbox::command_line(&mut words);
        let bytes = words.into_iter().flat_map(u32::to_le_bytes);
        let answer = length.map(|length| Self(bytes.take(length).collect()));
        // QEMU before 8.1 answers with nothing, and passes a tag list instead.
        let area = memory::below_kernel();
        if length.is_some_and(|length| length > 0) || !area.contains(&boot_argument) {
            return answer;
        }
        // SAFETY: this is RAM that is not null and that no Rust object occupies. With the MMU off
        // it can be read, and nothing writes to it.
        let memory = unsafe {
            core::slice::from_raw_parts(boot_argument as *const u8, area.end - boot_argument)
        };
        command_line_in_tags(memory)
            .map(|line| Self(line.iter().copied().take(4 * WORDS).collect()))
            .or(answer)
    }

    pub fn bytes(&self) -> &[u8] {
        &self.0
    }
}
