//! Excel's `.xlsx`. A worksheet becomes tab-separated text, and is then read as any text table is.

use std::fmt::Write;
use std::io::Cursor;

use calamine::{DataRef, Reader as _, SheetVisible, Xlsx};
use zip::ZipArchive;

use super::guarded;
use crate::arrange::Raw;
use crate::budget::Room;
use crate::delimited::number;
use crate::error::{Parsed, damaged, excerpt, some_of};
use crate::input::Input;
use crate::{Options, Reader, delimited};

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

pub(super) struct Worksheet {
    name: String,
    /// Its lines and cells are the worksheet's rows and columns.
    pub text: String,
    marks: Marks,
}

/// What a worksheet's cells say of the decimal mark.
#[derive(Default)]
struct Marks {
    /// Whether a cell that is stored as a number has a fraction.
    has_fractions: bool,
    /// The first cell of text that is a number under either mark, as `1,360` is, and its row.
    unsettled: Option<(u32, String)>,
}

impl Marks {
    fn note(&mut self, row: u32, value: &DataRef<'_>) {
        let text = match value {
            DataRef::Float(number) => return self.has_fractions |= number.fract() != 0.0,
            DataRef::SharedString(text) => text.trim(),
            DataRef::String(text) => text.trim(),
            _ => return,
        };
        if text.contains(',') && number(text, '.').and(number(text, ',')).is_some() {
            self.unsettled.get_or_insert_with(|| (row + 1, text.into()));
        }
    }
}

pub(super) fn is_workbook(bytes: &[u8]) -> bool {
    ZipArchive::new(Cursor::new(bytes))
        .is_ok_and(|archive| archive.index_for_name("xl/workbook.xml").is_some())
}

pub(super) fn read(bytes: &[u8], input: &Input<'_>) -> Parsed<Raw> {
    let (asked, earlier) = (&input.reader.options, &input.reader.conventions);
    let Worksheet { name, mut text, marks } = worksheet(bytes, input.part, '.', input.room)?;
    let as_earlier =
        (earlier.width > 0 && marks.unsettled.is_some()).then(|| earlier.decimal.unwrap_or('.'));
    let known = asked.decimal.or(as_earlier);
    if known == Some(',') {
        text = worksheet(bytes, input.part, ',', input.room)?.text;
    }
    // Without stored fractions, the text settles the mark as in any text table.
    let decimal = known.or(marks.has_fractions.then_some('.'));
    let options = Options { delimiter: Some('\t'), decimal, ..asked.clone() };
    let read = delimited::read(&text, &Reader { options, ..input.reader.clone() }, input.room);
    let mut raw = read.map_err(|problem| format!("sheet {}: {problem}", excerpt(&name)))?;
    if let Some((row, cell)) = marks.unsettled.filter(|_| known.is_none() && marks.has_fractions) {
        raw.table.doubts.push(format!(
            "line {row}: {} is text, and is read with a comma between its thousands; `--decimal .` or \
             `--decimal ,` settles it",
            excerpt(&cell)
        ));
    }
    let conventions = &mut raw.table.conventions;
    conventions.has_text_commas = asked.decimal.is_none() && conventions.decimal == Some(',');
    raw.table.detected.retain(|phrase| !phrase.ends_with("-separated"));
    raw.table.detected.insert(0, "Excel sheet".into());
    raw.table.name = name;
    Ok(raw)
}

/// The `wanted` one, or else the only visible one that holds anything. Numbers get this decimal `mark`.
pub(super) fn worksheet(
    bytes: &[u8],
    wanted: Option<&str>,
    mark: char,
    room: &Room<'_>,
) -> Parsed<Worksheet> {
    // The strings of all sheets are unpacked at once.
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    room.take(
        archive.by_name("xl/sharedStrings.xml").map_or(0, |file| file.size().saturating_mul(2)),
    )?;
    guarded(|| {
        let mut workbook = Workbook::new(Cursor::new(bytes)).map_err(damaged)?;
        let mut names = workbook.sheet_names();
        if wanted.is_none() {
            names.retain(|name| has_cells(&mut workbook, name));
            let all = workbook.sheets_metadata().iter();
            let hidden = Vec::from_iter(
                all.filter(|sheet| sheet.visible != SheetVisible::Visible).map(|sheet| &sheet.name),
            );
            if names.iter().any(|name| !hidden.contains(&name)) {
                names.retain(|name| !hidden.contains(&name));
            }
        }
        let name = match (wanted, &names[..]) {
            (None, []) => {
                return Err("all its sheets are empty; give a table with a row per entity".into());
            }
            (None, [only]) => only.clone(),
            (Some(wanted), _) if names.iter().any(|name| name == wanted) => wanted.into(),
            _ => {
                return Err(format!(
                    "name one of its sheets, as in FILE:SHEET: {}",
                    some_of(&names)
                ));
            }
        };
        read_cells(&mut workbook, name, mark, room)
    })
}

