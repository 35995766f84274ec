//! The frame buffer for HDMI. The boot firmware allocates it in the GPU's RAM, and
//! scales it to whatever monitor it found at power-on.

use barelcd_kernel::mailbox::{self, Message, Tag};
use barelcd_kernel::{dma, mmu};
use barelcd_monitor::{Canvas, HEIGHT, WIDTH};

const SET_SIZE: u32 = 0x0004_8003;
const SET_VIRTUAL_SIZE: u32 = 0x0004_8004;
const SET_DEPTH: u32 = 0x0004_8005;
const SET_OFFSET: u32 = 0x0004_8009;
const ALLOCATE: u32 = 0x0004_0001;
const GET_PITCH: u32 = 0x0004_0008;
const SIZE: [u32; 2] = [WIDTH as u32, HEIGHT as u32];
const ALIGNMENT: u32 = 16;

/// The boot firmware only takes these together, in one message.
static TAGS: [Tag<'_>; 6] = [
    (SET_SIZE, &SIZE),
    (SET_VIRTUAL_SIZE, &SIZE),
    (SET_DEPTH, &[u16::BITS]),
    (SET_OFFSET, &[0, 0]),
    (ALLOCATE, &[ALIGNMENT, 0]),
    (GET_PITCH, &[0]),
];

fn message() -> Message {
    Message(dma::buffer!(mailbox::words(6, 10)))
}

/// Sends the request without waiting. Returns false if the mailbox was busy.
pub fn request() -> bool {
    message().post(&TAGS)
}

pub fn is_pending() -> bool {
    message().is_pending()
}

/// Sends the request and waits, unless there is a response already.
pub fn request_and_wait() {
    if is_pending() || message().response::<2>(ALLOCATE).is_none() {
        message().call(&TAGS);
    }
}

/// `None` if the boot firmware refused, as a Pi 4's does with no monitor, or gave something else.
///
/// # Safety
///
/// No canvas from an earlier call may be used again.
pub unsafe fn take() -> Option<Canvas<'static>> {
    let message = message();
    let ([bus_address, size], [pitch]) =
        (message.response(ALLOCATE)?, message.response(GET_PITCH)?);
    let (start, size) = (dma::physical_address(bus_address), size as usize);
    let is_as_requested = message.response(SET_VIRTUAL_SIZE)? == SIZE
        && message.response(SET_DEPTH)? == [u16::BITS]
        && (bus_address | pitch).is_multiple_of(2);
    if !is_as_requested || !mmu::map_uncached(start..start + size) {
        return None;
    }
    // SAFETY: the range is aligned and mapped, and the map would have refused null, the kernel's
    // RAM and devices. The GPU only reads it, and the caller gives up any other reference.
    let pixels = unsafe { core::slice::from_raw_parts_mut(start as *mut u16, size / 2) };
    Canvas::new(pixels, pitch as usize / 2)
}
