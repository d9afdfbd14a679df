//! Sentences that name options. Each front end spells those in its own way.

use std::fmt::Display;

/// Text, with the options that it names kept apart until it is [worded](Self::words).
#[derive(Debug, Clone, Default)]
pub struct Message(Vec<Part>);

#[derive(Debug, Clone)]
enum Part {
    Text(String),
    /// Options to be given together.
    Options(Vec<Mention>),
    /// An option that is given for all views, or for each.
    PerView(&'static str),
    /// It follows a row or a column that is counted from 1.
    Counting,
}

#[derive(Debug, Clone)]
struct Mention {
    key: &'static str,
    value: Option<String>,
}

/// How a front end writes options.
#[derive(Debug, Clone, Copy)]
pub struct Spelling {
    /// One option, from its key in `method.toml` and any value.
    pub option: fn(&str, Option<&str>) -> String,
    /// What stands between options that are given together.
    pub separator: &'static str,
    /// How the option `{}` is given for all views, or for each.
    pub per_view: &'static str,
    /// What follows a position that counts from 1.
    pub counting: &'static str,
}

/// A [`Message`] from a template and its values. In the template, `{}` is the next value, `<cv>` and
/// `<reg=l21 cv={}>` are options, `<*reg>` is one per view, and `<#>` follows a position. No value is
/// ever read as a template.
macro_rules! message {
    ($template:expr $(, $value:expr)* $(,)?) => {
        $crate::common::Message::new($template, &[$(&$value),*])
    };
}
pub(crate) use message;

impl Message {
    pub(crate) fn new(template: &'static str, values: &[&dyn Display]) -> Self {
        let mut values = values.iter().map(ToString::to_string);
        let mut fill = |text: &str| {
            let mut pieces = text.split("{}");
            let first = pieces.next().unwrap_or_default().to_owned();
            pieces.fold(first, |done, piece| done + &values.next().unwrap_or_default() + piece)
        };
        let mut parts = Vec::new();
        for (at, piece) in template.split(['<', '>']).enumerate() {
            let mention = |word: &'static str| match word.split_once('=') {
                Some((key, value)) => Mention { key, value: Some(fill(value)) },
                None => Mention { key: word, value: None },
            };
            parts.push(match piece {
                _ if at % 2 == 0 => Part::Text(fill(piece)),
                "#" => Part::Counting,
                _ if piece.starts_with('*') => Part::PerView(&piece[1..]),
                _ => Part::Options(piece.split(' ').map(mention).collect()),
            });
        }
        Self(parts)
    }

    /// This, and then `more`.
    pub(crate) fn then(mut self, more: Self) -> Self {
        self.0.extend(more.0);
        self
    }

    /// The first option that it names.
    pub(crate) fn key(&self) -> Option<&'static str> {
        self.0.iter().find_map(|part| match part {
            Part::Options(options) => Some(options[0].key),
            Part::PerView(key) => Some(*key),
            _ => None,
        })
    }

    /// The sentence, with its options in this `spelling`.
    pub fn words(&self, spelling: Spelling) -> String {
        let words = |part: &Part| match part {
            Part::Text(text) => text.clone(),
            Part::Options(options) => spelling.all(options),
            Part::PerView(key) => spelling.per_view.replace("{}", &(spelling.option)(key, None)),
            Part::Counting => spelling.counting.into(),
        };
        self.0.iter().map(words).collect()
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        Self(vec![Part::Text(text)])
    }
}

impl Spelling {
    /// The flags of the command line.
    pub const FLAGS: Self =
        Self { option: flag, separator: " ", per_view: "{} once, or once for each", counting: "" };

    /// The keys of `method.toml` and of experiment files.
    pub const KEYS: Self = Self {
        option: key,
        separator: ", ",
        per_view: "one {}, or a list with one for each",
        counting: "",
    };

    /// Whether `value` is neither a number nor a truth.
    pub fn is_text(value: &str) -> bool {
        value.parse::<f64>().is_err() && value.parse::<bool>().is_err()
    }

    /// Text in a value would run into the sentence, so it gets backticks.
    fn all(self, options: &[Mention]) -> String {
        let spell = |one: &Mention| (self.option)(one.key, one.value.as_deref());
        let words = Vec::from_iter(options.iter().map(spell)).join(self.separator);
        let has_text = options.iter().any(|one| one.value.as_deref().is_some_and(Self::is_text));
        if has_text { format!("`{}`", words.replace('`', "")) } else { words }
    }
}

/// It changes no number, so values that differ only in it are equal.
impl PartialEq for Spelling {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

fn flag(key: &str, value: Option<&str>) -> String {
    let flag =
        if key == "components" { "-k".into() } else { format!("--{}", key.replace('_', "-")) };
    match value {
        None | Some("true") => flag,
        Some("false") if key == "auto" => format!("no {flag}"),
        Some("false") => format!("--no-{key}"),
        Some(value) => format!("{flag} {value}"),
    }
}

fn key(key: &str, value: Option<&str>) -> String {
    match value {
        // The limit is the sweep's, and no key of a file.
        _ if key == "memory_gb" => flag(key, value),
        None => format!("`{key}`"),
        Some(text) if Spelling::is_text(text) => format!("`{key} = {text:?}`"),
        Some(value) => format!("`{key} = {value}`"),
    }
}
