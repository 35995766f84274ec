//! The command line: cmdline.txt from the boot firmware, or `-append` from QEMU.

use barelcd_app::command_line_in_tags;
use barelcd_app::settings::MAX_COMMAND_LINE;
use barelcd_kernel::mailbox::{self, Message};
use barelcd_kernel::{dma, memory};

pub const MISSING_WARNING: &[u8] =
    b"# warning: the boot firmware did not pass on cmdline.txt, so the defaults apply\r\n";

const GET_COMMAND_LINE: u32 = 0x0005_0001;
/// More than the settings accept, so that a line that is too long is refused rather than cut.
const WORDS: usize = MAX_COMMAND_LINE / 4 + 1;

pub struct CommandLine(heapless::Vec<u8, { 4 * WORDS }>);

impl CommandLine {
    /// `None` if the boot firmware gives no response. Call before the MMU is on: it leaves the boot
    /// firmware's memory unmapped.
    pub fn read(boot_argument: usize) -> Option<Self> {
        let message = Message(dma::buffer!(mailbox::words(1, WORDS)));
        message.call(&[(GET_COMMAND_LINE, &[0; WORDS])]);
        // The line has no NUL.
        let response = message
            .response_bytes(GET_COMMAND_LINE)
            .map(|bytes| Self(bytes.take(4 * WORDS).collect()));
        // QEMU before 8.1 answers with nothing, and passes a tag list instead.
        let area = memory::below_kernel();
        if response.as_ref().is_some_and(|line| !line.0.is_empty())
            || !area.contains(&boot_argument)
        {
            return response;
        }
        // SAFETY: this is RAM that is not null and that no Rust object occupies. With the MMU off
        // it can be read, and nothing writes to it.
        let memory = unsafe {
            core::slice::from_raw_parts(boot_argument as *const u8, area.end - boot_argument)
        };
        command_line_in_tags(memory)
            .map(|line| Self(line.iter().copied().take(4 * WORDS).collect()))
            .or(response)
    }

    pub fn bytes(&self) -> &[u8] {
        &self.0
    }
}
