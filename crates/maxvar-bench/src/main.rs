//! Times maxvar beside its peers, on the same data and two threads, and checks that they agree.
//!
//! `cargo run --release -p maxvar-bench -- [NAME…]` runs the named benchmarks, or all of them.

mod agreement;
mod data;
mod exchange;
mod program;
mod python;
mod real;
mod rows;
mod solo;
mod timing;
mod untested;
mod worker;

use std::process::ExitCode;

use rows::BENCHMARKS;

/// The threads that every contender may use.
const THREADS: usize = 2;

fn main() -> ExitCode {
    let names: Vec<String> = std::env::args().skip(1).collect();
    let is_worker = names.len() == 2 && names[0] == solo::FLAG;
    let unknown = |name: &&String| !is_worker && BENCHMARKS.iter().all(|row| row.name != **name);
    if let Some(name) = names.iter().find(unknown) {
        eprintln!("there is no benchmark `{name}`; give any of these, or none to run them all:");
        BENCHMARKS.iter().for_each(|row| eprintln!("  {:<12}{}", row.name, row.work));
        return ExitCode::from(2);
    }
    let pool = rayon::ThreadPoolBuilder::new().num_threads(THREADS).build_global();
    let work = |()| if is_worker { solo::serve(names[1].as_ref()) } else { run(&names) };
    match pool.map_err(Into::into).and_then(work) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run(names: &[String]) -> anyhow::Result<()> {
    for row in BENCHMARKS {
        if names.is_empty() || names.iter().any(|name| name == row.name) {
            println!("{}: {}", row.name, row.work);
            (row.run)()?;
        }
    }
    Ok(())
}
