//! Protection against cross-site requests: finds out which site made a browser send a request.

use barelcd_protocol::names::strip_prefix;

use crate::RequestHead;

/// Splits `HOST[:PORT]`.
pub(crate) fn split_port(authority: &str) -> (&str, Option<&str>) {
    match authority.rsplit_once(':') {
        Some((name, port)) if port.bytes().all(|digit| digit.is_ascii_digit()) => {
            (name, Some(port))
        }
        _ => (authority, None),
    }
}

/// Whether `Origin`, `Referer` or `Sec-Fetch-Site` names another site. A link to `/` is allowed.
///
/// A reverse proxy often drops the port from `Host`. With a token, the port is then not compared:
/// browsers send the token's cookie to every port of that host anyway.
pub(crate) fn is_cross_site(head: &RequestHead<'_>, has_token: bool) -> bool {
    let host = head.host().unwrap_or_default();
    let is_link_to_page = head.method == "GET"
        && head.path() == "/"
        && head.header("origin").is_none()
        && (head.header("sec-fetch-dest")).is_none_or(|destination| destination == "document");
    let is_own = |authority: &str| {
        authority.eq_ignore_ascii_case(host)
            || has_token && split_port(authority).0.eq_ignore_ascii_case(host)
    };
    let is_foreign = |url: &str| {
        let after_scheme = url.split_once("://").map(|(_, rest)| rest);
        let authority = after_scheme.and_then(|rest| rest.split(['/', '?']).next());
        !authority.is_some_and(is_own)
    };
    let site = head.header("sec-fetch-site");
    !is_link_to_page
        && (site.is_some_and(|site| !matches!(site, "same-origin" | "none"))
            || head.header("origin").is_some_and(is_foreign)
            || head.header("referer").is_some_and(is_foreign))
}

/// Whether a browser sent this GET without naming its source, so that any site may have caused it.
///
/// Over plain HTTP a browser sends no `Sec-Fetch-*` headers, except to localhost, and a page can
/// suppress `Referer`. It can neither change `User-Agent` nor add a bearer token. A source that is
/// named has already passed [`is_cross_site`].
pub(crate) fn is_unattributed_browser_request(head: &RequestHead<'_>) -> bool {
    let agent = head.header("user-agent").unwrap_or_default();
    // PowerShell also calls itself Mozilla, and Node.js accepts the language `*`.
    let is_browser = agent.starts_with("Mozilla/") && !agent.contains("PowerShell")
        || head
            .header("accept-language")
            .is_some_and(|languages| languages != "*");
    let names_source = ["origin", "referer", "sec-fetch-site"]
        .iter()
        .any(|name| head.header(name).is_some());
    let has_bearer = (head.header("authorization"))
        .is_some_and(|value| strip_prefix(value, "bearer ").is_some());
    is_browser && !names_source && !has_bearer
}

/// Whether the request is a link checker's HEAD, or a browser's prefetch of a URL being typed.
pub(crate) fn is_prefetch(head: &RequestHead<'_>) -> bool {
    let headers = ["sec-purpose", "purpose", "x-moz", "x-purpose"];
    head.method == "HEAD" || headers.iter().any(|name| head.header(name).is_some())
}
