//! A fit by a team of threads, each with its own views, against the fit of one.

use std::sync::{Arc, Barrier, Mutex};

use maxvar::{Link, Team};
use maxvar_io::Table;
use maxvar_model::{Fitted, Missing, Result, Settings, Solver, Views, fit};

use crate::paths::sparsified;
use crate::{assert_close, noise, planted, settings};

const SIZE: usize = 3;

#[derive(Debug)]
struct Member {
    rank: usize,
    board: Arc<(Barrier, Mutex<[Vec<u8>; SIZE]>)>,
}

impl Member {
    fn exchange(&self, own: Vec<u8>) -> [Vec<u8>; SIZE] {
        let (barrier, board) = &*self.board;
        board.lock().unwrap()[self.rank] = own;
        barrier.wait();
        let all = board.lock().unwrap().clone();
        barrier.wait();
        all
    }
}

impl Link for Member {
    fn rank(&self) -> usize {
        self.rank
    }

    fn size(&self) -> usize {
        SIZE
    }

    fn sum(&self, values: &mut [f64]) {
        let all = self.exchange(values.iter().flat_map(|value| value.to_le_bytes()).collect());
        for (at, value) in values.iter_mut().enumerate() {
            *value = all.iter().map(|bytes| f64::from_le_bytes(bytes.as_chunks().0[at])).sum();
        }
    }

    fn broadcast(&self, from: usize, bytes: &mut Vec<u8>) {
        *bytes = self.exchange(bytes.clone())[from].clone();
    }
}

/// Four views. With `gaps`, their rows have names, come in other orders, and some are absent or NA.
fn tables(gaps: bool) -> Vec<Table> {
    let table = |(at, matrix): (usize, maxvar_io::Matrix)| {
        let order: Vec<usize> = (0..60 - 3 * at * usize::from(gaps))
            .map(|row| (row + 7 * at * usize::from(gaps)) % 60)
            .collect();
        let mut table = Table::new(
            format!("view{at}"),
            matrix.pick_rows(&order.iter().copied().map(Some).collect::<Vec<_>>()),
        );
        if gaps {
            table.row_names = Some(order.iter().map(|row| format!("entity{row}")).collect());
            table.matrix.update(|_, value| if value.abs() < 0.01 { f64::NAN } else { value });
        }
        table
    };
    planted(60, 6).into_iter().chain([noise(60, 45, 9)]).enumerate().map(table).collect()
}

/// The first member's result. The last has two views.
fn together(tables: Vec<Table>, missing: Missing, settings: &Settings) -> Result<Fitted> {
    let board = Arc::new((Barrier::new(SIZE), Mutex::default()));
    let member = |(rank, own): (usize, &[Table])| {
        let (team, own, settings) = (
            Team::new(Arc::new(Member { rank, board: board.clone() })),
            own.to_vec(),
            settings.clone(),
        );
        // A pool each, since members wait for each other inside it.
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
        std::thread::spawn(move || {
            pool.install(|| fit(&Views::align_with(team, own, missing)?, &settings))
        })
    };
    let members: Vec<_> =
        [&tables[..1], &tables[1..2], &tables[2..]].into_iter().enumerate().map(member).collect();
    members.into_iter().map(|member| member.join().unwrap()).collect::<Vec<_>>().remove(0)
}

#[test]
fn a_team_finds_what_one_process_finds() {
    for (solver, regularizers, gaps, missing) in [
        (Solver::AltMaxVar, "l21:mu=10%", false, Missing::Error),
        (Solver::AltMaxVar, "ridge:mu=1 l1:mu=0.1 l21:mu=20% ridge:mu=30", true, Missing::Mask),
        (Solver::Lobpcg, "ridge:mu=5", false, Missing::Error),
        (Solver::Lobpcg, "ridge:mu=5", true, Missing::Mean),
        (Solver::Mvlsa, "ridge:mu=5", true, Missing::Mask),
    ] {
        let mut settings = settings(2, "none");
        settings.regularizers = regularizers.split(' ').map(Into::into).collect();
        settings.solver = solver;
        settings.tolerance = (solver == Solver::Lobpcg).then_some(1e-13);
        settings.view_weights = if gaps { vec![1.0, 2.0, 3.0, 0.5] } else { Vec::new() };
        let one = fit(&Views::align(tables(gaps), missing).unwrap(), &settings).unwrap();
        let team = together(tables(gaps), missing, &settings).unwrap();

        assert_close(team.shared.values(), one.shared.values(), 1e-10);
        assert_eq!(team.model.weights().len(), 4);
        for (team, one) in team.model.weights().iter().zip(one.model.weights()) {
            assert_close(team.values(), one.values(), 1e-10);
        }
        assert_close(&[team.summary.cost], &[one.summary.cost], 1e-10);
        assert_close(&team.summary.agreement.fitted, &one.summary.agreement.fitted, 1e-9);
        assert_close(team.loadings[3].values(), one.loadings[3].values(), 1e-9);
        // A team has only the bound on chance, and a slower solver to show what is left of the cost.
        let is_alike = |text: &String| !text.contains("chance") && !text.contains("can fall");
        let [found, expected] = [team.summary.warnings, one.summary.warnings]
            .map(|all| Vec::from_iter(all.into_iter().filter(is_alike)));
        assert_eq!((team.row_names, found), (one.row_names, expected));
    }
}

/// The views are large and sparse enough for LOBPCG's polynomial.
#[test]
fn a_team_agrees_on_the_preconditioner() {
    let table = |seed| Table::new("view", sparsified(&noise(200, 110, seed), 2.0));
    let (tables, mut settings) = (Vec::from_iter((0..4).map(table)), settings(2, "ridge:mu=0.01"));
    settings.tolerance = Some(1e-10);
    let team = together(tables.clone(), Missing::Error, &settings).unwrap().summary;
    settings.solver = Solver::Eigen;
    let exact = fit(&Views::align(tables, Missing::Error).unwrap(), &settings).unwrap().summary;
    assert_close(&[team.cost], &[exact.cost], 1e-12);
    // The diagonal alone takes hundreds.
    assert!(team.solver == "lobpcg" && team.iterations < 80, "{}", team.iterations);
}

#[test]
fn what_needs_all_the_views_is_refused_or_replaced() {
    let attempt = |change: fn(&mut Settings)| {
        let mut settings = settings(2, "l21:mu=0.5");
        change(&mut settings);
        let fitted = together(tables(false), Missing::Error, &settings);
        fitted.map_or_else(|error| error.to_string(), |fitted| fitted.summary.solver.into())
    };
    assert_eq!(attempt(|_| {}), "altmaxvar");
    assert_eq!(attempt(|settings| settings.regularizers.clear()), "lobpcg");
    assert!(attempt(|settings| settings.solver = Solver::Accelerated).contains("in one process"));
    assert!(attempt(|settings| settings.folds = Some(3)).contains("in one process"));
}
