use std::fs;
use std::io::Read;
use std::net::TcpListener;
use std::path::Path;
use std::time::Duration;

use maxvar_fetch::{Error, Event, Fetcher, Origin, Summary};
use tempfile::tempdir;

use crate::server::Reply::{self, Body, Cut, Honest, Stall, Status};
use crate::server::serve;
use crate::{COMMIT, CONTENT, FILE, PART, folder_with, manifest};

/// Fetches against a script, and returns the first byte of each request too.
fn fetch(script: &[Reply], folder: &Path) -> (Result<Summary, Error>, Vec<usize>) {
    let (fetcher, requests) = serve(script);
    let outcome = fetcher.fetch(&manifest(), folder, |_| {});
    if outcome.is_ok() {
        assert_eq!(fs::read_to_string(folder.join(FILE)).unwrap(), CONTENT);
        assert!(!folder.join(PART).exists());
    } else {
        assert!(!folder.join(FILE).exists());
    }
    (outcome, requests.try_iter().map(|(_, start)| start).collect())
}

fn starts(script: &[Reply], folder: &Path) -> Vec<usize> {
    let (outcome, starts) = fetch(script, folder);
    outcome.unwrap();
    starts
}

#[test]
fn downloads_from_the_encoded_address_once() {
    let (folder, (fetcher, requests)) = (tempdir().unwrap(), serve(&[Honest]));
    let mut last = (0, 0);
    let summary = fetcher.fetch(&manifest(), folder.path(), |event| {
        if let Event::Progress { done, total, .. } = event {
            last = (done, total);
        }
    });
    assert_eq!((summary.unwrap(), last), (Summary { fetched: 1, skipped: 0 }, (56, 56)));
    let path = format!("/owner/repo/{COMMIT}/text/Mart%C3%ADnez%20%231.xml");
    assert_eq!(requests.recv().unwrap().0, path);
    assert_eq!(starts(&[], folder.path()), []);
}

#[test]
fn resumes_for_as_long_as_bytes_arrive() {
    let script = [Cut(10), Status(503), Cut(5), Cut(5), Cut(5), Honest];
    assert_eq!(starts(&script, tempdir().unwrap().path()), [0, 10, 10, 15, 20, 25]);
}

#[test]
fn a_lost_connection_is_an_error_and_the_next_run_resumes() {
    let folder = tempdir().unwrap();
    let (outcome, _) = fetch(&[Cut(20), Cut(0), Cut(0), Cut(0)], folder.path());
    assert!(matches!(outcome, Err(Error::Connection { attempts: 4, .. })), "{outcome:?}");
    assert_eq!(starts(&[Honest], folder.path()), [20]);
}

#[test]
fn a_silent_server_times_out() {
    let (folder, (mut fetcher, _requests)) = (tempdir().unwrap(), serve(&[Stall(7), Honest]));
    fetcher.timeout = Duration::from_secs(1);
    let mut retries = 0;
    let count = |event: Event<'_>| retries += usize::from(matches!(event, Event::Retry { .. }));
    fetcher.fetch(&manifest(), folder.path(), count).unwrap();
    assert_eq!(retries, 1);
}

#[test]
fn starts_again_when_the_server_cannot_resume() {
    let folder = || folder_with(PART, &CONTENT[..9]);
    assert_eq!(starts(&[Body(CONTENT)], folder().path()), [9]);
    assert_eq!(starts(&[Status(416), Honest], folder().path()), [9, 0]);
}

#[test]
fn a_damaged_partial_file_is_replaced() {
    assert_eq!(starts(&[Honest, Honest], folder_with(PART, "junk").path()), [4, 0]);
    assert_eq!(starts(&[Honest], folder_with(PART, &"x".repeat(99)).path()), [0]);
}

#[test]
fn wrong_content_is_not_kept() {
    for body in ["short", "x".repeat(56).leak(), format!("{CONTENT} and more").leak()] {
        let folder = tempdir().unwrap();
        let (outcome, _) = fetch(&[Body(body)], folder.path());
        assert!(matches!(outcome, Err(Error::Checksum { .. })), "{outcome:?}");
        assert!(!folder.path().join(PART).exists());
    }
}

#[test]
fn a_missing_file_is_not_retried() {
    let (outcome, starts) = fetch(&[Status(404), Honest], tempdir().unwrap().path());
    assert!(matches!(outcome, Err(Error::Refused { status: 404, .. })));
    assert_eq!(starts, [0]);
}

#[test]
fn an_https_address_starts_a_tls_handshake() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let origin = Origin::Web(format!("https://{}", listener.local_addr().unwrap()));
    let server = std::thread::spawn(move || {
        let mut record_type = [0];
        listener.accept().unwrap().0.read_exact(&mut record_type).unwrap();
        record_type
    });
    let fetcher = Fetcher { attempts: 1, ..Fetcher::new(origin) };
    let outcome = fetcher.fetch(&manifest(), tempdir().unwrap().path(), |_| {});
    assert!(matches!(outcome, Err(Error::Connection { attempts: 1, .. })), "{outcome:?}");
    assert_eq!(server.join().unwrap(), [22]);
}

#[test]
fn waits_as_long_as_the_server_asks_unless_that_is_too_long() {
    let began = std::time::Instant::now();
    assert_eq!(starts(&[Reply::Later("1"), Honest], tempdir().unwrap().path()), [0, 0]);
    // A sleep is never shorter than it is asked to be.
    assert!(began.elapsed() >= Duration::from_secs(1));
    for when in ["3600", "Fri, 01 Jan 2100 00:00:00 GMT"] {
        let (outcome, starts) = fetch(&[Reply::Later(when), Honest], tempdir().unwrap().path());
        assert!(
            outcome.unwrap_err().to_string().contains("asks for a wait of") && starts.len() == 1
        );
    }
}
