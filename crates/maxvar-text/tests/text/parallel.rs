use maxvar_text::{Vocabulary, read_parallel};

use crate::{Folder, assert_fails};

#[test]
fn words_are_counted_in_the_vocabulary_of_the_fitted_sentences() {
    let lines = |text: &str| Vec::from_iter(text.lines().map(String::from));
    let fitted = lines("The dog, the CAT.\n\nA cat 2 été");
    let vocabulary = Vocabulary::learn(&fitted, 1);
    assert_eq!(vocabulary.words(), ["cat", "the", "a", "dog", "été"]);
    let counts = |sentences: &[String]| Vec::from_iter(vocabulary.count(sentences).to_dense());
    assert_eq!(counts(&fitted), [1, 2, 0, 1, 0, 0, 0, 0, 0, 0, 1, 0, 1, 0, 1].map(f64::from));
    assert_eq!(counts(&lines("new E\u{301}te\u{301} dog dog")), [0, 0, 0, 2, 1].map(f64::from));
    assert_eq!(Vocabulary::learn(&fitted, 2).words(), ["cat", "the"]);
}

#[test]
fn files_as_people_save_them_give_the_same_lines() {
    let folder = Folder::new();
    let wide = "\u{feff}un\r\n\r\nété".encode_utf16().flat_map(u16::to_le_bytes);
    let paths = [
        folder.file("clean", "un\n\nété\n"),
        folder.file("marked", "\u{feff}un\r\n\r\nété\r\n\r\n \r\n"),
        folder.file("old", "un\r\rété"),
        folder.file("wide", Vec::from_iter(wide)),
    ];
    assert_eq!(read_parallel(&paths).unwrap(), [["un", "", "été"]; 4]);
}

#[test]
fn files_of_unequal_length_are_both_named() {
    let folder = Folder::new();
    let (en, de) = (folder.file("en", "one\ntwo\nthree\n"), folder.file("de", "eins\nzwei\n\n"));
    let both = format!("{} has 2 lines and {} has 3", de.display(), en.display());
    assert_fails(read_parallel(&[en.clone(), de]), &both);
    assert_fails(read_parallel(&[en, folder.file("fr", "\n")]), "it has no text");
}
