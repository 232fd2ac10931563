//! One request and its response. `httparse` reads the head, and each connection is closed after its response.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::time::{Duration, Instant};

const MAX_HEAD_BYTES: u64 = 1 << 16;
const MAX_HEADERS: usize = 100;
const MAX_BODY_BYTES: u64 = 1 << 20;
/// How long a client may take to send its request, or to take the response.
const PATIENCE: Duration = Duration::from_secs(15);
/// A client that is still sending gets this long to notice a refusal.
const LINGERING: Duration = Duration::from_secs(2);

pub struct Connection {
    reader: BufReader<Hurried>,
}

/// A stream with one deadline for all its reads.
struct Hurried {
    stream: TcpStream,
    deadline: Instant,
}

impl Read for Hurried {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let left = self.deadline.checked_duration_since(Instant::now()).ok_or(io::ErrorKind::TimedOut)?;
        self.stream.set_read_timeout(Some(left))?;
        self.stream.read(buffer)
    }
}

pub struct Head {
    pub method: String,
    pub target: String,
    headers: Vec<(String, String)>,
}

impl Head {
    pub fn values(&self, name: &str) -> impl Iterator<Item = &str> {
        self.headers.iter().filter(move |header| header.0.eq_ignore_ascii_case(name)).map(|header| header.1.trim())
    }
}

pub struct Response {
    pub status: &'static str,
    pub kind: &'static str,
    pub body: String,
}

impl Response {
    pub fn refusal(status: &'static str, message: &str) -> Response {
        Response {
            status,
            kind: "application/json",
            body: serde_json::json!({ "error": { "message": message } }).to_string(),
        }
    }
}

fn malformed(message: &str) -> Response {
    Response::refusal("400 Bad Request", message)
}

fn too_large() -> Response {
    Response::refusal("413 Payload Too Large", "a request may hold at most 1 MB")
}

impl Connection {
    pub fn new(stream: TcpStream) -> Connection {
        Connection { reader: BufReader::new(Hurried { stream, deadline: Instant::now() + PATIENCE }) }
    }

    pub fn head(&mut self) -> Result<Head, Response> {
        let (mut bytes, mut limited) = (Vec::new(), (&mut self.reader).take(MAX_HEAD_BYTES));
        while !bytes.ends_with(b"\n\r\n") && !bytes.ends_with(b"\n\n") {
            if limited.read_until(b'\n', &mut bytes).unwrap_or(0) == 0 {
                return Err(malformed("the head of the request is too long, or does not end"));
            }
        }

        let mut headers = [httparse::EMPTY_HEADER; MAX_HEADERS];
        let mut request = httparse::Request::new(&mut headers);
        request.parse(&bytes).map_err(|error| malformed(&format!("the request is not HTTP: {error}")))?;
        let headers =
            request.headers.iter().map(|header| (header.name.into(), String::from_utf8_lossy(header.value).into()));
        Ok(Head {
            method: request.method.unwrap_or_default().into(),
            target: request.path.unwrap_or_default().into(),
            headers: headers.collect(),
        })
    }

    /// A body that is announced as too large is refused before any of it is read.
    pub fn body(&mut self, head: &Head) -> Result<Vec<u8>, Response> {
        let length = head.values("content-length").next().map_or(Ok(0), str::parse::<u64>);
        let length = length.map_err(|_| malformed("the length of the request is not a number"))?;
        if length > MAX_BODY_BYTES {
            return Err(too_large());
        } else if head.values("expect").any(|expected| expected.eq_ignore_ascii_case("100-continue")) {
            _ = self.reader.get_mut().stream.write_all(b"HTTP/1.1 100 Continue\r\n\r\n");
        }

        let mut body = Vec::new();
        if head.values("transfer-encoding").next().is_none() {
            return self.read_more(&mut body, length).map(|()| body);
        }
        while let length @ 1.. = self.chunk_length()? {
            self.read_more(&mut body, length)?;
            self.read_more(&mut Vec::new(), 2)?;
        }
        Ok(body)
    }

    fn chunk_length(&mut self) -> Result<u64, Response> {
        let mut line = Vec::new();
        _ = (&mut self.reader).take(1024).read_until(b'\n', &mut line);
        match httparse::parse_chunk_size(&line) {
            Ok(httparse::Status::Complete((_, length))) => Ok(length),
            _ => Err(malformed("a chunk of the request does not start with its length")),
        }
    }

    fn read_more(&mut self, body: &mut Vec<u8>, length: u64) -> Result<(), Response> {
        if length > MAX_BODY_BYTES - body.len() as u64 {
            return Err(too_large());
        }
        match (&mut self.reader).take(length).read_to_end(body) {
            Ok(read) if read as u64 == length => Ok(()),
            _ => Err(malformed("the request ends early")),
        }
    }

    pub fn finish(mut self, Response { status, kind, body }: Response) -> io::Result<()> {
        let head = format!(
            "HTTP/1.1 {status}\r\n\
             content-type: {kind}; charset=utf-8\r\n\
             content-length: {}\r\n\
             content-security-policy: default-src 'self'; img-src 'self' data: blob:; frame-ancestors 'none'\r\n\
             x-content-type-options: nosniff\r\n\
             cache-control: no-store\r\n\
             connection: close\r\n\r\n",
            body.len()
        );
        let Hurried { stream, deadline } = self.reader.get_mut();
        stream.set_write_timeout(Some(PATIENCE))?;
        stream.write_all((head + &body).as_bytes())?;
        stream.shutdown(Shutdown::Write)?;

        // Closing with bytes unread would reset the connection, and the client could lose the response.
        *deadline = Instant::now() + LINGERING;
        io::copy(&mut self.reader, &mut io::sink()).map(drop)
    }
}
