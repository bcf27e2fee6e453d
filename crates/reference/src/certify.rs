//! References that estimate their own error, by comparison with a finer grid and a smaller step.

use crate::survey::{Survey, fast_size};
use crate::trajectory::{Propagator, Snapshot, Task, Trajectory};
use zitter_dirac::{Error, Grid, Space};

/// Trajectories are compared at no more than this many of the times.
const COMPARED_TIMES: usize = 24;
const MAX_POINTS: usize = 1 << 22;
/// Differences within this factor of the modelled rounding count as rounding.
const ROUNDING_MARGIN: f64 = 10.0;

/// Computes trajectories and keeps them, in memory or on disk.
pub trait Runner {
    type Error: From<Error>;

    /// The snapshot for one of the task's times. The first call for a trajectory computes all of it.
    fn snapshot(&mut self, trajectory: &Trajectory, index: usize) -> Result<Snapshot, Self::Error>;
}

/// When refinement stops.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Goal {
    /// An l² error that is good enough. Rounding level always is.
    pub tolerance: f64,
    /// No further trajectory is begun whose estimated seconds pass this.
    pub budget: f64,
}

impl Default for Goal {
    fn default() -> Self {
        Self { tolerance: 0.0, budget: 60.0 }
    }
}

#[derive(Clone, Debug)]
pub struct Certificate {
    pub trajectory: Trajectory,
    /// The estimated l² error at each of the task's times.
    pub estimates: Vec<f64>,
    /// Whether the goal was met.
    pub converged: bool,
    /// A propagator whose error in time is negligible for this task.
    pub accurate: Propagator,
}

/// The first trajectory that [`automatic`] would settle for.
pub fn first_guess(task: &Task, goal: Goal) -> Trajectory {
    let survey = Survey::new(task, goal.tolerance);
    let trajectory = start(task, &survey, finer(&survey.grid));
    with_steps(trajectory, |steps| 4 * steps)
}

/// The solution of the equation discretised in space only. `None` where no propagator here gives it.
pub fn semi_discrete(grid: &Grid, space: Space, accurate: Propagator) -> Option<Trajectory> {
    (accurate == Propagator::Exact || space != Space::Galerkin).then_some(Trajectory {
        grid: *grid,
        space,
        propagator: accurate,
    })
}

/// Refines space and time until the estimated error meets the goal or the budget is spent.
pub fn automatic<R: Runner>(task: &Task, goal: Goal, runner: &mut R) -> Result<Certificate, R::Error> {
    let mut ladder = Ladder::new(task, goal, runner);
    let mut coarse = ladder.survey.grid;
    let too_large =
        |grid: &Grid| grid.size() > MAX_POINTS || start(task, &ladder.survey, *grid).seconds(task) > goal.budget;
    while too_large(&finer(&coarse)) && coarse.shape().iter().any(|&n| n > 32) {
        coarse = coarse.resized(|_, n| fast_size(n / 2).max(16));
    }
    let mut current = start(task, &ladder.survey, finer(&coarse));
    let (mut in_time, mut in_space) = (Trend::default(), Trend::default());
    loop {
        let time_error = in_time.estimate(ladder.step_difference(&current)?);
        let space_error = in_space.estimate(ladder.difference(&current, &Trajectory { grid: coarse, ..current })?);
        let [time_excess, space_excess] = [&time_error, &space_error].map(|errors| ladder.excess(errors));
        let errors: Vec<f64> = time_error.iter().zip(&space_error).map(|(a, b)| a + b).collect();
        let in_time_first = time_excess > space_excess;
        let (next, trend) = if in_time_first {
            (with_steps(current, |steps| 2 * steps), &mut in_time)
        } else {
            (Trajectory { grid: finer(&current.grid), ..current }, &mut in_space)
        };
        let size = largest(&errors) / ladder.survey.norm;
        // Refinement that gains little is rounding if the error is tiny, and rough data otherwise.
        let at_rounding = trend.ratio() > 0.5 && time_excess.max(space_excess) < 30.0 && size < 1e-10;
        let budget = if trend.ratio() > 0.2 && size < 1e-3 { goal.budget / 30.0 } else { goal.budget };
        let converged = ladder.excess(&errors) <= 1.0 || at_rounding;
        if converged || !size.is_finite() || next.grid.size() > MAX_POINTS || next.seconds(task) > budget {
            return Ok(ladder.certificate(current, &errors, converged, current.propagator));
        }
        trend.refine();
        coarse = if in_time_first { coarse } else { current.grid };
        current = next;
    }
}

/// Estimates the error of a given trajectory from a witness that is finer in space and in time.
pub fn given<R: Runner>(task: &Task, trajectory: Trajectory, runner: &mut R) -> Result<Certificate, R::Error> {
    let mut ladder = Ladder::new(task, Goal::default(), runner);
    let budget = Goal::default().budget.max(2.0 * trajectory.seconds(task));
    // A witness that is too coarse for the data could share the trajectory's blind spots.
    let seen = finer(&trajectory.grid).resized(|axis, n| n.max(ladder.survey.grid.shape()[axis]));
    let affordable = start(task, &ladder.survey, seen).seconds(task) <= budget / 30.0;
    let mut witness = start(task, &ladder.survey, if affordable { seen } else { finer(&trajectory.grid) });
    let mut in_time = Trend::default();
    loop {
        let own = in_time.estimate(ladder.step_difference(&witness)?);
        let distance = ladder.difference(&witness, &trajectory)?;
        let next = with_steps(witness, |steps| 2 * steps);
        let settled = largest(&own) <= largest(&distance) / 20.0 || ladder.excess(&own) <= 1.0;
        if settled || !largest(&own).is_finite() || next.seconds(task) > budget {
            let errors: Vec<f64> = distance.iter().zip(own).map(|(a, b)| a + b).collect();
            return Ok(ladder.certificate(trajectory, &errors, true, next.propagator));
        }
        in_time.refine();
        witness = next;
    }
}

