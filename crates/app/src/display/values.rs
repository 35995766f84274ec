//! [`Values`] stores the named values that live text shows.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;

use barelcd::Instant;
use barelcd_protocol::limits::MAX_VALUES;
use barelcd_protocol::template::{MAX_GRAPH_WIDTH, sample};
use barelcd_protocol::values::ValueEntry;
use barelcd_protocol::{Cause, cause};

#[derive(Clone)]
struct Value {
    name: String,
    text: Box<str>,
    /// Its last numbers, oldest first.
    history: Vec<i64>,
    expires: Option<Instant>,
}

#[derive(Clone, Default)]
pub(super) struct Values {
    all: Vec<Value>,
    /// The earliest expiry. It is cached, since every poll needs it.
    next_expiry: Option<Instant>,
}

impl Values {
    /// Sets a value, or removes it if `text` is empty.
    pub fn set(&mut self, name: String, text: &str, expires: Option<Instant>) -> Result<(), Cause> {
        match self.all.iter().position(|value| value.name == name) {
            index if text.is_empty() => _ = index.map(|index| self.all.remove(index)),
            Some(index) => self.all[index].update(text, expires),
            None if self.all.len() == MAX_VALUES => {
                return Err(cause!(
                    "there are {MAX_VALUES} values already; see values, and remove one with value NAME"
                ));
            }
            None => {
                let mut value = Value {
                    name,
                    text: Box::default(),
                    history: Vec::new(),
                    expires,
                };
                value.update(text, expires);
                self.all.push(value);
            }
        }
        self.find_next_expiry();
        Ok(())
    }

    pub fn text(&self, name: &str) -> Option<&str> {
        self.find(name).map(|value| &*value.text)
    }

    pub fn history(&self, name: &str) -> &[i64] {
        self.find(name).map_or(&[], |value| &value.history)
    }

    /// Removes the values that have expired. Returns whether there were any.
    pub fn expire(&mut self, now: Instant) -> bool {
        let is_due = self.next_expiry.is_some_and(|time| time <= now);
        if is_due {
            self.all
                .retain(|value| value.expires.is_none_or(|time| time > now));
            self.find_next_expiry();
        }
        is_due
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.next_expiry
    }

    pub fn list(&self, now: Instant) -> Vec<ValueEntry> {
        let entry = |value: &Value| ValueEntry {
            name: value.name.clone(),
            text: String::from(&*value.text),
            expires_in: value.expires.map(|time| time.max(now) - now),
        };
        self.all.iter().map(entry).collect()
    }

    fn find(&self, name: &str) -> Option<&Value> {
        self.all.iter().find(|value| value.name == name)
    }

    fn find_next_expiry(&mut self) {
        self.next_expiry = self.all.iter().filter_map(|value| value.expires).min();
    }
}

impl Value {
    fn update(&mut self, text: &str, expires: Option<Instant>) {
        (self.text, self.expires) = (text.into(), expires);
        if let Some(number) = sample(text) {
            if self.history.len() == MAX_GRAPH_WIDTH {
                self.history.remove(0);
            }
            self.history.push(number);
        }
    }
}
