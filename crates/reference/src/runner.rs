//! Who computes the trajectories that a reference compares.

use crate::trajectory::{Snapshot, Task, Trajectory};
use std::collections::HashMap;
use zitter_dirac::{Error, Event};

/// Computes trajectories and keeps them, in memory or on disk.
pub trait Runner {
    type Error: From<Error>;

    /// The snapshot for one of the task's times. The first call for a trajectory computes all of it.
    fn snapshot(&mut self, trajectory: &Trajectory, index: usize) -> Result<Snapshot, Self::Error>;
}

/// A runner that keeps everything in memory.
pub struct InMemory<'a> {
    task: &'a Task,
    runs: HashMap<String, Vec<Snapshot>>,
}

impl<'a> InMemory<'a> {
    pub fn new(task: &'a Task) -> Self {
        Self { task, runs: HashMap::new() }
    }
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
