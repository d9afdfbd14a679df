//! Detects where a table begins, and whether it has a header and row names.

use std::cmp::Reverse;

use super::guess::{Guess, first_column_as_names, numbers_as_header};
use super::records::Record;
use super::sample::Sample;
use crate::Reader;
use crate::error::{Parsed, excerpt};
use crate::identify::listed;

const NO_NUMBERS: &str = "it holds no table of numbers; code labels as columns of 0 and 1, or \
    name the separator with --delimiter";

/// The parts of a table.
#[derive(Default)]
pub(super) struct Layout {
    /// A cell for each column of the body, the row names' too.
    pub header: Option<Vec<String>>,
    /// The line of the first row of the body.
    pub first_line: usize,
    /// The empty columns to the left of the table.
    pub margin: usize,
    /// The cells of a row, after the margin.
    pub width: usize,
    pub has_row_names: bool,
    /// Whether the first line that could be a row is a header; `None` below a header of words.
    pub has_header_of_numbers: Option<bool>,
    /// The columns that hold mostly words.
    pub words: Vec<usize>,
    /// Those whose whole numbers would not be written back the same: `007`, or one of 20 digits.
    pub codes: Vec<usize>,
    pub detected: Vec<String>,
    pub doubts: Vec<String>,
}

impl Layout {
    /// `records` are the file's first, without those whose cells are all empty.
    pub(super) fn detect(
        mut records: Vec<Record<'_>>,
        delimiter: char,
        reader: &Reader,
    ) -> Parsed<Self> {
        let options = &reader.options;
        let indent =
            |record: &Record<'_>| record.cells.iter().take_while(|cell| cell.is_empty()).count();
        let margin =
            records.iter().filter(|record| record.filled() > 1).map(indent).min().unwrap_or(0);
        records.retain_mut(|record| {
            record.cells.drain(..margin.min(indent(record)));
            record.filled() > 0
        });
        let sample = Sample::new(records).ok_or(NO_NUMBERS)?;
        let mut layout = Self { margin, width: sample.width, ..Self::default() };

        let (above, body) = sample.records.split_at(sample.first_row().ok_or(NO_NUMBERS)?);
        let header = layout.choose_header(&sample, above, body, delimiter, reader)?;
        let top = header.as_ref().unwrap_or(&body[0]).line;
        layout.skip_titles(above, top, header.is_some())?;

        let header = header.filter(|_| options.header != Some(false));
        layout.first_line = top + usize::from(header.is_some());
        let rows = sample.records.iter().filter(|row| row.line >= layout.first_line);
        let rows: Vec<&Record<'_>> =
            rows.filter(|row| !row.is_remark || sample.is_row(row)).collect();
        layout.header = header.map(|header| {
            layout.detected.push(format!("header on line {}", header.line));
            layout.names_in(&header)
        });
        // A name may be joined from several columns, and the first is then like the others.
        let mut lists = reader.id_column.iter().chain(&reader.conventions.id_column);
        let is_joined = lists.any(|list| listed(list, layout.header.as_deref()).len() > 1)
            && layout.header.as_ref().is_none_or(|header| !header[0].is_empty());
        layout.has_row_names = !options.triplets
            && !is_joined
            && options.row_names.unwrap_or_else(|| layout.guess_row_names(&sample, &rows, reader));
        let is_code = |cell: &str| {
            cell.bytes().all(|byte| byte.is_ascii_digit())
                && (cell.len() > 15 || (cell.len() > 1 && cell.starts_with('0')))
        };
        layout.words = (0..sample.width).filter(|&at| !sample.numeric[at]).collect();
        layout.codes =
            (0..sample.width).filter(|&at| rows.iter().any(|row| is_code(row.cell(at)))).collect();
        if layout.has_row_names {
            layout.detected.push("row names".into());
        }
        Ok(layout)
    }

