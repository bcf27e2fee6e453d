//! e^{-itH} to rounding, for static potentials, by whichever propagator is cheaper.

use crate::chebyshev::{self, Expansion, MAX_ARGUMENT};
use crate::eigen::{self, Eigenmodes};
use zitter_dirac::kernel::{Modes, System};
use zitter_dirac::{Checkpoint, Error, Event, Field, Grid, March, Scales, Setup, Space, cost};

/// The estimated seconds, and whether they are those of the eigenvector propagator.
pub(crate) fn plan(grid: &Grid, space: Space, scales: &Scales, times: &[f64]) -> (f64, bool) {
    let radius = scales.delta + scales.potential;
    let terms = times.iter().zip([0.0].iter().chain(times)).map(|(to, from)| {
        let argument = radius * (to - from).abs();
        let pieces = (argument / MAX_ARGUMENT).ceil().max(1.0);
        pieces * chebyshev::terms(argument / pieces) as f64
    });
    let by_chebyshev = terms.sum::<f64>() * 5.0 * f64::from(cost::padding(grid, space)) * cost::transform(grid);
    let dimension = 2 * grid.size();
    let by_eigenvectors = eigen::seconds(dimension) + times.len() as f64 * cost::vector_product(dimension);
    if dimension <= eigen::MAX_DIMENSION && by_eigenvectors < by_chebyshev {
        (by_eigenvectors, true)
    } else {
        (by_chebyshev, false)
    }
}

enum Propagator {
    Chebyshev(Expansion),
    Eigenvectors(Eigenmodes),
}

pub(crate) struct Evolution {
    system: System,
    propagator: Propagator,
    times: Vec<f64>,
    next_output: usize,
    /// The expansions completed since the last output.
    pieces_done: u64,
    solution: Modes,
    terms_at_once: usize,
}

impl Evolution {
    pub fn new(setup: &Setup, space: Space, times: Vec<f64>, by_eigenvectors: bool) -> Result<Self, Error> {
        let mut system = System::new(setup, space);
        let solution = system.now().clone();
        let propagator = if by_eigenvectors {
            Propagator::Eigenvectors(Eigenmodes::new(&mut system)?)
        } else {
            Propagator::Chebyshev(Expansion::new(&mut system))
        };
        let terms_at_once = (0.005 / cost::transform(&setup.grid)).max(1.0) as usize;
        Ok(Self { system, propagator, times, next_output: 0, pieces_done: 0, solution, terms_at_once })
    }
}

impl March for Evolution {
    fn advance(&mut self) -> Result<Event, Error> {
        let Some(&target) = self.times.get(self.next_output) else { return Ok(Event::Finished) };
        let gap = target - self.time();
        match &mut self.propagator {
            Propagator::Eigenvectors(modes) => {
                self.system.unpack(&modes.at(target));
                self.solution.copy_from(self.system.now());
            }
            Propagator::Chebyshev(expansion) => {
                let pieces = (expansion.radius * gap.abs() / MAX_ARGUMENT).ceil();
                if self.pieces_done < pieces as u64 {
                    if !expansion.is_summing() {
                        expansion.begin(&mut self.system, &self.solution, gap / pieces);
                    }
                    expansion.add_terms(&mut self.system, self.terms_at_once);
                    if !expansion.is_summing() {
                        self.solution.copy_from(&expansion.sum);
                        self.pieces_done += 1;
                    }
                    return Ok(Event::Working);
                }
            }
        }
        (self.next_output, self.pieces_done) = (self.next_output + 1, 0);
        Ok(Event::Output(self.next_output - 1))
    }

    fn time(&self) -> f64 {
        self.next_output.checked_sub(1).map_or(0.0, |last| self.times[last])
    }

    fn solution(&self) -> Field {
        self.system.to_field(&self.solution)
    }

    fn checkpoint(&self) -> Option<Checkpoint> {
        Some(Checkpoint {
            position: self.pieces_done,
            next_output: self.next_output,
            state: self.system.pack(&[&self.solution]),
        })
    }

    fn resume(&mut self, checkpoint: &Checkpoint) {
        (self.pieces_done, self.next_output) = (checkpoint.position, checkpoint.next_output);
        self.system.unpack(&checkpoint.state);
        self.solution.copy_from(self.system.now());
    }
}
