//! What to tell someone who gave a name that is not known.

/// The message for a `name` of some `kind` that is not among those `known`, with the nearest one.
pub fn suggest<'a>(kind: &str, name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<&str> = known.into_iter().collect();
    let likeness = |other: &str| {
        let name = name.to_lowercase();
        strsim::normalized_damerau_levenshtein(&name, other) + strsim::jaro_winkler(&name, other)
    };
    match known.iter().rev().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
        Some(nearest) => format!(
            "unknown {kind} `{name}`; did you mean `{nearest}`? Valid here: {}",
            known.join(", ")
        ),
        None => format!("unknown {kind} `{name}`; none is defined here, so remove or define it"),
    }
}
