//! Standard input, read so that waiting for it can meet a limit.

use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

/// How long to wait before the engine gets to check its limits.
const PATIENCE: Duration = Duration::from_millis(50);
const LONGEST_PIECE: u64 = 1 << 16;
const LONGEST_LINE: u64 = 1 << 28;

/// A thread waits in the engine's place. It takes a line only when asked, which leaves the others to the toplevel.
#[derive(Default)]
struct Patient {
    unread: Cursor<Vec<u8>>,
    worker: Option<Worker>,
    has_asked: bool,
}

struct Worker {
    requests: std::sync::mpsc::Sender<()>,
    lines: Receiver<io::Result<Vec<u8>>>,
}

pub fn patient_reader() -> impl BufRead + Send {
    BufReader::new(Patient::default())
}

fn read_bytes(most: u64) -> io::Result<Vec<u8>> {
    let mut line = Vec::new();
    io::stdin().lock().take(most).read_until(b'\n', &mut line).map(|_| line)
}

/// The next line without its end, or `None` after the last. Bytes that are not UTF-8 are read as Latin-1.
pub fn read_line() -> Option<String> {
    let line = read_bytes(LONGEST_LINE).ok().filter(|line| !line.is_empty())?;
    Some(chr_parser::utf8_or_latin1(&line).trim_end_matches(['\n', '\r']).into())
}

impl Worker {
    fn start() -> io::Result<Worker> {
        let ((requests, asked), (answers, lines)) = (channel(), channel());
        std::thread::Builder::new()
            .spawn(move || asked.iter().try_for_each(|()| answers.send(read_bytes(LONGEST_PIECE))))?;
        Ok(Worker { requests, lines })
    }
}

impl Read for Patient {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.unread.fill_buf()?.is_empty() {
            let worker = match &mut self.worker {
                Some(worker) => worker,
                none => none.insert(Worker::start()?),
            };
            if !std::mem::replace(&mut self.has_asked, true) {
                _ = worker.requests.send(());
            }
            let line = match worker.lines.recv_timeout(PATIENCE) {
                Err(RecvTimeoutError::Timeout) => return Err(io::ErrorKind::TimedOut.into()),
                line => line.unwrap_or(Ok(Vec::new())),
            };
            self.has_asked = false;
            self.unread = Cursor::new(line?);
        }
        self.unread.read(buffer)
    }
}
