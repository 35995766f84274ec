//! The list of values that follow MQTT topics. The MQTT client reads it, and sets the values.

use alloc::vec::Vec;

use barelcd_protocol::follow::Follow;
use barelcd_protocol::limits::MAX_FOLLOWS;
use barelcd_protocol::{Cause, Reply, cause};

#[derive(Clone, Default)]
pub(crate) struct Follows {
    list: Vec<Follow>,
    revision: u32,
}

impl Follows {
    pub fn list(&self) -> &[Follow] {
        &self.list
    }

    /// A number that changes with the list. `None` if the list is empty.
    pub fn revision(&self) -> Option<u32> {
        (!self.list.is_empty()).then_some(self.revision)
    }

    /// Adds `follow`, or replaces the one of its name.
    pub fn add(&mut self, follow: Follow) -> Result<Reply, Cause> {
        match self.list.iter().position(|old| old.name == follow.name) {
            Some(index) => self.list[index] = follow,
            None if self.list.len() < MAX_FOLLOWS => self.list.push(follow),
            None => {
                return Err(cause!(
                    "{MAX_FOLLOWS} topics are followed already; see follows, and end one with unfollow"
                ));
            }
        }
        self.revision = self.revision.wrapping_add(1);
        Ok(Reply::DONE)
    }

    pub fn remove(&mut self, name: &str) -> Reply {
        let Some(index) = self.list.iter().position(|old| old.name == name) else {
            return Reply::note(format_args!("{name} followed no topic"));
        };
        self.list.remove(index);
        self.revision = self.revision.wrapping_add(1);
        Reply::DONE
    }
}
