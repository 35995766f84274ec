//! Keeps the subscriptions of `follow` in step with the display, and reads values from their messages.
//!
//! The display owns the list. Its status has a revision number, so the list is read only when it
//! has changed.

use alloc::string::String;
use alloc::vec::Vec;

use barelcd_protocol::follow::Follow;
use barelcd_protocol::message::Quoted;
use barelcd_protocol::{Cause, cause, json_path};

use crate::packet::{FIRST_PACKET_ID, Writer};
use crate::topics;

#[derive(Default)]
pub(crate) struct Follows {
    revision: Option<u32>,
    needs_query: bool,
    /// The display's list, until the broker has been told of it.
    update: Option<Vec<Follow>>,
    /// Each with the identifier of its SUBSCRIBE packet.
    subscribed: Vec<(Follow, u16)>,
    last_packet_id: u16,
}

impl Follows {
    /// Takes the revision from a status. `None` means that nothing is followed.
    pub fn note_revision(&mut self, revision: Option<u32>) {
        if core::mem::replace(&mut self.revision, revision) != revision {
            self.needs_query = revision.is_some();
            self.update = revision.is_none().then(Vec::new);
        }
    }

    pub fn needs_query(&self) -> bool {
        self.needs_query
    }

    /// Returns whether the display's list must be read now.
    pub fn take_query(&mut self) -> bool {
        core::mem::take(&mut self.needs_query)
    }

    pub fn set_list(&mut self, follows: Vec<Follow>) {
        self.update = Some(follows);
    }

    /// Writes the packets that bring the subscriptions up to date. Each new follow subscribes, even
    /// to a topic that another has, so that the broker sends it the retained message.
    pub fn subscribe(&mut self, name: &str, output: &mut Writer) {
        let Some(wanted) = self.update.take() else {
            return;
        };
        let own_filters = topics::filters(name);
        for (old, id) in core::mem::take(&mut self.subscribed) {
            if wanted.contains(&old) {
                self.subscribed.push((old, id));
            } else if !wanted.iter().any(|new| new.topic == old.topic)
                && !own_filters.contains(&old.topic)
            {
                output.unsubscribe(self.next_packet_id(), &old.topic);
            }
        }
        for new in wanted {
            if !self.subscribed.iter().any(|(old, _)| *old == new) {
                let id = self.next_packet_id();
                output.subscribe(id, core::slice::from_ref(&new.topic));
                self.subscribed.push((new, id));
            }
        }
    }

    fn next_packet_id(&mut self) -> u16 {
        self.last_packet_id = self.last_packet_id.wrapping_add(1).max(FIRST_PACKET_ID + 1);
        self.last_packet_id
    }

    /// The topic of the SUBSCRIBE packet `id`.
    pub fn topic_of(&self, id: u16) -> Option<&str> {
        Some(
            &self
                .subscribed
                .iter()
                .find(|(_, known)| *known == id)?
                .0
                .topic,
        )
    }

    /// The name and the new text of each value that follows `topic`. An empty payload, which deletes
    /// a retained message, removes the values.
    pub fn extract<'p>(
        &self,
        topic: &str,
        payload: &dyn Fn() -> Result<&'p str, Cause>,
    ) -> Vec<(String, Result<String, Cause>)> {
        let follows = self.subscribed.iter().map(|(follow, _)| follow);
        let follows: Vec<_> = follows.filter(|follow| follow.topic == topic).collect();
        let paths: Vec<_> = follows
            .iter()
            .map(|follow| follow.path.as_deref().unwrap_or(""))
            .collect();
        let mut selected = None;
        let mut text = |index: usize| {
            let payload = payload()?;
            if paths[index].is_empty() || payload.is_empty() {
                return Ok(json_path::truncated(payload).into());
            }
            let found = selected.get_or_insert_with(|| json_path::select(payload, &paths));
            let found = found.as_mut().map_err(|cause| cause.clone())?;
            found[index]
                .take()
                .ok_or_else(|| cause!("the JSON has no value at {}", Quoted(paths[index])))
        };
        let names = follows.iter().map(|follow| follow.name.clone());
        names
            .enumerate()
            .map(|(index, name)| (name, text(index)))
            .collect()
    }
}
