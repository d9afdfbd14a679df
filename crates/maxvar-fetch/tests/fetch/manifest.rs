use maxvar_fetch::Manifest;

use crate::{COMMIT, CONTENT, FILE, SHA256, folder_with, manifest, manifest_text};

#[test]
fn the_embedded_manifest_lists_the_text_two_dictionaries_and_twelve_tasks() {
    let manifest = Manifest::embedded();
    let counts: Vec<usize> = manifest.sources().iter().map(|source| source.files.len()).collect();
    assert_eq!(counts, [248, 100, 100, 2, 12]);
}

#[test]
fn the_labelled_manifest_lists_ten_sets() {
    let counts: Vec<usize> =
        Manifest::labelled().sources().iter().map(|source| source.files.len()).collect();
    assert_eq!(counts, [6 + 4, 4, 7]);
}

#[test]
fn the_sparse_manifest_lists_three_parts_in_four_languages_and_two_assays_with_their_labels() {
    let counts: Vec<usize> =
        Manifest::sparse().sources().iter().map(|source| source.files.len()).collect();
    assert_eq!(counts, [3 * 4, 2 + 1]);
}

#[test]
fn missing_goes_by_presence_and_size() {
    assert_eq!(manifest().missing(folder_with("other", "").path()), [FILE]);
    assert_eq!(manifest().missing(folder_with(FILE, "short").path()), [FILE]);
    assert!(manifest().missing(folder_with(FILE, CONTENT).path()).is_empty());
}

#[test]
fn malformed_manifests_name_the_cause() {
    let text = manifest_text();
    for (bad, cause) in [
        (text.replace("text/", "../"), "relative"),
        (text.replace("text/", "/"), "relative"),
        (text.replace("owner/repo", "repo"), "OWNER/REPO"),
        (text.replace(COMMIT, "main"), "commit"),
        (text.replace(SHA256, "abc"), "sha256"),
        (text.replace("terms", "licence"), "unknown field"),
        (format!("{text}\n{text}"), "twice"),
    ] {
        let message = Manifest::parse(&bad).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}
