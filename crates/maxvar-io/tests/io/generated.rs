//! Seeded random tables come back as they were written, in each of the newer formats.

use std::io::{Cursor, Write};
use std::path::Path;
use std::sync::Arc;

use arrow_array::{ArrayRef, Float64Array, RecordBatch, StringArray};
use hdf5_pure::{AttrValue, FileBuilder};
use maxvar_io::{Options, read};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::rows;

struct Sample {
    values: Vec<Vec<f64>>,
    rows: Vec<String>,
    columns: Vec<String>,
}

impl Sample {
    /// Its last cell is not zero, since a list of entries would not show it.
    fn new(seed: u64) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let (rows, columns) = (rng.random_range(2..40), rng.random_range(2..30));
        let mut cell = |is_last: bool| match is_last || rng.random_bool(0.4) {
            true => rng.random_range(-1.0..1.0) * 10_f64.powi(rng.random_range(-12..12)),
            false => 0.0,
        };
        let values = (1..=rows)
            .map(|r| (1..=columns).map(|c| cell(r == rows && c == columns)).collect())
            .collect();
        let names = |stem: &str, count: usize| (0..count).map(|at| format!("{stem}{at}")).collect();
        Self { values, rows: names("cé ", rows), columns: names("g-", columns) }
    }

    /// Those that are not zero, row by row.
    fn entries(&self) -> Vec<(usize, usize, f64)> {
        let all = self
            .values
            .iter()
            .enumerate()
            .flat_map(|(r, row)| row.iter().enumerate().map(move |(c, &x)| (r, c, x)));
        all.filter(|&(.., value)| value != 0.0).collect()
    }

    fn batch(&self) -> RecordBatch {
        let column = |(at, name): (usize, &String)| {
            (
                name.clone(),
                Arc::new(Float64Array::from_iter_values(self.values.iter().map(|row| row[at])))
                    as ArrayRef,
            )
        };
        let names = ("who".to_owned(), Arc::new(StringArray::from(self.rows.clone())) as ArrayRef);
        RecordBatch::try_from_iter(self.columns.iter().enumerate().map(column).chain([names]))
            .unwrap()
    }
}

fn svmlight(sample: &Sample) -> Vec<u8> {
    let mut lines = vec!["1".to_owned(); sample.rows.len()];
    sample
        .entries()
        .iter()
        .for_each(|(row, column, value)| lines[*row] += &format!(" {}:{value:e}", column + 1));
    lines.join("\n").into()
}

fn gct(sample: &Sample) -> Vec<u8> {
    let mut text = format!(
        "#1.2\n{}\t{}\nName\tDescription\t{}",
        sample.columns.len(),
        sample.rows.len(),
        sample.rows.join("\t")
    );
    for (at, gene) in sample.columns.iter().enumerate() {
        text += &format!("\n{gene}\tna");
        text.extend(sample.values.iter().map(|row| format!("\t{}", row[at])));
    }
    text.into()
}

fn parquet(sample: &Sample) -> Vec<u8> {
    let batch = sample.batch();
    let mut writer =
        parquet::arrow::ArrowWriter::try_new(Vec::new(), batch.schema(), None).unwrap();
    writer.write(&batch).unwrap();
    writer.into_inner().unwrap()
}

fn arrow(sample: &Sample) -> Vec<u8> {
    let batch = sample.batch();
    let mut writer = arrow_ipc::writer::FileWriter::try_new(Vec::new(), &batch.schema()).unwrap();
    for row in 0..batch.num_rows() {
        writer.write(&batch.slice(row, 1)).unwrap();
    }
    writer.into_inner().unwrap()
}

