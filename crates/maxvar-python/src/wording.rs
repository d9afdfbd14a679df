//! Messages that were written for the command line, in the words of the Python package.

/// Advice that a new name for the flag would not put right. These are tried first.
const PHRASES: &[(&str, &str)] = &[
    ("give -k, and leave out --auto", "give n_components, and auto=False"),
    ("leave out --no-center", "leave center=True"),
    ("leave out -k", "leave out n_components"),
    ("pass --scale", "pass scale=True"),
    ("--by-position", "by_position=True"),
    ("--auto", "auto=True"),
    ("--reg once, or once for each", "one reg, or a list with one for each"),
    ("--prepare once, or once for each", "one string as prepare, or a list with one for each"),
    ("--kernel once, or once for each", "one kernel, or a list with one for each"),
    ("--covariates FILE", "covariates="),
    ("name the covariates, as in covariates:age,batch", "give fewer covariates, or as numbers"),
    ("pass --transpose", "transpose the views"),
    ("take them from another column with --id-column", "set another index"),
    ("leave them out with --drop-columns", "drop those columns"),
    ("the files seem swapped", "the views seem swapped"),
    ("or say which they are with --only", "with None for any that you lack"),
    ("The files hold", "The model holds"),
    ("another --out, or pass --force", "another folder, or pass force=True"),
];

/// `message` with arguments in place of flags: `--max-iter` is `max_iter`, and `-k 2` is
/// `n_components=2`. What stands in double quotes is the user's own text, and stays.
pub(crate) fn reword(message: &str) -> String {
    let (mut reworded, mut rest, mut is_code) = (String::new(), message, false);
    while let Some(next) = rest.chars().next() {
        let starts_word = reworded.is_empty() || reworded.ends_with([' ', '`', '(']);
        if rest.starts_with(": the value is ") {
            // Before it stand a cell's row and column, which Python would count from 0.
            reworded.push_str(" (counted from 1)");
        }
        let replaced = starts_word.then(|| phrase(rest).or_else(|| flag(rest, is_code))).flatten();
        if let Some((words, after)) = replaced {
            reworded.push_str(&words);
            rest = after;
            continue;
        }
        let length = if next == '"' { quoted_length(rest) } else { next.len_utf8() };
        reworded.push_str(&rest[..length]);
        rest = &rest[length..];
        is_code ^= next == '`';
    }
    reworded
}

/// The new words for a phrase at the start of `text`, and what follows it.
fn phrase(text: &str) -> Option<(String, &str)> {
    PHRASES.iter().find_map(|(old, new)| Some((new.to_string(), text.strip_prefix(old)?)))
}

/// The same for a flag, with its value if that is a number or stands between backticks.
fn flag(text: &str, is_code: bool) -> Option<(String, &str)> {
    let (word, rest) = split_where(text, |letter| letter != '-' && !letter.is_ascii_lowercase());
    let name = match word {
        "-k" => "n_components".into(),
        _ => word.strip_prefix("--").filter(|name| !name.is_empty())?.replace('-', "_"),
    };
    let Some(after) = rest.strip_prefix(' ') else { return Some((name, rest)) };
    let (value, after) = match is_code {
        true => split_where(after, |letter| letter == ' ' || letter == '`'),
        false => split_where(after, |letter| !letter.is_ascii_digit()),
    };
    if value.is_empty() {
        return Some((name, rest));
    }
    let quote = if value.parse::<f64>().is_ok() { "" } else { "'" };
    let comma = if after.starts_with(" -") { "," } else { "" };
    Some((format!("{name}={quote}{value}{quote}{comma}"), after))
}

fn split_where(text: &str, ends: impl Fn(char) -> bool) -> (&str, &str) {
    text.split_at(text.find(ends).unwrap_or(text.len()))
}

/// The bytes of the quotation that opens `text`, in which a backslash escapes what follows it.
fn quoted_length(text: &str) -> usize {
    let mut is_escaped = false;
    for (at, letter) in text.char_indices().skip(1) {
        if letter == '"' && !is_escaped {
            return at + 1;
        }
        is_escaped = letter == '\\' && !is_escaped;
    }
    1
}
