//! Splitting schemes, and reference solutions that estimate their own error.
//!
//! ```
//! use zitter_dirac::{Complex, Problem};
//!
//! // A constant spinor in the potential V = cos t only changes its phase, by t + sin t.
//! let problem = Problem::new(|_x, _y| [Complex::ONE, Complex::ZERO]).with_v(|t, _x, _y| t.cos());
//! let (solution, estimate) = zitter_reference::solve(&problem, &[[0.0, 1.0]], 1.0)?;
//! assert!(estimate < 1e-12);
//! assert!((solution.get(0)[0] - Complex::cis(-1.0 - 1f64.sin())).norm() < 1e-12);
//! # Ok::<(), zitter_dirac::Error>(())
//! ```

#[doc(hidden)]
pub mod certify;
mod chebyshev;
mod coefficients;
mod eigen;
mod evolution;
mod splitting;
mod survey;
#[doc(hidden)]
pub mod trajectory;

pub use coefficients::schemes;
pub use splitting::Splitting;

use certify::{Goal, Runner};
use std::collections::HashMap;
use trajectory::{Snapshot, Task, Trajectory};
use zitter_dirac::{Error, Event, Field, Grid, Problem};

/// This crate's source text, from which caches derive the version of the numerical code.
#[doc(hidden)]
pub static SOURCES: include_dir::Dir = include_dir::include_dir!("$CARGO_MANIFEST_DIR/src");

/// The solution at time `t` on a grid of its own choice, and an estimate of its l² error.
pub fn solve(problem: &Problem, domain: &[[f64; 2]], t: f64) -> Result<(Field, f64), Error> {
    if !(t > 0.0 && t.is_finite()) {
        return Err(Error::Invalid(format!("the time must be positive, not {t}")));
    }
    let task = Task::new(problem, &Grid::new(domain, &vec![1; domain.len()])?, t, vec![t]);
    let mut runner = InMemory { task: &task, runs: HashMap::new() };
    let certificate = certify::automatic(&task, Goal::default(), &mut runner)?;
    let snapshot = runner.snapshot(&certificate.trajectory, 0)?;
    Ok((certificate.trajectory.evaluate(&task, snapshot, t)?, certificate.estimates[0]))
}

struct InMemory<'a> {
    task: &'a Task,
    runs: HashMap<String, Vec<Snapshot>>,
}

impl Runner for InMemory<'_> {
    type Error = Error;

    fn snapshot(&mut self, trajectory: &Trajectory, index: usize) -> Result<Snapshot, Error> {
        if !self.runs.contains_key(&trajectory.name()) {
            let (mut march, mut snapshots) = (trajectory.march(self.task)?, Vec::new());
            loop {
                match march.advance()? {
                    Event::Working => {}
                    Event::Output(_) => snapshots.push(Snapshot { time: march.time(), field: march.solution() }),
                    Event::Finished => break,
                }
            }
            self.runs.insert(trajectory.name(), snapshots);
        }
        Ok(self.runs[&trajectory.name()][index].clone())
    }
}
