//! Tests the protocol against literal lines, fields and requests.

mod commands;
mod json_paths;
mod mqtt;
mod replies;
mod requests;
mod templates;
