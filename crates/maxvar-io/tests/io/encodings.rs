//! Short tables in the encodings that spreadsheets save, written by encoding_rs's encoders.

use encoding_rs::{
    EUC_KR, Encoding, GBK, ISO_8859_2, KOI8_R, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252,
    WINDOWS_1253, WINDOWS_1254,
};
use maxvar_io::{Options, parse, unicode_text};

/// Passes when a table of numbers with these `names` for its rows gives them back.
fn check(encoding: &'static Encoding, names: &str) {
    let names: Vec<&str> = names.split(", ").collect();
    let numbers = ";1,5;22;0,25".repeat(20);
    let rows: String = names.iter().map(|name| format!("{name}{numbers}\r\n")).collect();
    let (bytes, _, has_lost_some) = encoding.encode(&rows);
    assert!(!has_lost_some, "{names:?}");
    let options = Options { header: Some(false), ..Options::default() };
    let table = parse("a.csv", bytes.into(), &options).unwrap().remove(0);
    assert_eq!(table.row_names.unwrap(), names, "{}", encoding.name());
}

#[test]
fn code_pages_are_detected() {
    for (encoding, names) in [
        (WINDOWS_1250, "Łódź"),
        (WINDOWS_1250, "Kraków, Łódź, Gdańsk, Warszawa"),
        (WINDOWS_1250, "Michał, Paweł, Anna"),
        (ISO_8859_2, "Wrocław, Świnoujście, Dąbrowa Górnicza"),
        (WINDOWS_1250, "Dvořák, Novák, Černý, Růžička"),
        (WINDOWS_1250, "Kovačić, Babić, Đurić"),
        (WINDOWS_1254, "İstanbul, Eskişehir, Gümüşhane, Çankırı"),
        (WINDOWS_1251, "Москва, Казань, Омск"),
        (KOI8_R, "Москва, Казань, Омск"),
        (WINDOWS_1253, "Αθήνα, Πάτρα, Βόλος"),
        (SHIFT_JIS, "東京, 大阪, さいたま, Aグループ, testデータ"),
        (GBK, "北京, 上海, 广州"),
        (EUC_KR, "서울, 부산, 대구"),
    ] {
        check(encoding, names);
    }
}

#[test]
fn a_few_western_words_or_units_are_windows_1252() {
    let all = "Größe, Müller, Noël, cœur, Hélène, España, ¿Qué?, São João, informações, città, \
               Tromsø, Ærø, Åland, Jyväskylä, Þórður, geëxporteerd, µg, °C, µg/m³, W/m²K, £m, €, \
               ½, Nºlinha, mean±SD, Weight¹, l’an";
    check(WINDOWS_1252, all);
    for name in all.split(", ") {
        check(WINDOWS_1252, name);
    }
}

#[test]
fn utf16_without_a_mark_may_be_mostly_another_alphabet() {
    let text = "# Сравнение методов при разном шуме\nk = 1\n";
    let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
    assert_eq!([unicode_text(&little), unicode_text(&big)], [text, text]);
}

#[test]
fn stray_bytes_leave_the_rest_of_unicode_text_as_it_is() {
    let text = unicode_text(b"# Gr\xf6\xdfe \xe4\r\ntitle = '\xc3\xa9'\r");
    assert_eq!(text, "# Gr\u{fffd}\u{fffd}e \u{fffd}\ntitle = 'é'\n");
}
