//! An HTTP request that was not carried out, and why.

use std::fmt;

use axum::extract::rejection::{FormRejection, JsonRejection};
use axum::http::{Method, StatusCode};
use axum::response::{IntoResponse, Response};

use crate::remote::fault::Fault;

#[derive(Clone, Debug)]
pub struct Refusal {
    pub status: StatusCode,
    pub cause: String,
}

impl Refusal {
    pub fn new(status: StatusCode, cause: impl ToString) -> Self {
        Self {
            status,
            cause: cause.to_string(),
        }
    }

    pub fn not_found(cause: &str) -> Self {
        Self::new(StatusCode::NOT_FOUND, cause)
    }

    pub fn wrong_method(method: &Method) -> Self {
        let cause = format!("this address does not take {method}; see the Allow header");
        Self::new(StatusCode::METHOD_NOT_ALLOWED, cause)
    }

    pub fn invalid(cause: impl ToString) -> Self {
        Self::new(StatusCode::UNPROCESSABLE_ENTITY, cause)
    }
}

impl From<Fault> for Refusal {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::Refused(cause) => Self::invalid(cause),
            fault => Self::new(StatusCode::SERVICE_UNAVAILABLE, fault),
        }
    }
}

impl From<JsonRejection> for Refusal {
    fn from(rejection: JsonRejection) -> Self {
        Self::new(rejection.status(), rejection.body_text())
    }
}

impl From<FormRejection> for Refusal {
    fn from(rejection: FormRejection) -> Self {
        Self::new(rejection.status(), rejection.body_text())
    }
}

/// Plain text, for people. The guard restates it as JSON for callers of the API.
impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        let mut response = (self.status, format!("{self}\n")).into_response();
        response.extensions_mut().insert(self);
        response
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.cause)
    }
}

impl std::error::Error for Refusal {}