fn has_cells(workbook: &mut Workbook<'_>, name: &str) -> bool {
    let Ok(mut cells) = workbook.worksheet_cells_reader(name) else { return false };
    std::iter::from_fn(|| cells.next_cell().ok()?).any(|cell| *cell.get_value() != DataRef::Empty)
}

fn read_cells(
    workbook: &mut Workbook<'_>,
    name: String,
    mark: char,
    room: &Room<'_>,
) -> Parsed<Worksheet> {
    let mut cells = workbook.worksheet_cells_reader(&name).map_err(damaged)?;
    let mut marks = Marks::default();
    // Each row with its number, and the column of its last cell.
    let mut rows: Vec<(u32, u32, String)> = Vec::new();
    while let Some(cell) = cells.next_cell().map_err(damaged)? {
        let ((row, column), value) = (cell.get_position(), cell.get_value());
        if *value == DataRef::Empty {
            continue;
        }
        match rows.last() {
            Some(&(last, before, _)) if (row, column) <= (last, before) => {
                return Err(damaged("its cells are out of order"));
            }
            Some(&(last, ..)) if last == row => {}
            _ => rows.push((row, 0, String::new())),
        }
        let Some((_, end, line)) = rows.last_mut() else { continue };
        let (before, gap) = (line.len(), column - std::mem::replace(end, column));
        room.take(gap.into())?;
        line.extend(std::iter::repeat_n('\t', gap as usize));
        write_cell(line, value);
        if mark == ',' && matches!(value, DataRef::Float(_)) {
            let written = line.split_off(before);
            line.push_str(&written.replace('.', ","));
        }
        marks.note(row, value);
        room.take(2 * (line.len() - before) as u64)?;
    }
    let width = rows.iter().map(|(_, end, _)| *end).max().unwrap_or(0);
    let height = rows.last().map_or(1, |(row, ..)| u64::from(*row) + 1);
    room.matrix(height, u64::from(width) + 1, None, 2)?;
    let (mut text, mut next) = (String::new(), 0);
    let tabs = |count: u32| "\t".repeat(count as usize);
    for (row, end, line) in rows {
        (next..row).for_each(|_| text.extend([&tabs(width), "\n"]));
        text.extend([&line, &tabs(width - end), "\n"]);
        next = row + 1;
    }
    Ok(Worksheet { name, text, marks })
}

fn write_cell(line: &mut String, value: &DataRef<'_>) {
    let quoted =
        |text: &str| format!("\"{}\"", text.replace(['\r', '\n'], " ").replace('"', "\"\""));
    // Writing to a string cannot fail.
    let _ = match value {
        DataRef::Int(number) => write!(line, "{number}"),
        DataRef::Float(number) if (1e-6..1e18).contains(&number.abs()) || *number == 0.0 => {
            write!(line, "{number}")
        }
        DataRef::Float(number) => write!(line, "{number:e}"),
        DataRef::Bool(truth) => write!(line, "{truth}"),
        DataRef::SharedString(text) => write!(line, "{}", quoted(text)),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            write!(line, "{}", quoted(text))
        }
        // As text, since a date is no measurement, and may once have been a gene's name.
        DataRef::DateTime(moment) => match moment.to_ymd_hms_milli() {
            (year, month, day, 0, 0, 0, _) => write!(line, "{year}-{month:02}-{day:02}"),
            (year, month, day, hour, minute, second, _) => {
                write!(line, "{year}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}")
            }
        },
        DataRef::Error(error) => write!(line, "{error}"),
        DataRef::Empty => Ok(()),
    };
}
