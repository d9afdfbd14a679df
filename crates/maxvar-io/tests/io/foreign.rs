//! Files written by NumPy, SciPy and Octave read back exactly.

use std::f64::consts::PI;

use maxvar_io::{Options, read};

use crate::{fixture, rows};

const REAL: [[f64; 3]; 4] =
    [[0.1, 0.0, -2.5e-300], [0.0; 3], [1.0 / 3.0, 1e300, 0.0], [0.0, -7.0, PI]];
const WHOLE: [[f64; 3]; 4] = [[1.0, 0.0, -2.0], [0.0; 3], [3.0, 100.0, 0.0], [0.0, -7.0, 5.0]];
const SQUARE: [[f64; 3]; 3] = [[0.5, 2.0, 0.0], [2.0, 0.0, -3.0], [0.0, -3.0, 4.0]];

fn check(expected: &[[f64; 3]], sparse: bool, sources: &str) {
    for source in sources.split_whitespace() {
        let options = Options { triplets: source.ends_with(":list"), ..Options::default() };
        let tables = read(&fixture(source), &options).unwrap();
        assert!(tables[0].name.ends_with(source), "{source}");
        assert_eq!(rows(&tables[0].matrix), expected, "{source}");
        assert_eq!(tables[0].matrix.as_sparse().is_some(), sparse, "{source}");
        assert_eq!((tables.len(), &tables[0].doubts[..]), (1, &[][..]), "{source}");
    }
}

#[test]
fn real_numbers_keep_every_bit() {
    check(&REAL, false, "real.npy real-fortran-big.npy arrays.npz:real real-array.mtx");
    check(&REAL, false, "real-numpy.txt real-octave.txt");
    check(&REAL, false, "scipy.mat:real octave-v6.mat:real octave-v7.mat:real");
    check(&REAL, true, "real-csr.npz real-csc.npz real-coo.npz real-coordinate.mtx real.mtx.gz");
    check(&REAL, true, "scipy.mat:cells{1} octave-v6.mat:cells{1} octave-v7.mat:cells{1}");
    check(&REAL, true, "octave-v7.mat:list");
}

#[test]
fn every_number_type_is_read() {
    check(&WHOLE, false, "whole-i1.npy whole-i2.npy whole-i4.npy whole-i8.npy whole-f2.npy");
    check(&WHOLE, false, "whole-f4.npy arrays.npz:whole scipy.mat:whole octave-v7.mat:whole");
    check(&WHOLE, true, "whole.mtx");
    let pattern = WHOLE.map(|row| row.map(|value| f64::from(value != 0.0)));
    check(&pattern, false, "pattern.npy octave-v6.mat:pattern");
    check(&pattern, true, "pattern.mtx");
}

#[test]
fn one_triangle_gives_the_whole() {
    check(&SQUARE, true, "square-coordinate.mtx");
    check(&SQUARE, false, "square-array.mtx");
}

#[test]
fn a_cell_array_gives_a_table_for_each_cell() {
    for file in ["scipy.mat", "octave-v6.mat", "octave-v7.mat"] {
        let tables = read(&fixture(&format!("{file}:cells")), &Options::default()).unwrap();
        assert_eq!(rows(&tables[0].matrix), REAL);
        assert_eq!(rows(&tables[1].matrix), SQUARE);
        assert!(tables[1].name.ends_with(".mat:cells{2}") && tables.len() == 2);
    }
}

#[test]
fn what_is_no_matrix_is_named() {
    for (source, cause) in [
        ("octave-v7.mat", r#""real", "whole""#),
        ("octave-v7.mat:nothing", r#"no variable "nothing""#),
        ("octave-v7.mat:label", "it is text"),
        ("octave-v7.mat:record", "a struct"),
        ("octave-v7.mat:cube", "3 dimensions"),
        ("octave-v7.mat:cells{3}", "has 2 cells"),
        ("octave-v4.mat", "save('-v7'"),
        ("arrays.npz", r#""real", "whole""#),
        ("complex.npy", "astype(float)"),
        ("real.npy:x", "has no parts"),
        ("absent.mat:x", "absent.mat: "),
    ] {
        let message = read(&fixture(source), &Options::default()).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}