fn anndata(sample: &Sample) -> Vec<u8> {
    let (mut file, entries) = (FileBuilder::new(), sample.entries());
    for (frame, names) in [("obs", &sample.rows), ("var", &sample.columns)] {
        let mut group = file.create_group(frame);
        group.set_attr("_index", AttrValue::String("names".into()));
        group
            .create_dataset("names")
            .with_vlen_strings(&Vec::from_iter(names.iter().map(String::as_str)));
        file.add_group(group.finish());
    }
    let mut matrix = file.create_group("X");
    matrix.set_attr("encoding-type", AttrValue::String("csr_matrix".into()));
    matrix.set_attr(
        "shape",
        AttrValue::I64Array(vec![sample.rows.len() as i64, sample.columns.len() as i64]),
    );
    let starts =
        (0..=sample.rows.len()).map(|row| entries.partition_point(|entry| entry.0 < row) as i64);
    matrix.create_dataset("indptr").with_i64_data(&Vec::from_iter(starts));
    matrix
        .create_dataset("indices")
        .with_i64_data(&Vec::from_iter(entries.iter().map(|entry| entry.1 as i64)));
    matrix
        .create_dataset("data")
        .with_f64_data(&Vec::from_iter(entries.iter().map(|entry| entry.2)));
    file.add_group(matrix.finish());
    file.finish().unwrap()
}

fn excel(sample: &Sample) -> Vec<u8> {
    let text = |name: &String| format!("<c t=\"inlineStr\"><is><t>{name}</t></is></c>");
    let mut sheet = format!(
        "<row>{}{}</row>",
        text(&"who".into()),
        sample.columns.iter().map(text).collect::<String>()
    );
    for (name, row) in sample.rows.iter().zip(&sample.values) {
        sheet += &format!(
            "<row>{}{}</row>",
            text(name),
            row.iter().map(|x| format!("<c><v>{x:e}</v></c>")).collect::<String>()
        );
    }
    let link = |kind: &str, target: &str| {
        let kind =
            format!("http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}");
        format!(
            "<Relationships><Relationship Id=\"a\" Type=\"{kind}\" Target=\"{target}\"/></Relationships>"
        )
    };
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in [
        ("_rels/.rels", link("officeDocument", "xl/workbook.xml")),
        ("xl/_rels/workbook.xml.rels", link("worksheet", "worksheets/a.xml")),
        (
            "xl/workbook.xml",
            "<workbook><sheets><sheet name=\"a\" r:id=\"a\"/></sheets></workbook>".into(),
        ),
        ("xl/worksheets/a.xml", format!("<worksheet><sheetData>{sheet}</sheetData></worksheet>")),
    ] {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(content.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn matlab(sample: &Sample) -> Vec<u8> {
    let mut file = FileBuilder::new();
    file.with_userblock(512).with_userblock_content(b"MATLAB 7.3 MAT-file");
    let by_columns =
        (0..sample.columns.len()).flat_map(|at| sample.values.iter().map(move |row| row[at]));
    file.create_dataset("x")
        .with_f64_data(&Vec::from_iter(by_columns))
        .with_shape(&[sample.columns.len() as u64, sample.rows.len() as u64])
        .set_attr("MATLAB_class", AttrValue::AsciiString("double".into()));
    file.finish().unwrap()
}

fn tenx(sample: &Sample, folder: &Path) {
    let entries = sample.entries();
    let size = format!("{} {} {}", sample.columns.len(), sample.rows.len(), entries.len());
    let lines: String = entries
        .iter()
        .map(|(row, column, value)| format!("{} {} {value}\n", column + 1, row + 1))
        .collect();
    let matrix = format!("%%MatrixMarket matrix coordinate real general\n{size}\n{lines}");
    for (name, text) in [
        ("matrix.mtx", matrix),
        ("barcodes.tsv", sample.rows.join("\r\n")),
        ("genes.tsv", sample.columns.join("\n")),
    ] {
        std::fs::write(folder.join(format!("GSM1_{name}")), text).unwrap();
    }
}

#[test]
fn every_digit_and_name_comes_back() {
    type Write = fn(&Sample) -> Vec<u8>;
    let named: [Write; 5] = [gct, parquet, arrow, anndata, excel];
    let folder = tempfile::tempdir().unwrap();
    for sample in (0..40).map(Sample::new) {
        let parse = |write: &Write| crate::parse(write(&sample));
        tenx(&sample, folder.path());
        for table in
            named.iter().map(parse).chain(read(folder.path(), &Options::default()).unwrap())
        {
            assert_eq!(rows(&table.matrix), sample.values, "{}", table.describe());
            assert_eq!(
                (table.row_names.unwrap(), table.column_names.unwrap()),
                (sample.rows.clone(), sample.columns.clone())
            );
        }
        for table in [svmlight, matlab].iter().map(parse) {
            assert_eq!(rows(&table.matrix), sample.values, "{}", table.describe());
        }
    }
}
