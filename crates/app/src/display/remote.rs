//! A remote client such as LCDproc drives a virtual HD44780, whose screen is one of the pages.

use alloc::boxed::Box;

use barelcd::Screen;
use barelcd_protocol::limits::DEFAULT_DISPLAY_TIME;

use super::Display;
use super::pages::Page;
use crate::buttons::Role;

const PAGE_NAME: &str = "lcdproc";
/// The most button presses that wait for the client. Later ones are dropped.
const MAX_KEYS: usize = 8;

/// What the remote client has done.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RemoteInput {
    Connect,
    Instruction(u8),
    Data(u8),
    Disconnect,
}

#[derive(Clone)]
pub(super) struct Remote {
    pub screen: Screen,
    keys: heapless::Deque<u8, MAX_KEYS>,
}

impl Display {
    pub fn feed_remote(&mut self, input: RemoteInput) {
        let remote = &mut self.remote;
        match (input, remote.as_mut().map(|remote| &mut remote.screen)) {
            (RemoteInput::Connect, _) => {
                *remote = Some(Box::new(Remote {
                    screen: Screen::for_module(self.module),
                    keys: heapless::Deque::new(),
                }));
                self.wake();
            }
            (RemoteInput::Instruction(byte), Some(screen)) => {
                if let Some(instruction) = self.module.family.decode(byte) {
                    screen.execute(instruction);
                }
            }
            (RemoteInput::Data(byte), Some(screen)) => _ = screen.write_data(byte),
            (RemoteInput::Disconnect, _) | (_, None) => {
                *remote = None;
                if self.layers.pages.contains(PAGE_NAME, None) {
                    self.remove_page(PAGE_NAME);
                }
                return;
            }
        }
        // The page also returns after `unpage` or `init`, since the client never reconnects by itself.
        if self.layers.pages.position(PAGE_NAME).is_none() {
            self.add_page(Page {
                name: PAGE_NAME.into(),
                message: None,
                display_time: DEFAULT_DISPLAY_TIME,
                expires: None,
            });
        }
    }

    /// The oldest button press that the client has not read, as an index into `lcd.buttons`.
    pub fn take_remote_key(&mut self) -> Option<u8> {
        self.remote.as_mut()?.keys.pop_front()
    }

    /// Queues a press for the client if its page is visible. Returns whether it is.
    pub(super) fn send_remote_key(&mut self, role: Role) -> bool {
        let (true, Some(remote)) = (self.layers.shows_remote, &mut self.remote) else {
            return false;
        };
        _ = remote.keys.push_back(role as u8);
        // Whoever uses the client's menu gets the page's whole time again.
        self.layers.pages.show(PAGE_NAME, self.now);
        true
    }
}
