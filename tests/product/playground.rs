//! The playground's server, without a browser.

use crate::support::BINARY;
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

struct Server {
    process: Child,
    address: String,
}

impl Server {
    fn start() -> Server {
        let mut process = Command::new(BINARY).args(["play", "--port", "0"]).stdout(Stdio::piped()).spawn().unwrap();
        let url = BufReader::new(process.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Server { process, address: url.trim_start_matches("http://").trim_end_matches('/').into() }
    }

    fn send(&self, route: &str, headers: &str, body: &str) -> TcpStream {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        write!(
            stream,
            "POST /api/{route} HTTP/1.1\r\n{headers}\r\nConnection: close\r\nContent-Length: {}\r\n\r\n{body}",
            body.len()
        )
        .unwrap();
        stream
    }

    /// Sends a head alone. A server that waited for more, or left the connection open, would fail the read.
    fn send_head(&self, first_line: &str, headers: &str) -> TcpStream {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        stream.set_read_timeout(Some(Duration::from_secs(10))).unwrap();
        write!(stream, "{first_line} HTTP/1.1\r\nHost: {}\r\n{headers}\r\n", self.address).unwrap();
        stream
    }

    fn run(&self, program: &str, goal: &str) -> TcpStream {
        self.send("run", &format!("Host: {}", self.address), &json!({ "program": program, "goal": goal }).to_string())
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.process.kill().and_then(|()| self.process.wait()).unwrap();
    }
}

fn reply(mut stream: TcpStream) -> (u16, Value) {
    let mut text = String::new();
    stream.read_to_string(&mut text).unwrap();
    (text[9..12].parse().unwrap(), serde_json::from_str(text.split_once("\r\n\r\n").unwrap().1).unwrap())
}

#[test]
fn an_endless_program_meets_a_limit_while_another_is_answered() {
    let server = Server::start();
    let endless = server.run("a <=> a.", "a");
    assert_eq!(reply(server.run("a <=> b.", "a")).1["answers"][0]["store"], json!(["b"]));
    assert_eq!(reply(endless).1["status"], "limit");
}

#[test]
fn a_slip_in_a_tree_problem_is_warned_of_with_its_fix() {
    let server = Server::start();
    let question = json!({ "problem": r#"x["etc/passwd"]y"# }).to_string();
    let solution = reply(server.send("ft", &format!("Host: {}", server.address), &question)).1;
    assert_eq!(solution["verdict"], "sat");
    assert!(solution["warnings"][0]["help"].as_str().unwrap().contains("resolve("), "{solution}");
}

#[test]
fn foreign_requests_large_bodies_and_files_are_refused() {
    let server = Server::start();
    let host = format!("Host: {}", server.address);
    assert_eq!(reply(server.send("check", &host, "{}")).0, 200);
    assert_eq!(reply(server.send("check", "Host: other.example", "{}")).0, 403);
    assert_eq!(reply(server.send("check", &format!("{host}\r\nOrigin: http://other.example"), "{}")).0, 403);
    assert_eq!(reply(server.send("check", &host, &" ".repeat(2 << 20))).0, 413);
    let refusal = reply(server.run(":- include('rules/course/leq.chr').", "true")).1;
    assert!(refusal["error"]["message"].as_str().unwrap().contains("may not read files"), "{refusal}");
}

#[test]
fn the_connection_is_closed_after_the_response() {
    let mut page = String::new();
    let server = Server::start();
    server.send_head("GET /", "Connection: close\r\n").read_to_string(&mut page).unwrap();
    assert!(page.starts_with("HTTP/1.1 200") && page.contains("connection: close\r\n"), "{page}");
}

#[test]
fn a_body_that_is_announced_as_too_large_is_refused_before_it_is_sent() {
    let server = Server::start();
    assert_eq!(reply(server.send_head("POST /api/check", "Content-Length: 5000000000\r\n")).0, 413);
}

#[test]
fn a_target_without_its_slash_is_refused_and_serving_goes_on() {
    let server = Server::start();
    for _ in 0..20 {
        assert_eq!(reply(server.send_head("GET index.html", "")).0, 400);
    }
    assert_eq!(reply(server.run("a <=> b.", "a")).1["answers"][0]["store"], json!(["b"]));
}

#[test]
fn a_program_is_granted_no_file() {
    let (server, folder) = (Server::start(), tempfile::tempdir().unwrap());
    let file = folder.path().join("note");
    for goal in [format!("tell({file:?})"), format!("exists_directory({:?})", folder.path())] {
        let refusal = reply(server.run("", &goal)).1;
        assert!(refusal["error"]["message"].as_str().unwrap().contains("may not use files"), "{refusal}");
    }
    assert!(!file.exists());
}
