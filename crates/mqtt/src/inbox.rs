//! A bounded queue of the messages that wait for the display.

use alloc::string::String;
use alloc::vec::Vec;

use barelcd_protocol::{Cause, Group, Request};

use crate::topics::{COMMAND, InputTopic};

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
            Some(InputTopic::Row(_) | InputTopic::Notify | InputTopic::Alert) => 2,
            Some(InputTopic::Page(_) | InputTopic::Value(_) | InputTopic::Backlight) => 1,
            _ => 0,
        }
    }
}

#[derive(Default)]
pub(crate) struct Inbox {
    messages: Vec<QueuedMessage>,
    /// Whether the retained messages that are being replayed have drawn on the base screen.
    has_retained_text: bool,
}

impl Inbox {
    pub fn is_empty(&self) -> bool {
        self.messages.is_empty()
    }

    pub fn size(&self) -> usize {
        self.messages.iter().map(QueuedMessage::size).sum()
    }

    pub fn put(&mut self, message: QueuedMessage, target: &InputTopic<'_>) {
        // A retained notice is stale, so it is never shown.
        if matches!(target, InputTopic::Notify | InputTopic::Alert) && message.is_retained {
            return;
        }
        if target.replaces_earlier() {
            self.messages.retain(|older| older.topic != message.topic);
        }
        self.messages.push(message);
    }

    /// If the queue is over its limit, removes the oldest message of the lowest priority.
    pub fn overflow(&mut self) -> Option<QueuedMessage> {
        (self.size() > MAX_INBOX_BYTES).then_some(())?;
        let index =
            (0..self.messages.len()).min_by_key(|&index| self.messages[index].priority())?;
        Some(self.messages.remove(index))
    }

    /// The next line of the oldest message, and its topic.
    pub fn take(&mut self) -> Option<(String, Result<Option<Request>, Cause>)> {
        let message = self.messages.first_mut()?;
        let (topic, mut rest) = (message.topic.clone(), message.payload.as_str());
        let is_retained = message.is_retained;
        let target = InputTopic::of(&topic);
        let request = target.map_or(Ok(None), |to| to.request(&mut rest, message.is_retained));
        if rest.is_empty() {
            self.messages.remove(0);
        } else {
            message.payload = rest.into();
        }
        if let Ok(Some(request)) = &request {
            self.keep_retained_text_visible(request, is_retained);
        }
        Some((topic, request))
    }

    /// The first page hides what was drawn before it, and the broker replays rows before pages. An
    /// empty `write` draws nothing, but puts the base screen back among the pages.
    fn keep_retained_text_visible(&mut self, request: &Request, is_retained: bool) {
        match request.spec().filter(|_| is_retained) {
            None => self.has_retained_text = false,
            Some(spec) if spec.name() == "page" && core::mem::take(&mut self.has_retained_text) => {
                let write = QueuedMessage {
                    topic: COMMAND.into(),
                    payload: "write".into(),
                    is_retained: false,
                };
                self.messages.insert(0, write);
            }
            Some(spec) if spec.name() == "clear" => self.has_retained_text = false,
            Some(spec) if spec.name() == "glyph" => {}
            Some(spec) => {
                self.has_retained_text |= matches!(spec.group, Group::Text | Group::Graphics)
            }
        }
    }
}
