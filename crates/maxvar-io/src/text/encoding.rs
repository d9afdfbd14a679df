//! UTF-8 and UTF-16 are read with or without a byte-order mark, and an XML declaration is believed.
//! Any other text is in a code page, which chardetng tells from the first 64 kB that are not all
//! ASCII. Each check beside it covers files that it cannot read, or would misread.
//!
//! | The text | Is read as |
//! | --- | --- |
//! | Each word could be Western European, or a unit such as µg or °C | Windows-1252 |
//! | UTF-8 with a few damaged bytes | An error that names the line |
//! | Accents in a DOS or Mac code page | An error, if they are common ones such as é and ü; otherwise they come out wrong |
//! | Any other | Windows-1250 to 1258, ISO 8859, KOI8, Shift JIS, EUC, GBK or Big5 |
//!
//! A few names may not tell the code page. `Łódź` does, but `Gdańsk` alone reads as `Gdañsk`. If
//! names come out wrong, save the file as UTF-8.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The letters beyond ASCII of the languages that Windows-1252 serves.
const WESTERN_ALPHABETS: [&str; 8] = [
    "äöüßé",           // German
    "àâçéèêëîïôùûüÿœ", // French, Dutch
    "áéíóúñü",         // Spanish
    "áàâãçéêíóôõúü",   // Portuguese
    "àèéìòóùíúïç",     // Italian, Catalan
    "åæøéó",           // Danish, Norwegian
    "åäöéšžõü",        // Swedish, Finnish, Estonian
    "áðéíóúýþæö",      // Icelandic
];

/// Its signs that may touch a word.
const WESTERN_SIGNS: &str = "\u{a0}\u{ad}€…†‡‰‘’‚“”„•–—™§©®«»°ºª±²´µ·×÷";

/// The encoding that a file's first bytes mark: by a byte-order mark, by the zero bytes of UTF-16,
/// or by an XML declaration. The detector looks at none of these.
pub(super) fn marked(start: &[u8]) -> Option<&'static Encoding> {
    if let Some((encoding, _)) = Encoding::for_bom(start) {
        return Some(encoding);
    }
    let zeros = |offset| start.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros(0), zeros(1), start) {
        (even, odd, _) if odd > start.len() / 4 && even <= odd / 8 => Some(UTF_16LE),
        (even, odd, _) if even > start.len() / 4 && odd <= even / 8 => Some(UTF_16BE),
        // Other alphabets have few zeros, but may begin with a `#` or a key.
        (.., [b' '..=b'~' | b'\t' | b'\n' | b'\r', 0, ..]) => Some(UTF_16LE),
        (.., [0, b' '..=b'~' | b'\t' | b'\n' | b'\r', ..]) => Some(UTF_16BE),
        _ => declared(start),
    }
}

fn declared(start: &[u8]) -> Option<&'static Encoding> {
    let declaration = start.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let (_, rest) = str::from_utf8(declaration).ok()?.split_once("encoding")?;
    let label = rest.split(['"', '\'']).nth(1)?;
    // A declaration that could be read byte by byte is not in UTF-16, whatever it says.
    Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.is_ascii_compatible())
}

/// The encoding of an unmarked file, from the first block of it that is not ASCII. `None` for a
/// code page that cannot be decoded.
pub(super) fn detected(block: &[u8]) -> Option<&'static Encoding> {
    if is_mostly_utf8(block) {
        Some(UTF_8)
    } else if is_dos_or_mac(block) {
        None
    } else if is_western(block) {
        Some(WINDOWS_1252)
    } else {
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(block, false);
        Some(detector.guess(None, Utf8Detection::Deny))
    }
}

/// The detector takes UTF-8 with one damaged byte for a code page, which garbles all the rest. As
/// UTF-8, it gets an error that names the line.
fn is_mostly_utf8(block: &[u8]) -> bool {
    let (mut valid, mut invalid) = (0, 0);
    for chunk in block.utf8_chunks() {
        valid += chunk.valid().chars().filter(|next| !next.is_ascii()).count();
        invalid += usize::from(!chunk.invalid().is_empty());
    }
    valid >= invalid
}

/// The detector knows neither, and would name another. Their common accents are unused codes or
/// signs in Windows' code pages, and here follow a letter. Shift JIS has such places too, but
/// also whole runs of bytes beyond ASCII.
fn is_dos_or_mac(block: &[u8]) -> bool {
    // The spaces give the first word something before it.
    let has_accents = [b"  ", block].concat().array_windows().any(|bytes| {
        matches!(bytes, [..0x80, b'a'..=b'z', 0x82 | 0x83 | 0x88 | 0x8e | 0xa4])
            || matches!(bytes, [..0x80, ..0x80, 0x81 | 0x90])
    });
    has_accents && block.split(u8::is_ascii).all(|run| run.len() < 3)
}

/// Whether Windows-1252 gives each word the letters of one Western language. The detector needs
/// running text: it misjudges one in 20 short tables of such names, and a third of those of units.
fn is_western(block: &[u8]) -> bool {
    // Other scripts come out as long runs of accents and signs.
    let lengths = block.split(u8::is_ascii).map(<[u8]>::len);
    let in_long_runs: usize = lengths.clone().filter(|&length| length >= 4).sum();
    if 4 * in_long_runs > lengths.sum() {
        return false;
    }
    let runs = block.split(|byte| byte.is_ascii() && !byte.is_ascii_alphabetic());
    runs.filter(|run| !run.is_ascii()).all(|run| {
        let (text, _) = WINDOWS_1252.decode_without_bom_handling(run);
        text.split(|next| WESTERN_SIGNS.contains(next)).all(is_western_word)
    })
}

fn is_western_word(word: &str) -> bool {
    let word = word.trim_start_matches(['¿', '¡']).trim_matches('¹').to_lowercase();
    let accents = || word.chars().filter(|next| !next.is_ascii());
    // Such as cm³, £m and ½.
    let is_unit = word.chars().count() <= 3 && accents().count() == 1;
    is_unit || WESTERN_ALPHABETS.iter().any(|letters| accents().all(|next| letters.contains(next)))
}