    fn choose_header<'a>(
        &mut self,
        sample: &Sample<'a>,
        above: &[Record<'a>],
        body: &[Record<'a>],
        delimiter: char,
        reader: &Reader,
    ) -> Parsed<Option<Record<'a>>> {
        let options = &reader.options;
        // NumPy writes its header as a remark, directly above the numbers.
        let remark = above.last().filter(|last| last.is_remark && options.header != Some(false));
        let remark = remark.map(without_hash).filter(|remark| {
            remark.filled() == self.width && (remark.numbers() == 0 || !sample.numeric[0])
        });
        let fitting = above.iter().filter(|record| !record.is_remark && sample.fits_header(record));
        let header = if delimiter == ' ' || self.width == 1 {
            fitting.max_by_key(|record| record.line)
        } else {
            fitting.min_by_key(|record| Reverse(record.filled().min(self.width)))
        };
        if let Some(header) = header.cloned().or(remark) {
            if options.header.is_none() && sample.numeric[0] && header.numbers() >= header.words() {
                self.doubt_header(&header, true);
            }
            return Ok(Some(header));
        }
        if let Some(last) = above.last().filter(|last| !last.is_remark && delimiter != ' ')
            && last.filled() > 1
            && last.extent() + 1 >= self.width
        {
            return Err(format!(
                "line {}: the header has {} cells and the rows have {}; give each column a name, \
                 or pass `--skip {0}` if this is a title",
                last.line,
                last.extent(),
                self.width
            ));
        }
        let is_header = options.header.unwrap_or_else(|| {
            let guess = if options.triplets { Guess::NO } else { numbers_as_header(sample, body) };
            let has_features = || {
                options
                    .wanted_columns
                    .iter()
                    .take(20)
                    .all(|name| body[0].cells.iter().any(|cell| cell == name))
            };
            match reader.conventions.header {
                Some(true) if options.transpose || has_features() => return true,
                Some(false) if guess.is_doubtful && !options.transpose => return false,
                _ if guess.is_doubtful => self.doubt_header(&body[0], guess.are_names),
                _ => {}
            }
            guess.are_names
        });
        self.has_header_of_numbers = Some(is_header);
        Ok(is_header.then(|| body[0].clone()))
    }

    fn doubt_header(&mut self, record: &Record<'_>, is_header: bool) {
        self.doubts.push(format!(
            "line {} has numbers that could be column names or data, and is read as {}; \
             `--header yes` or `--header no` settles it",
            record.line,
            if is_header { "names" } else { "data" }
        ));
    }

    fn skip_titles(&mut self, above: &[Record<'_>], top: usize, has_header: bool) -> Parsed<()> {
        let titles = above.iter().filter(|record| record.line < top && !record.is_remark);
        for title in titles.clone() {
            if title.numbers() > 0 && title.filled() > 1 && !has_header {
                return Err(format!(
                    "line {}: this is neither a header nor a row of {} cells like the others; \
                     correct it, or pass `--skip {0}` if it is a title",
                    title.line, self.width
                ));
            } else if self.width == 1 || (title.filled() > 1 && !has_header) {
                self.doubts.push(format!(
                    "line {} ({}) is passed over as a title; `--skip {0}` settles it",
                    title.line,
                    excerpt(title.cell(0))
                ));
            }
        }
        if titles.count() > 0 {
            self.detected.push(format!("a title above line {top}"));
        }
        Ok(())
    }

    /// R leaves out the cell above the row names.
    fn names_in(&mut self, header: &Record<'_>) -> Vec<String> {
        let is_short = header.cells.len() < self.width;
        self.width = self.width.max(header.extent());
        let corner = is_short.then(String::new);
        let names = (0..).map(|at| header.cell(at).to_owned());
        corner.into_iter().chain(names).take(self.width).collect()
    }

    fn guess_row_names(
        &mut self,
        sample: &Sample<'_>,
        rows: &[&Record<'_>],
        reader: &Reader,
    ) -> bool {
        if self.width == 1 {
            return false;
        }
        // Only numbers can be either, and only a table of the same width is known to be alike.
        let earlier = &reader.conventions;
        if let Some(known) =
            earlier.row_names.filter(|_| sample.numeric[0] && earlier.width == self.width)
            && (self.header.is_none() || !known)
            && self.header.as_ref().is_none_or(|header| !header[0].is_empty())
        {
            return known;
        }
        let corner = self.header.as_ref().map(|header| header[0].as_str());
        let Guess { are_names, is_doubtful } = first_column_as_names(sample, corner, rows);
        if is_doubtful && sample.numeric[0] {
            self.doubts.push(format!(
                "the first column is made of numbers that could be row names or data, and is read \
                 as {}; `--row-names yes` or `--row-names no` settles it",
                if are_names { "names" } else { "data" }
            ));
        } else if is_doubtful {
            let doubt = "the first column is read as row names, though they repeat; if it is a \
                feature, code it as numbers, and otherwise pass `--row-names yes`";
            self.doubts.push(doubt.into());
        }
        are_names
    }
}

fn without_hash<'a>(remark: &Record<'a>) -> Record<'a> {
    let mut record = remark.clone();
    record.cells[0] = remark.cell(0).trim_start_matches('#').trim().to_owned().into();
    if record.cells[0].is_empty() {
        record.cells.remove(0);
    }
    record
}
