//! Tests of the web site's logic, with no server.

mod batches;
mod bodies;
mod guard;
mod hooks;
mod routes;

use barelcd_web::{Action, HttpError, RequestHead, route};

type Headers<'a> = &'a [(&'a str, &'a str)];

/// Calls `check` with the head of `request`, which is `METHOD TARGET`.
fn with_head<T>(request: &str, headers: Headers, check: impl FnOnce(&RequestHead) -> T) -> T {
    let (method, target) = request.split_once(' ').unwrap();
    let headers: Vec<_> = headers
        .iter()
        .map(|(name, value)| (*name, value.as_bytes()))
        .collect();
    check(&RequestHead {
        method,
        target,
        headers: &headers,
    })
}

/// The console lines that a request becomes, or its status if it runs no command.
fn outcome(request: &str, headers: Headers, body: impl AsRef<[u8]>) -> String {
    match with_head(request, headers, |head| route(head, body.as_ref())) {
        Ok(Action::Draw(request, _) | Action::Query(request, _)) => request.line().into(),
        Ok(Action::Batch(batch)) => {
            Vec::from_iter(batch.requests.iter().map(|request| request.line())).join(" | ")
        }
        Ok(Action::Respond(response)) => response.status.to_string(),
        Ok(action) => format!("{action:?}"),
        Err(HttpError { status, cause, .. }) => format!("{status} {cause}"),
    }
}
