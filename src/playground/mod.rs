//! The playground's server: the page, and the routes that it calls.

mod http;

use crate::cli::{Outcome, Status, print_line};
use chr::replies::{self, Start};
use chr::{Diagnostic, Source};
use http::{Connection, Head, Response};
use std::net::{Ipv4Addr, TcpListener};

/// How many requests are served at once. Others wait their turn.
const WORKERS: usize = 32;

struct Server {
    listener: TcpListener,
    port: u16,
    file: Option<Source>,
}

pub fn serve(port: u16, file: Option<Source>) -> Outcome {
    let refused = |error| {
        Diagnostic::error(format!("cannot listen on port {port}: {error}")).with_help("`--port 0` picks a free one")
    };
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map_err(refused)?;
    let address = listener.local_addr().map_err(refused)?;
    print_line(format!("http://{address}/"))?;

    let server = Server { listener, port: address.port(), file };
    std::thread::scope(|scope| {
        // If the system has fewer threads to give, fewer will do.
        (1..WORKERS).for_each(|_| _ = std::thread::Builder::new().spawn_scoped(scope, || server.work()));
        server.work();
    });
    Ok(Status::Yes)
}

impl Server {
    fn work(&self) {
        for stream in self.listener.incoming().filter_map(Result::ok) {
            let mut connection = Connection::new(stream);
            let response = self.respond(&mut connection).unwrap_or_else(|refusal| refusal);
            connection.finish(response).unwrap_or_else(|error| log::debug!("a client has gone: {error}"));
        }
    }

    fn respond(&self, connection: &mut Connection) -> Result<Response, Response> {
        let head = connection.head()?;
        let target = head
            .target
            .strip_prefix('/')
            .ok_or_else(|| Response::refusal("400 Bad Request", "a path starts with `/`"))?;
        if !self.is_from_our_page(&head) {
            return Err(Response::refusal(
                "403 Forbidden",
                "the playground answers only its own page, on this machine",
            ));
        }

        let path = target.split('?').next().unwrap_or_default();
        let json = |body| Response { status: "200 OK", kind: "application/json", body };
        match (head.method.as_str(), path.strip_prefix("api/")) {
            ("GET", Some("start")) => Ok(json(replies::to_json(&Start::new(self.file.as_ref())))),
            ("POST", Some(route)) => {
                let not_json =
                    |error| Response::refusal("400 Bad Request", &format!("the request is not JSON: {error}"));
                let arguments = serde_json::from_slice(&connection.body(&head)?).map_err(not_json)?;
                replies::respond(route, &arguments)
                    .map(json)
                    .ok_or_else(|| Response::refusal("404 Not Found", "there is no such route"))
            }
            ("GET", None) => page(if path.is_empty() { "index.html" } else { path }),
            _ => Err(Response::refusal("405 Method Not Allowed", "this route does not take that method")),
        }
    }

    /// Another site can make a browser send requests here, but cannot give them our `Host` and our `Origin`.
    fn is_from_our_page(&self, head: &Head) -> bool {
        let is_ours = |host: &str| {
            ["127.0.0.1", "localhost"]
                .iter()
                .any(|name| host == format!("{name}:{}", self.port) || (self.port == 80 && host == *name))
        };
        head.values("host").next().is_some()
            && head.values("host").all(is_ours)
            && head.values("origin").all(|origin| origin.strip_prefix("http://").is_some_and(is_ours))
    }
}

fn page(name: &str) -> Result<Response, Response> {
    let kind = match name.rsplit('.').next() {
        Some("js") => "text/javascript",
        Some("css") => "text/css",
        Some("svg") => "image/svg+xml",
        _ => "text/html",
    };
    let text = chr::asset(name).ok_or_else(|| Response::refusal("404 Not Found", "there is no such page"))?;
    Ok(Response { status: "200 OK", kind, body: text.into() })
}