/// The error that rounding alone explains at each of the task's times.
pub fn rounding(task: &Task) -> Vec<f64> {
    let survey = Survey::new(task, 0.0);
    task.times.iter().map(|&t| survey.rounding(t)).collect()
}

fn finer(grid: &Grid) -> Grid {
    grid.resized(|_, n| fast_size(n + n.div_ceil(2)))
}

fn start(task: &Task, survey: &Survey, grid: Grid) -> Trajectory {
    Trajectory::new(
        grid,
        if task.problem.is_static() { Propagator::Exact } else { Propagator::SixthOrder(2 * survey.steps) },
    )
}

fn with_steps(mut trajectory: Trajectory, change: impl Fn(u64) -> u64) -> Trajectory {
    if let Propagator::SixthOrder(steps) = &mut trajectory.propagator {
        *steps = change(*steps);
    }
    trajectory
}

/// The largest value, or NaN if there is one.
fn largest(values: &[f64]) -> f64 {
    values.iter().map(|value| value.abs()).max_by(f64::total_cmp).unwrap_or(0.0)
}

/// How the differences along one axis fall from one refinement to the next.
#[derive(Default)]
struct Trend {
    before: Option<f64>,
    now: f64,
}

impl Trend {
    fn ratio(&self) -> f64 {
        self.before.map_or(0.0, |before| self.now / before)
    }

    fn refine(&mut self) {
        self.before = Some(self.now);
    }

    /// A difference measures the coarser of two runs. This bounds the finer one's error by the sum of
    /// the differences still to come, and takes little credit for fast convergence.
    fn estimate(&mut self, differences: Vec<f64>) -> Vec<f64> {
        self.now = largest(&differences);
        let ratio = self.ratio().min(0.85);
        let factor = if self.before.is_some() && ratio < 1.0 / 30.0 { 0.1 } else { (ratio / (1.0 - ratio)).max(1.0) };
        differences.into_iter().map(|difference| factor * difference).collect()
    }
}

struct Ladder<'a, R> {
    task: &'a Task,
    goal: Goal,
    survey: Survey,
    runner: &'a mut R,
    /// The indices of the times at which trajectories are compared. The last time is among them.
    compared: Vec<usize>,
}

impl<'a, R: Runner> Ladder<'a, R> {
    fn new(task: &'a Task, goal: Goal, runner: &'a mut R) -> Self {
        let (all, count) = (task.times.len(), task.times.len().min(COMPARED_TIMES));
        let compared = (1..=count).map(|k| k * all / count - 1).collect();
        Self { task, goal, survey: Survey::new(task, goal.tolerance), runner, compared }
    }

    /// The distances between the Fourier series of two trajectories, of which `fine` has the finer grid.
    fn difference(&mut self, fine: &Trajectory, coarse: &Trajectory) -> Result<Vec<f64>, R::Error> {
        let mut distances = Vec::new();
        for &index in &self.compared {
            let mut at = |trajectory: &Trajectory| -> Result<_, R::Error> {
                let snapshot = self.runner.snapshot(trajectory, index)?;
                Ok(trajectory.evaluate(self.task, snapshot, self.task.times[index])?)
            };
            distances.push(at(fine)?.distance(&at(coarse)?.resampled(&fine.grid)));
        }
        Ok(distances)
    }

    fn step_difference(&mut self, trajectory: &Trajectory) -> Result<Vec<f64>, R::Error> {
        match trajectory.propagator {
            Propagator::Exact => Ok(vec![0.0; self.compared.len()]),
            _ => self.difference(trajectory, &with_steps(*trajectory, |steps| steps / 2)),
        }
    }

    /// How many times the errors exceed the goal, at the worst time.
    fn excess(&self, errors: &[f64]) -> f64 {
        let goal =
            |index: usize| self.goal.tolerance.max(ROUNDING_MARGIN * self.survey.rounding(self.task.times[index]));
        largest(&self.compared.iter().zip(errors).map(|(&index, error)| error / goal(index)).collect::<Vec<_>>())
    }

    /// A time that was not compared gets the larger estimate of its two neighbours that were.
    fn certificate(
        &self,
        trajectory: Trajectory,
        errors: &[f64],
        converged: bool,
        accurate: Propagator,
    ) -> Certificate {
        let estimate = |(index, &t): (usize, &f64)| {
            let error = match self.compared.binary_search(&index) {
                Ok(k) => errors[k],
                Err(k) => largest(&errors[k.saturating_sub(1)..=k]),
            };
            largest(&[error, self.survey.rounding(t)])
        };
        Certificate {
            trajectory,
            estimates: self.task.times.iter().enumerate().map(estimate).collect(),
            converged,
            accurate,
        }
    }
}
