//! A bounded queue of the messages that wait for the display.

use alloc::string::String;
use alloc::vec::Vec;

use barelcd_protocol::{Cause, Request};

use crate::topics::InputTopic;

/// The most memory that queued messages may take.
pub const MAX_INBOX_BYTES: usize = 32 * 1024;
/// The bytes counted for each message beyond its text, which also bounds their number.
const OVERHEAD: usize = 128;

pub(crate) struct QueuedMessage {
    /// The part after the display's name.
    pub topic: String,
    pub payload: String,
    pub is_retained: bool,
}

impl QueuedMessage {
    fn size(&self) -> usize {
        OVERHEAD + self.topic.len() + self.payload.capacity()
    }

    /// On overflow, the lowest priority is dropped first.
    fn priority(&self) -> u8 {
        match InputTopic::of(&self.topic) {
            Some(InputTopic::Text) => 3,
            Some(InputTopic::Row(_) | InputTopic::Notify) => 2,
            Some(InputTopic::Page(_) | InputTopic::Backlight) => 1,
            _ => 0,
        }
    }
}

#[derive(Default)]
pub(crate) struct Inbox(Vec<QueuedMessage>);

impl Inbox {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn size(&self) -> usize {
        self.0.iter().map(QueuedMessage::size).sum()
    }

    pub fn put(&mut self, message: QueuedMessage, target: &InputTopic<'_>) {
        // A retained notice is stale, so it is never shown.
        if *target == InputTopic::Notify && message.is_retained {
            return;
        }
        if target.replaces_earlier() {
            self.0.retain(|older| older.topic != message.topic);
        }
        self.0.push(message);
    }

    /// If the queue is over its limit, removes the oldest message of the lowest priority.
    pub fn overflow(&mut self) -> Option<QueuedMessage> {
        (self.size() > MAX_INBOX_BYTES).then_some(())?;
        let index = (0..self.0.len()).min_by_key(|&index| self.0[index].priority())?;
        Some(self.0.remove(index))
    }

    /// The next line of the oldest message, and its topic.
    pub fn take(&mut self) -> Option<(String, Result<Option<Request>, Cause>)> {
        let message = self.0.first_mut()?;
        let (topic, mut rest) = (message.topic.clone(), message.payload.as_str());
        let target = InputTopic::of(&topic);
        let request = target.map_or(Ok(None), |to| to.request(&mut rest, message.is_retained));
        if rest.is_empty() {
            self.0.remove(0);
        } else {
            message.payload = rest.into();
        }
        Some((topic, request))
    }
}
