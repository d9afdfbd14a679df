//! Downloads one file, with retries and resumption.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::net::IpAddr;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use ureq::Agent;
use ureq::http::{Response, Uri};
use ureq::tls::TlsConfig;

use crate::progress::Reporter;
use crate::{Entry, Error, Source, checksum};

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'_').remove(b'.').remove(b'~');
const LONGEST_PAUSE: Duration = Duration::from_secs(60);

/// The longest `Retry-After` that is waited for.
const LONGEST_WAIT: Duration = Duration::from_secs(600);

/// How many times as long a pause is after "too many requests", since such limits last minutes.
const PATIENCE: u32 = 15;

/// A pool of connections, and the policy for retries.
pub(crate) struct Client {
    agent: Agent,
    attempts: u32,
    pause: Duration,
}

enum Failure {
    /// Another request may succeed.
    Passing(String),
    /// The same, after this wait at least, which the server asks for.
    Busy {
        status: u16,
        wait: Option<Duration>,
    },
    Final(Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Final(error)
    }
}

impl Client {
    pub(crate) fn new(attempts: u32, pause: Duration, timeout: Duration, is_local: bool) -> Self {
        #[allow(
            deprecated,
            reason = "it lacks post-quantum keys, but the files are public and pinned"
        )]
        let provider = Arc::new(rustls::crypto::ring::default_provider());
        let timeout = Some(timeout);
        let mut config = Agent::config_builder()
            .tls_config(TlsConfig::builder().unversioned_rustls_crypto_provider(provider).build())
            .http_status_as_error(false)
            .timeout_resolve(timeout)
            .timeout_connect(timeout)
            .timeout_per_read(timeout)
            .timeout_per_write(timeout);
        // A proxy named in the environment cannot reach this machine's own server.
        if is_local {
            config = config.proxy(None);
        }
        Self { agent: config.build().into(), attempts, pause }
    }

    /// Completes `part`, which may hold the start of the file, and checks it.
    pub(crate) fn download(
        &self,
        base: &str,
        source: &Source,
        entry: &Entry,
        part: &Path,
        report: &mut Reporter<'_>,
    ) -> Result<(), Error> {
        let path = format!("{}/{}/{}", source.repository, source.commit, entry.path);
        let url = format!("{}/{}", base.trim_end_matches('/'), utf8_percent_encode(&path, ESCAPED));
        let inherited = size_of(part) > 0;
        self.complete(&url, entry.size, part, report)?;
        match checksum::check_or_discard(part, entry, &url) {
            // The fault may lie in what an earlier run left behind.
            Err(Error::Checksum { .. }) if inherited => {
                report.retry("the resumed file has the wrong checksum");
                self.complete(&url, entry.size, part, report)?;
                checksum::check_or_discard(part, entry, &url)
            }
            outcome => outcome,
        }
    }

    fn complete(
        &self,
        url: &str,
        size: u64,
        part: &Path,
        report: &mut Reporter<'_>,
    ) -> Result<(), Error> {
        let (mut attempts, mut failures, mut furthest) = (0, 0, size_of(part));
        loop {
            attempts += 1;
            let (cause, pause, asked) = match self.request(url, size, part, report) {
                Ok(()) => return Ok(()),
                Err(Failure::Final(error)) => return Err(error),
                Err(Failure::Passing(cause)) => (cause, self.pause, Duration::ZERO),
                Err(Failure::Busy { status, wait: Some(wait) }) => (
                    format!(
                        "HTTP status {status}, and the server asks for a wait of {} s",
                        wait.as_secs()
                    ),
                    self.pause,
                    wait,
                ),
                Err(Failure::Busy { status, wait: None }) => {
                    let factor = if status == 429 { PATIENCE } else { 1 };
                    (
                        format!("HTTP status {status}"),
                        self.pause.saturating_mul(factor),
                        Duration::ZERO,
                    )
                }
            };
            let held = size_of(part);
            failures = if held > furthest { 0 } else { failures + 1 };
            furthest = furthest.max(held);
            if failures >= self.attempts || asked > LONGEST_WAIT {
                return Err(Error::Connection { url: url.into(), attempts, cause });
            }
            report.retry(&cause);
            let factor = 2_u32.saturating_pow(failures.saturating_sub(1));
            std::thread::sleep(pause.saturating_mul(factor).min(LONGEST_PAUSE).max(asked));
        }
    }

    /// Asks once for the bytes that `part` lacks, and appends what arrives.
    fn request(
        &self,
        url: &str,
        size: u64,
        part: &Path,
        report: &mut Reporter<'_>,
    ) -> Result<(), Failure> {
        let passing = |error: &dyn std::error::Error| Failure::Passing(error.to_string());
        let mut held = size_of(part);
        if held > 0 && held >= size {
            return Ok(());
        }
        let mut request = self.agent.get(url).header("Accept-Encoding", "identity");
        if held > 0 {
            request = request.header("Range", format!("bytes={held}-"));
        }
        let response = request.call().map_err(|error| passing(&error))?;
        match response.status().as_u16() {
            200 => held = 0,
            206 if range_start(&response) == Some(held) => {}
            206 | 416 if held > 0 => {
                fs::remove_file(part).map_err(Error::io(part))?;
                return Err(Failure::Passing("the server cannot resume the file".into()));
            }
            status @ (408 | 429 | 500..) => {
                return Err(Failure::Busy { status, wait: retry_after(&response) });
            }
            status => return Err(Error::Refused { url: url.into(), status }.into()),
        }
        let has_length = response.body().content_length().is_some();
        let file =
            if held == 0 { File::create(part) } else { File::options().append(true).open(part) };
        let mut file = file.map_err(Error::io(part))?;
        // One byte too many is enough to fail the checksum, however much the server sends.
        let mut body = response.into_body().into_reader().take((size - held).saturating_add(1));
        let mut buffer = vec![0; 1 << 16];
        loop {
            let count = body.read(&mut buffer).map_err(|error| passing(&error))?;
            if count == 0 {
                break;
            }
            file.write_all(&buffer[..count]).map_err(Error::io(part))?;
            held += count as u64;
            report.holds(held.min(size));
        }
        if held < size && !has_length {
            return Err(Failure::Passing(format!(
                "the connection closed at byte {held} of {size}"
            )));
        }
        Ok(())
    }
}

fn size_of(path: &Path) -> u64 {
    fs::metadata(path).map_or(0, |found| found.len())
}

/// It is a number of seconds, or a date.
fn retry_after<Body>(response: &Response<Body>) -> Option<Duration> {
    let text = response.headers().get("Retry-After")?.to_str().ok()?.trim();
    let until = || {
        Some(
            httpdate::parse_http_date(text)
                .ok()?
                .duration_since(SystemTime::now())
                .unwrap_or_default(),
        )
    };
    text.parse().ok().map(Duration::from_secs).or_else(until)
}

fn range_start<Body>(response: &Response<Body>) -> Option<u64> {
    let range = response.headers().get("Content-Range")?.to_str().ok()?;
    range.strip_prefix("bytes ")?.split_once('-')?.0.parse().ok()
}

pub(crate) fn is_loopback(base: &str) -> bool {
    let Ok(uri) = base.parse::<Uri>() else { return false };
    let host = uri.host().unwrap_or_default().trim_matches(['[', ']']);
    host == "localhost" || host.parse::<IpAddr>().is_ok_and(|address| address.is_loopback())
}
