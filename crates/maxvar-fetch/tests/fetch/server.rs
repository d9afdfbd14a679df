//! A scripted HTTP server on loopback.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use maxvar_fetch::{Fetcher, Origin};

use crate::CONTENT;

#[derive(Clone, Copy)]
pub enum Reply {
    /// The file, or the range asked for.
    Honest,
    /// The same, but the connection closes after this many bytes.
    Cut(usize),
    /// The same, but the server falls silent after this many bytes.
    Stall(usize),
    /// This body with status 200, whatever the range.
    Body(&'static str),
    Status(u16),
    /// Status 429, with this `Retry-After`.
    Later(&'static str),
}

/// The path and the first byte that a request asked for.
pub type Request = (String, usize);

/// Serves one reply a connection, and returns a fetcher aimed at the server.
pub fn serve(script: &[Reply]) -> (Fetcher, Receiver<Request>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let mut fetcher =
        Fetcher::new(Origin::Web(format!("http://{}/", listener.local_addr().unwrap())));
    fetcher.attempts = 3;
    fetcher.pause = Duration::from_millis(1);
    let (sender, requests) = channel();
    let script = script.to_vec();
    std::thread::spawn(move || {
        let mut stalled = Vec::new();
        // Accepting before taking a reply keeps the port ours after the script ends.
        for (stream, reply) in listener.incoming().zip(script) {
            let mut stream = stream.unwrap();
            let lines = BufReader::new(&stream).lines().map(Result::unwrap);
            let head: Vec<String> = lines.take_while(|line| !line.is_empty()).collect();
            let start = head.iter().find_map(|line| {
                line.to_lowercase().strip_prefix("range: bytes=")?.strip_suffix('-')?.parse().ok()
            });
            let _ = sender.send((head[0].split(' ').nth(1).unwrap().into(), start.unwrap_or(0)));
            stream.write_all(respond(reply, start).as_bytes()).unwrap();
            if let Reply::Stall(_) = reply {
                stalled.push(stream);
            }
        }
    });
    (fetcher, requests)
}

fn respond(reply: Reply, start: Option<usize>) -> String {
    let (status, range, body) = match (reply, start) {
        (Reply::Status(status), _) => (status, String::new(), ""),
        (Reply::Later(when), _) => (429, format!("Retry-After: {when}\r\n"), ""),
        (Reply::Body(body), _) => (200, String::new(), body),
        (_, None) => (200, String::new(), CONTENT),
        (_, Some(at)) => (206, format!("Content-Range: bytes {at}-55/56\r\n"), &CONTENT[at..]),
    };
    let length = body.len();
    let sent = match reply {
        Reply::Cut(count) | Reply::Stall(count) => &body[..count],
        _ => body,
    };
    format!(
        "HTTP/1.1 {status} X\r\n{range}Content-Length: {length}\r\nConnection: close\r\n\r\n{sent}"
    )
}
