//! Output, errors and exit codes.

use std::io::{ErrorKind, Write};

/// Why a command ends without success.
pub(crate) struct Stop {
    code: u8,
    pub message: String,
}

impl Stop {
    pub(crate) fn failed(message: impl ToString) -> Self {
        Self { code: 1, message: message.to_string() }
    }

    pub(crate) fn bad_input(message: impl ToString) -> Self {
        Self { code: 2, message: message.to_string() }
    }

    /// Writes the message, and returns the exit code.
    pub(crate) fn log(self) -> u8 {
        log(&format!("error: {}", self.message));
        self.code
    }
}

/// Writes a result to standard output. A reader that has left, such as `head`, is no error.
pub(crate) fn print(text: &str) -> Result<(), Stop> {
    match writeln!(std::io::stdout(), "{text}") {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Stop::failed(format!("cannot write the output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Writes a line to standard error. Work goes on even if nobody is listening.
pub(crate) fn log(text: &str) {
    // One write, so that lines from several processes do not mix.
    let _ = std::io::stderr().write_all(format!("{text}\n").as_bytes());
}

/// Lines of cells, padded into columns.
pub(crate) fn columns<const N: usize>(lines: &[[String; N]]) -> String {
    let widths: [usize; N] = std::array::from_fn(|at| {
        lines.iter().map(|line| line[at].chars().count()).max().unwrap_or(0)
    });
    let pad = |line: &[String; N]| {
        line.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}  ")).collect::<String>()
    };
    lines.iter().map(|line| pad(line).trim_end().to_owned()).collect::<Vec<_>>().join("\n")
}
