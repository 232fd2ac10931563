//! `chr lsp`: the protocol's messages, translated to and from `chr::editor`.

mod documents;
mod requests;
mod transport;

use crate::cli::{Outcome, Status};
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
        let (incoming, mut server) =
            (transport::listen(), Server { phase: Phase::Starting, documents: Documents::default() });
        loop {
            // Checking waits until no message does, so that fast typing is not checked key by key.
            let Ok(message) =
                incoming.try_recv().or_else(|_| server.publish().map(|()| incoming.recv().unwrap_or(Incoming::End)))
            else {
                return Ok(Status::No);
            };
            match message {
                Incoming::Message(Message::Request(request)) => send(server.answer(request))?,
                Incoming::Message(Message::Notification(notice)) if notice.method != "exit" => {
                    server.take_notice(notice)?
                }
                Incoming::Message(Message::Response(_)) => {}
                Incoming::Malformed(reason) => transport::send_parse_error(&reason)?,
                Incoming::Message(Message::Notification(_)) | Incoming::End => {
                    return Ok((server.phase == Phase::ShutDown).into());
                }
            }
        }
    }
}

impl Server {
    fn answer(&mut self, Request { id, method, params }: Request) -> Response {
        let outcome = match (self.phase, method.as_str()) {
            (Phase::Starting, "initialize") => {
                self.phase = Phase::Serving;
                Ok(
                    json!({ "capabilities": requests::capabilities(), "serverInfo": { "name": "chr", "version": env!("CARGO_PKG_VERSION") } }),
                )
            }
            (Phase::Starting, _) => Err((ErrorCode::ServerNotInitialized, "`initialize` comes first".into())),
            (Phase::ShutDown, _) => Err((ErrorCode::InvalidRequest, "the server has been shut down".into())),
            (_, "shutdown") => {
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            _ => requests::answer(&self.documents, &method, &params),
        };
        match outcome {
            Ok(result) => Response::new_ok(id, result),
            Err((code, message)) => Response::new_err(id, code as i32, message),
        }
    }

    fn take_notice(&mut self, Notification { method, params }: Notification) -> Result<(), Error> {
        let (Some(uri), Phase::Serving) = (params["textDocument"]["uri"].as_str(), self.phase) else { return Ok(()) };
        let text = match method.as_str() {
            "textDocument/didOpen" => &params["textDocument"]["text"],
            "textDocument/didChange" => params["contentChanges"]
                .as_array()
                .and_then(|changes| changes.last())
                .map_or(&Value::Null, |change| &change["text"]),
            "textDocument/didClose" => {
                self.documents.close(uri);
                return send(diagnostics(uri, Vec::new()));
            }
            _ => return Ok(()),
        };
        text.as_str().into_iter().for_each(|text| self.documents.set(uri, text));
        Ok(())
    }

    fn publish(&mut self) -> Result<(), Error> {
        for uri in self.documents.take_unpublished() {
            let remarks = self.documents.view(&uri).map(|view| view.diagnostics());
            send(diagnostics(&uri, remarks.unwrap_or_default()))?;
        }
        Ok(())
    }
}

fn diagnostics(uri: &str, all: Vec<Value>) -> Notification {
    Notification::new("textDocument/publishDiagnostics".into(), json!({ "uri": uri, "diagnostics": all }))
}
