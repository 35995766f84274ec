//! Passes an HTTP request to the router, and carries out the resulting action.

use std::sync::Arc;

use axum::body::{self, Body};
use axum::extract::{Request, State};
use axum::http::{self, StatusCode};
use barelcd_protocol::TypedReply;
use barelcd_protocol::limits::BODY_TIMEOUT;
use barelcd_web::{Action, Batch, Guard, HttpError, ReplyFormat, RequestHead, Response};

use super::board::BoardClient;
use super::watch;
use super::worker::Worker;

pub async fn handle(
    State((guard, worker)): State<(Arc<Guard>, Worker)>,
    request: Request,
) -> Result<http::Response<Body>, StatusCode> {
    let (parts, body) = request.into_parts();
    let headers = parts.headers.iter();
    let headers: Vec<_> = headers
        .map(|(name, value)| (name.as_str(), value.as_bytes()))
        .collect();
    let head = RequestHead {
        method: parts.method.as_str(),
        target: &parts.uri.to_string(),
        headers: &headers,
    };
    let response = guard
        .response_context(&head)
        .finish(respond(&guard, &head, body, worker).await);
    let mut builder = http::Response::builder().status(response.status);
    for (name, value) in response.headers {
        builder = builder.header(name, &*value);
    }
    (builder.body(response.body.into())).map_err(|_| StatusCode::INTERNAL_SERVER_ERROR)
}

async fn respond(
    guard: &Guard,
    head: &RequestHead<'_>,
    body: Body,
    worker: Worker,
) -> Result<Response, HttpError> {
    guard.check(head)?;
    let body = tokio::time::timeout(BODY_TIMEOUT, body::to_bytes(body, head.max_body())).await;
    let body = body.map_err(|_| HttpError::timeout())?;
    match barelcd_web::route(
        head,
        &body.map_err(|_| HttpError::body_too_large(head.max_body()))?,
    )? {
        Action::Respond(response) => Ok(response),
        Action::View(format) => format.respond(
            worker
                .run(BoardClient::screenshot)
                .await
                .map(|shot| shot.view),
        ),
        Action::State(request) => watch::respond(request, worker, guard.token.is_some()).await,
        Action::Manage(request, format) => {
            guard.check_management()?;
            let reply = worker.run(move |board, asked| {
                board.invalidate_caches();
                board.send_request(&request, asked)
            });
            Ok(format.respond(reply.await?.into()))
        }
        Action::Batch(batch) => {
            let requests = batch.requests.clone();
            let reply = worker
                .run(move |board, asked| board.draw(|link| link.send_batch(&requests), asked));
            let reply = reply.await.map_err(|error| relabel(error, &batch))?;
            Ok(ReplyFormat::Json.respond(reply.into()))
        }
        Action::Png => {
            let picture = worker.run(BoardClient::screenshot).await?.picture();
            Ok(Response::new("image/png", picture))
        }
        Action::Query(request, format) => {
            let reply = worker.run(move |board, asked| board.send_request(&request, asked));
            Ok(format.respond(TypedReply::parse(reply.await?)))
        }
        Action::Draw(request, format) => {
            let reply = worker
                .run(move |board, asked| board.draw(|link| link.send_request(&request), asked));
            Ok(format.respond(reply.await?.into()))
        }
    }
}

/// Replaces the console's `line N` in a batch's error with the place in the HTTP request.
fn relabel(error: HttpError, batch: &Batch) -> HttpError {
    let parts = error
        .cause
        .strip_prefix("line ")
        .and_then(|rest| rest.split_once(": "));
    let relabelled = parts.and_then(|(number, cause)| {
        let index = number.parse::<usize>().ok()?.checked_sub(1)?;
        Some(batch.error(index, cause))
    });
    relabelled.unwrap_or(error)
}
