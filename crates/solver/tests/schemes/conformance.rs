//! What every scheme in a registry must do.

use crate::closed_form::{DRIVEN, STATIC, Waves, line, paper, rectangle};
use crate::{all_schemes, finish, start, stepped};
use std::sync::Arc;
use zitter_dirac::{Field, Grid, Hamiltonian, Invariant, March, Problem, Scheme, Setup, Space, Threads};

#[test]
fn every_scheme_conforms() {
    assert_eq!(all_schemes().len(), 17);
    for scheme in all_schemes() {
        let info = scheme.info();
        println!("{}", info.name);
        assert!(!info.citation.is_empty() && !info.stability.is_empty());
        has_its_order(&*scheme);
        keeps_its_invariants(&*scheme);
        fast_forwards_to_the_same_iterates(&*scheme);
        resumes_to_the_same_bits(&*scheme);
        gives_the_same_bits_on_two_threads(&*scheme);
        agrees_with_the_portable_kernels(&*scheme);
    }
}

fn driven(grid: &Grid) -> Problem {
    Waves::new(grid.dim()).driven(DRIVEN).problem
}

/// Static potentials under which nothing commutes.
fn fixed(grid: &Grid) -> Problem {
    Waves::new(grid.dim()).fixed(STATIC).problem.with_v(|_, x, y| (x - 2.0 * y).sin()).frozen()
}

fn has_its_order(scheme: &dyn Scheme) {
    let (info, t_end) = (scheme.info(), 0.5);
    let order = info.order.unwrap();
    let coarsest = if order > 2 { 24 / u64::from(order) } else { 40 };
    for grid in [line(27), rectangle(24, 21)] {
        let solved = Waves::new(grid.dim()).driven(DRIVEN);
        let [coarse, middle, fine] = [1, 2, 4].map(|factor| {
            let steps = factor * coarsest;
            stepped(scheme, &Setup::new(&solved.problem, &grid, t_end / steps as f64), steps).unwrap()
        });
        // Central differences converge to a solution of their own, which has no closed form here.
        let ratio = match info.space {
            Some(Space::CentralDifferences) => coarse.distance(&middle) / middle.distance(&fine),
            _ => solved.error(t_end, &coarse) / solved.error(t_end, &middle),
        };
        assert!((ratio.log2() - f64::from(order)).abs() < 0.1, "order {} on {grid}", ratio.log2());
    }
}

fn keeps_its_invariants(scheme: &dyn Scheme) {
    let info = scheme.info();
    // The long step sends Crank-Nicolson to conjugate gradients.
    for (grid, tau) in [(line(15), 0.05), (line(16), 1.5), (rectangle(8, 9), 0.05), (rectangle(7, 8), 1.5)] {
        for invariant in &info.conserves {
            let problem = if *invariant == Invariant::Energy { fixed(&grid) } else { driven(&grid) };
            let measure = |field: &Field| match invariant {
                Invariant::Mass => field.mass(),
                Invariant::Energy => Hamiltonian::new(&problem, &grid, info.space.unwrap()).energy(0.0, field),
                _ => panic!("{invariant:?} needs a test"),
            };
            let last = stepped(scheme, &Setup::new(&problem, &grid, tau), 50).unwrap();
            // The energy is a sum of terms of both signs, each about as large as the mass.
            let drift = (measure(&last) - measure(&problem.initial(&grid))) / last.mass();
            assert!(drift.abs() < 1e-13, "{invariant:?} drifts by {drift:e} on {grid}");
        }
    }
}

const TARGETS: [u64; 7] = [0, 1, 2, 7, 1000, 1000, 20_001];
const ONE_JUMP: [u64; 3] = [0, 12_344, 12_345];

fn fast_forwards_to_the_same_iterates(scheme: &dyn Scheme) {
    for (grid, targets) in [(line(9), &TARGETS[..]), (line(16), &ONE_JUMP), (rectangle(4, 3), &TARGETS)] {
        let setup = Setup::new(&fixed(&grid), &grid, 1e-3);
        let [fast, literal] = [true, false].map(|fast| finish(start(scheme, &setup, targets, fast)));
        assert_eq!(fast.len(), targets.len());
        for (fast, literal) in fast.iter().zip(&literal) {
            assert!(fast.distance(literal) < 1e-12, "{:e} on {grid}", fast.distance(literal));
        }
    }
}

fn resumes_to_the_same_bits(scheme: &dyn Scheme) {
    let (few, small, plane) = ([1, 2, 7, 150], line(9), rectangle(5, 6));
    let runs = [
        (driven(&small), small, &few[..]),
        (driven(&plane), plane, &few[..3]),
        (paper(1.0), small, &TARGETS),
        (paper(1.0), small, &ONE_JUMP[..2]),
    ];
    for (problem, grid, targets) in runs {
        let begin = || start(scheme, &Setup::new(&problem, &grid, 1e-3), targets, problem.is_static());
        let (whole, mut interrupted) = (finish(begin()), begin());
        for _ in 0..6 {
            let (checkpoint, mut resumed) = (interrupted.checkpoint().unwrap(), begin());
            resumed.resume(&checkpoint);
            assert!(finish(resumed) == whole[checkpoint.next_output..], "from {} on {grid}", checkpoint.position);
            for _ in 0..if problem.is_static() { 5 } else { 1 } {
                interrupted.advance().unwrap();
            }
        }
    }
}

fn gives_the_same_bits_on_two_threads(scheme: &dyn Scheme) {
    for grid in [rectangle(135, 125), rectangle(135, 128)] {
        let mut setup = Setup::new(&fixed(&grid), &grid, 1e-3);
        let alone = stepped(scheme, &setup, 3).unwrap();
        setup.threads = Arc::new(Threads::new(2));
        assert!(stepped(scheme, &setup, 3).unwrap() == alone);
    }
}

fn agrees_with_the_portable_kernels(scheme: &dyn Scheme) {
    for grid in [line(16), line(37), line(256), rectangle(16, 8), rectangle(9, 14), rectangle(15, 48)] {
        let electric = Problem::from_sampled(|grid| driven(grid).initial(grid)).with_v(|t, x, _| (x + t).sin());
        for problem in [driven(&grid), electric.frozen()] {
            let mut setup = Setup::new(&problem, &grid, 2e-3);
            let vector = stepped(scheme, &setup, 20).unwrap();
            setup.portable = true;
            assert!(stepped(scheme, &setup, 20).unwrap().distance(&vector) < 2e-14, "on {grid}");
        }
    }
}
