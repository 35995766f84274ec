//! The requests that are answered from a [`BoardState`]: two pages, and the long poll.

use alloc::string::String;
use core::time::Duration;

use crate::state::BoardState;
use crate::{HttpError, RequestHead, Response, page};

/// How long a long poll waits for a change. The timeout in site/watch.js must be longer.
pub const MAX_WATCH_TIME: Duration = Duration::from_secs(11);

const MAX_TAG: usize = 64;

/// A request that is answered from a [`BoardState`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum StateRequest {
    MainPage,
    StatusPage,
    /// The long poll, with the tag that the client has.
    Changes(String),
}

impl StateRequest {
    pub(crate) fn changes(head: &RequestHead<'_>) -> Self {
        let mut fields = head.query().split('&');
        let tag = fields.find_map(|field| field.strip_prefix("after="));
        Self::Changes(
            tag.filter(|tag| tag.len() <= MAX_TAG)
                .unwrap_or_default()
                .into(),
        )
    }

    /// Whether this continues a long poll, so that any reading since its last reply will do.
    pub fn has_tag(&self) -> bool {
        matches!(self, Self::Changes(tag) if !tag.is_empty())
    }

    /// Whether the server should wait for another state, for up to [`MAX_WATCH_TIME`].
    pub fn waits_on(&self, board: &BoardState) -> bool {
        matches!(self, Self::Changes(tag) if *tag == board.tag)
    }

    /// `has_token` says whether the server requires a token.
    pub fn respond(
        &self,
        board: Result<&BoardState, HttpError>,
        has_token: bool,
    ) -> Result<Response, HttpError> {
        Ok(match self {
            Self::MainPage => page::main_page(board, has_token),
            Self::StatusPage => page::status_page(board?),
            Self::Changes(tag) => Response::json(board?.changes_after(tag)),
        })
    }
}
