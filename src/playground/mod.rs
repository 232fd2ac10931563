//! The playground's server: the page, and the routes that it calls.

mod routes;

use crate::cli::{Outcome, Status, print_line};
use chr::{Diagnostic, Source};
use oxhttp::model::{Body, Method, Request, Response, StatusCode};
use std::io::Read;
use std::net::{Ipv4Addr, TcpListener};
use std::time::Duration;

static ASSETS: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/assets.rs"));

const MAX_BODY_BYTES: u64 = 1 << 20;
const MAX_CONNECTIONS: usize = 32;
const JSON: &str = "application/json";

pub fn asset(name: &str) -> Option<&'static str> {
    ASSETS.iter().find(|asset| asset.0 == name).map(|asset| asset.1)
}

pub fn serve(port: u16, file: Option<Source>) -> Outcome {
    let refused = |error| {
        Diagnostic::error(format!("cannot listen on port {port}: {error}")).with_help("`--port 0` picks a free one")
    };
    let address =
        TcpListener::bind((Ipv4Addr::LOCALHOST, port)).and_then(|probe| probe.local_addr()).map_err(refused)?;
    let server = oxhttp::Server::new(move |request| respond(request, address.port(), file.as_ref()));
    let server = server
        .bind(address)
        .with_global_timeout(Duration::from_secs(30))
        .with_max_concurrent_connections(MAX_CONNECTIONS);
    let listening = server.spawn().map_err(refused)?;
    print_line(format!("http://{address}/"))?;
    listening.join().map_err(refused)?;
    Ok(Status::Yes)
}

fn respond(request: &mut Request<Body>, port: u16, file: Option<&Source>) -> Response<Body> {
    let path = request.uri().path().trim_start_matches('/').to_string();
    if !is_from_our_page(request, port) {
        return refusal(StatusCode::FORBIDDEN, "the playground answers only its own page, on this machine");
    }
    match (request.method().clone(), path.strip_prefix("api/")) {
        (Method::GET, Some("start")) => reply(StatusCode::OK, JSON, routes::start(file).to_string()),
        (Method::POST, Some(route)) => post(request, route),
        (Method::GET, None) => {
            let name = if path.is_empty() { "index.html" } else { &path };
            let kind = match name.rsplit('.').next() {
                Some("js") => "text/javascript",
                Some("css") => "text/css",
                Some("svg") => "image/svg+xml",
                _ => "text/html",
            };
            asset(name).map_or_else(
                || refusal(StatusCode::NOT_FOUND, "there is no such page"),
                |text| reply(StatusCode::OK, kind, text.into()),
            )
        }
        _ => refusal(StatusCode::METHOD_NOT_ALLOWED, "this route does not take that method"),
    }
}

/// Another site can make a browser send requests here, but cannot give them our `Host` and our `Origin`.
fn is_from_our_page(request: &Request<Body>, port: u16) -> bool {
    let is_ours = |host: &str| {
        ["127.0.0.1", "localhost"].iter().any(|name| host == format!("{name}:{port}") || (port == 80 && host == *name))
    };
    let values = |name| request.headers().get_all(name).into_iter().map(|value| value.to_str().unwrap_or_default());
    request.uri().authority().is_some_and(|authority| is_ours(authority.as_str()))
        && values("host").all(is_ours)
        && values("origin").all(|origin| origin.strip_prefix("http://").is_some_and(is_ours))
}

fn post(request: &mut Request<Body>, route: &str) -> Response<Body> {
    let (is_announced_too_large, mut body) = (request.body().len() > Some(MAX_BODY_BYTES), Vec::new());
    if is_announced_too_large
        || request
            .body_mut()
            .take(MAX_BODY_BYTES + 1)
            .read_to_end(&mut body)
            .is_ok_and(|length| length as u64 > MAX_BODY_BYTES)
    {
        return refusal(StatusCode::PAYLOAD_TOO_LARGE, "a request may hold at most 1 MB");
    }
    match serde_json::from_slice(&body).map(|arguments| routes::call(route, &arguments)) {
        Ok(Some(json)) => reply(StatusCode::OK, JSON, json),
        Ok(None) => refusal(StatusCode::NOT_FOUND, "there is no such route"),
        Err(error) => refusal(StatusCode::BAD_REQUEST, &format!("the request is not JSON: {error}")),
    }
}

fn refusal(status: StatusCode, message: &str) -> Response<Body> {
    reply(status, JSON, serde_json::json!({ "error": { "message": message } }).to_string())
}

fn reply(status: StatusCode, kind: &str, text: String) -> Response<Body> {
    Response::builder()
        .status(status)
        .header("content-type", format!("{kind}; charset=utf-8"))
        .header("content-security-policy", "default-src 'self'; img-src 'self' data: blob:; frame-ancestors 'none'")
        .header("x-content-type-options", "nosniff")
        .header("cache-control", "no-store")
        // An idle connection would hold one of the few threads.
        .header("connection", "close")
        .body(text.into())
        .expect("these headers are well formed")
}
