//! `chr lsp`: the protocol's messages, translated to and from `chr::editor`.

mod documents;
mod requests;
mod symbols;
mod transport;
mod view;

use crate::cli::Outcome;
use chr::Error;
use documents::Documents;
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value, json};
use transport::{Incoming, send};

/// Serve rule files to an editor, by the Language Server Protocol on standard input and output
#[derive(clap::Args)]
#[command(after_help = "Example:\n  chr lsp")]
pub struct Lsp {
    /// Some editors pass this. It changes nothing
    #[arg(long, hide = true)]
    stdio: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Starting,
    Serving,
    ShutDown,
}

struct Server {
    phase: Phase,
    documents: Documents,
}

impl Lsp {
    pub fn run(self) -> Outcome {
        let incoming = transport::listen();
        let mut server = Server { phase: Phase::Starting, documents: Documents::default() };
        loop {
            // Checking waits until no message does, so that fast typing is not checked key by key.
            let message = match incoming.try_recv() {
                Ok(message) => message,
                Err(_) => {
                    server.publish()?;
                    incoming.recv().unwrap_or(Incoming::End)
                }
            };

            match message {
                Incoming::Message(Message::Request(request)) => send(server.answer(request))?,
                Incoming::Message(Message::Notification(notice)) if notice.method == "exit" => break,
                Incoming::Message(Message::Notification(notice)) => server.take_notice(notice)?,
                Incoming::Message(Message::Response(_)) => {}
                Incoming::Malformed(reason) => transport::send_parse_error(&reason)?,
                Incoming::End => break,
            }
        }
        Ok((server.phase == Phase::ShutDown).into())
    }
}

impl Server {
    fn answer(&mut self, Request { id, method, params }: Request) -> Response {
        let outcome = match (self.phase, method.as_str()) {
            (Phase::Starting, "initialize") => {
                self.phase = Phase::Serving;
                let about = json!({ "name": "chr", "version": env!("CARGO_PKG_VERSION") });
                Ok(json!({ "capabilities": requests::capabilities(), "serverInfo": about }))
            }
            (Phase::Starting, _) => Err((ErrorCode::ServerNotInitialized, "`initialize` comes first".into())),
            (Phase::ShutDown, _) => Err((ErrorCode::InvalidRequest, "the server has been shut down".into())),
            (_, "shutdown") => {
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            _ => {
                self.documents.forget_stale();
                requests::answer(&self.documents, &method, &params)
            }
        };
        match outcome {
            Ok(result) => Response::new_ok(id, result),
            Err((code, message)) => Response::new_err(id, code as i32, message),
        }
    }

    fn take_notice(&mut self, Notification { method, params }: Notification) -> Result<(), Error> {
        let (Some(uri), Phase::Serving) = (params["textDocument"]["uri"].as_str(), self.phase) else { return Ok(()) };
        match method.as_str() {
            "textDocument/didOpen" | "textDocument/didChange" => match whole_text(&params) {
                Some(text) => self.documents.set(uri, text),
                None => {
                    // The old text would give the wrong places.
                    self.documents.close(uri);
                    send(complaint(&format!("{method} needs the whole text of {uri}")))?;
                }
            },
            "textDocument/didClose" => {
                self.documents.close(uri);
                send(diagnostics(uri, Vec::new()))?;
            }
            // The file may be a new one, which a program has been missing.
            "textDocument/didSave" => self.documents.forget(|_| true),
            _ => {}
        }
        Ok(())
    }

    fn publish(&mut self) -> Result<(), Error> {
        for (uri, all) in self.documents.take_news() {
            send(diagnostics(&uri, all))?;
        }
        Ok(())
    }
}

/// The text of a file that has been opened or changed, unless only a piece of it has come.
fn whole_text(params: &Value) -> Option<&str> {
    match params["contentChanges"].as_array() {
        Some(changes) => changes.last().filter(|change| change["range"].is_null())?["text"].as_str(),
        None => params["textDocument"]["text"].as_str(),
    }
}

fn complaint(message: &str) -> Notification {
    const ERROR: u8 = 1;
    Notification::new("window/showMessage".into(), json!({ "type": ERROR, "message": message }))
}

fn diagnostics(uri: &str, all: Vec<Value>) -> Notification {
    Notification::new("textDocument/publishDiagnostics".into(), json!({ "uri": uri, "diagnostics": all }))
}
