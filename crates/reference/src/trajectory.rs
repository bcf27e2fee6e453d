//! One way of computing a problem's solution at a list of times, and of moving from those to times nearby.

use crate::evolution::{self, Evolution};
use crate::{Splitting, coefficients};
use std::sync::Arc;
use zitter_dirac::{Error, Estimate, Event, Field, Grid, March, Problem, Run, Scales, Setup, Space, Stepper, Threads};

/// A problem, and the rising times at which its solution is wanted.
#[derive(Clone)]
pub struct Task {
    pub problem: Problem,
    /// Any grid on the domain.
    pub domain: Grid,
    pub t_end: f64,
    pub times: Vec<f64>,
    pub literal: bool,
    pub threads: Arc<Threads>,
}

impl Task {
    pub fn new(problem: &Problem, domain: &Grid, t_end: f64, times: Vec<f64>) -> Self {
        Self { problem: problem.clone(), domain: *domain, t_end, times, literal: false, threads: Arc::default() }
    }

    fn setup(&self, problem: &Problem, grid: &Grid, tau: f64) -> Setup {
        let mut setup = Setup::new(problem, grid, tau);
        (setup.t_end, setup.threads) = (Some(self.t_end), Arc::clone(&self.threads));
        setup
    }
}

/// Splittings are given by their number of steps up to the end time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Propagator {
    /// Chebyshev or eigenvectors, for static potentials.
    Exact,
    Tsfp(u64),
    SixthOrder(u64),
}

/// The solution at the last whole step up to one of the task's times.
#[derive(Clone, Debug)]
pub struct Snapshot {
    pub time: f64,
    pub field: Field,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Trajectory {
    pub grid: Grid,
    pub space: Space,
    pub propagator: Propagator,
}

/// The whole steps that fit in `steps`, where a count that is whole up to rounding counts as whole.
fn whole(steps: f64) -> f64 {
    if (steps - steps.round()).abs() <= 8.0 * f64::EPSILON * steps.abs() { steps.round() } else { steps.floor() }
}

impl Trajectory {
    pub fn new(grid: Grid, propagator: Propagator) -> Self {
        Self { grid, space: Space::Pseudospectral, propagator }
    }

    /// A file name that tells the trajectories of one task apart.
    pub fn name(&self) -> String {
        let shape = self.grid.shape().iter().map(usize::to_string).collect::<Vec<_>>().join("x");
        let space = self.space.name();
        match self.propagator {
            Propagator::Exact => format!("exact-{space}-{shape}"),
            Propagator::Tsfp(steps) => format!("tsfp-{space}-{shape}-{steps}"),
            Propagator::SixthOrder(steps) => format!("sixth-{space}-{shape}-{steps}"),
        }
    }

    /// The method in words.
    pub fn describe(&self, task: &Task) -> String {
        match self.splitting(task) {
            Some((splitting, tau)) => format!("{} on {} points with τ = {tau:.3e}", splitting.info.label, self.grid),
            None if self.plan(task).1 => format!("eigenvectors on {} points", self.grid),
            None => format!("Chebyshev expansion on {} points", self.grid),
        }
    }

    fn splitting(&self, task: &Task) -> Option<(Splitting, f64)> {
        let (splitting, steps) = match self.propagator {
            Propagator::Exact => return None,
            Propagator::Tsfp(steps) => (coefficients::tsfp(), steps),
            Propagator::SixthOrder(steps) => (coefficients::blanes_moan6(), steps),
        };
        Some((splitting.in_space(self.space), task.t_end / steps as f64))
    }

    fn scales(&self, task: &Task) -> Scales {
        Scales::measure(&task.problem.clone().frozen(), &self.grid, self.space, 0.0)
    }

    fn plan(&self, task: &Task) -> (f64, bool) {
        evolution::plan(&self.grid, self.space, &self.scales(task), &task.times)
    }

    fn stepping(&self, task: &Task, splitting: &Splitting, tau: f64) -> (Setup, Vec<u64>, Estimate) {
        let setup = task.setup(&task.problem, &self.grid, tau);
        let targets: Vec<u64> = task.times.iter().map(|t| whole(t / tau) as u64).collect();
        let estimate = Run::estimate(splitting, &setup, &self.scales(task), &targets, task.literal);
        (setup, targets, estimate)
    }

    /// The estimated cost.
    pub fn seconds(&self, task: &Task) -> f64 {
        match self.splitting(task) {
            Some((splitting, tau)) => self.stepping(task, &splitting, tau).2.seconds,
            None => self.plan(task).0,
        }
    }

    pub fn march(&self, task: &Task) -> Result<Box<dyn March>, Error> {
        let Some((splitting, tau)) = self.splitting(task) else {
            let setup = task.setup(&task.problem, &self.grid, 0.0);
            return Ok(Box::new(Evolution::new(&setup, self.space, task.times.clone(), self.plan(task).1)?));
        };
        let (setup, targets, estimate) = self.stepping(task, &splitting, tau);
        Ok(Box::new(Run::new(&splitting, &setup, targets, &estimate)?))
    }

    /// The trajectory at exactly `t`, from a snapshot near it: whole steps either way, then a partial one.
    pub fn evaluate(&self, task: &Task, Snapshot { time, mut field }: Snapshot, t: f64) -> Result<Field, Error> {
        let coincide = |a: f64, b: f64| (a - b).abs() <= 4.0 * f64::EPSILON * a.abs();
        if coincide(time, t) {
            return Ok(field);
        }
        let Some((splitting, tau)) = self.splitting(task) else {
            let setup = task.setup(&task.problem.restarted(field), &self.grid, 0.0);
            let mut evolution = Evolution::new(&setup, self.space, vec![t - time], false)?;
            while evolution.advance()? != Event::Finished {}
            return Ok(evolution.solution());
        };
        let take = |field: Field, start: f64, tau: f64, steps: u64| {
            let mut stepper = splitting.started_at(&task.setup(&task.problem.restarted(field), &self.grid, tau), start);
            (0..steps).try_for_each(|n| stepper.step(n)).map(|()| stepper.solution())
        };
        let last_whole = whole(t / tau);
        let steps = last_whole - (time / tau).round();
        if steps != 0.0 {
            // Both splittings are symmetric, so a step with -τ undoes a step.
            field = take(field, time, tau.copysign(steps), steps.abs() as u64)?;
        }
        let reached = last_whole * tau;
        if coincide(reached, t) { Ok(field) } else { take(field, reached, t - reached, 1) }
    }
}
