//! Computes units in parallel: the longest chains first, within the memory that there is, each under its lock.

use crate::options::locked;
use crate::plan::Unit;
use crate::store::record::{self, Found};
use crate::store::{CHECKPOINT, ENTRY, FAILURE};
use crate::work::reference::Truth;
use crate::work::{Context, Entry, Job};
use crate::{Cache, Error, Options, machine};
use std::cell::Cell;
use std::collections::BinaryHeap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};
use zitter_dirac::Threads;

/// How long to wait before asking again for entries that another process is computing.
const RETRY: Duration = Duration::from_millis(50);
/// An entry that took longer than this is flushed to the disk itself.
const WORTH_SYNCING: Duration = Duration::from_secs(2);

#[derive(Debug)]
pub(crate) enum Outcome {
    Done(Entry),
    Failed(String),
    /// It is not in the cache, and was not to be computed here.
    Lost(String),
}

impl Outcome {
    pub fn entry(&self) -> Option<&Entry> {
        if let Self::Done(entry) = self { Some(entry) } else { None }
    }
}

#[derive(Default)]
struct Queue {
    /// By the bits of a positive priority, which sort like the number.
    ready: BinaryHeap<(u64, usize)>,
    /// Units whose lock another process holds.
    busy: Vec<(u64, usize)>,
    running: usize,
    bytes: u64,
    error: Option<Error>,
}

struct Schedule<'a> {
    units: &'a [Unit<'a>],
    options: &'a Options,
    outcomes: Vec<OnceLock<Outcome>>,
    /// For each reference, the units that wait for it.
    waiting: Vec<Vec<usize>>,
    total_seconds: f64,
    budget: u64,
    threads: Arc<Threads>,
    queue: Mutex<Queue>,
    changed: Condvar,
    aborting: AtomicBool,
}

/// Loads or computes the `wanted` units and their references. The others have no outcome.
pub(crate) fn run(units: &[Unit], wanted: &[usize], options: &Options) -> Result<Vec<Option<Outcome>>, Error> {
    let mut needed: Vec<usize> =
        wanted.iter().flat_map(|&unit| units[unit].reference.into_iter().chain([unit])).collect();
    needed.sort_unstable();
    needed.dedup();
    let outcomes: Vec<OnceLock<Outcome>> = units.iter().map(|_| OnceLock::new()).collect();
    let (mut missing, mut waiting) = (Vec::new(), vec![Vec::new(); units.len()]);
    for &index in &needed {
        let unit = &units[index];
        let was_asked_for = wanted.binary_search(&index).is_ok();
        match if options.fresh && was_asked_for || unit.always_fresh {
            Found::Missing
        } else {
            unit.load(&options.cache)
        } {
            Found::Whole(entry) => _ = outcomes[index].set(Outcome::Done(entry)),
            Found::Missing => missing.push(index),
            Found::Damaged => {
                options.monitor.notice(format!("the cache entry of {} is damaged, so it is recomputed", unit.name));
                missing.push(index);
            }
        }
    }
    let is_blocked = |index: usize| units[index].reference.filter(|&reference| outcomes[reference].get().is_none());
    missing
        .iter()
        .for_each(|&index| is_blocked(index).into_iter().for_each(|reference| waiting[reference].push(index)));
    let chain = |index: usize| {
        units[index].seconds + waiting[index].iter().map(|&next| units[next].seconds).fold(0.0, f64::max)
    };
    let ready = missing
        .iter()
        .filter(|&&index| is_blocked(index).is_none())
        .map(|&index| (chain(index).to_bits(), index))
        .collect();
    options.monitor.update(|progress| {
        (progress.total, progress.cached) = (missing.len(), needed.len() - missing.len());
        (progress.done, progress.share) = (0, 0.0);
    });
    let threads = options.threads.clamp(1, 4096);
    let schedule = Schedule {
        units,
        options,
        outcomes,
        waiting,
        total_seconds: missing.iter().map(|&index| units[index].seconds).sum(),
        budget: options.memory.unwrap_or_else(machine::memory_budget),
        threads: Arc::new(Threads::new(if missing.is_empty() { 1 } else { threads })),
        queue: Mutex::new(Queue { ready, ..Queue::default() }),
        changed: Condvar::new(),
        aborting: AtomicBool::new(false),
    };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.min(missing.len().max(1))).build();
    pool.map_err(|cause| Error::Failed(format!("cannot start {threads} threads: {cause}")))?
        .broadcast(|_| schedule.work());
    let error = locked(&schedule.queue).error.take();
    error.map_or_else(|| Ok(schedule.outcomes.into_iter().map(OnceLock::into_inner).collect()), Err)
}

impl Schedule<'_> {
    fn is_stopping(&self) -> bool {
        self.aborting.load(Ordering::Relaxed) || self.options.monitor.is_stopping()
    }

    fn work(&self) {
        while let Some((priority, index)) = self.take() {
            let attempt = self.attempt(index);
            let mut queue = locked(&self.queue);
            queue.running -= 1;
            queue.bytes -= self.units[index].bytes as u64;
            self.threads.set_running(queue.running);
            match attempt {
                Ok(Some(outcome)) => {
                    _ = self.outcomes[index].set(outcome);
                    queue
                        .ready
                        .extend(self.waiting[index].iter().map(|&next| (self.units[next].seconds.to_bits(), next)));
                    self.options.monitor.update(|progress| progress.done += 1);
                }
                Ok(None) => queue.busy.push((priority, index)),
                Err(error) => {
                    self.aborting.store(true, Ordering::Relaxed);
                    queue.error =
                        queue.error.take().filter(|first| !matches!(first, Error::Interrupted)).or(Some(error));
                }
            }
            self.changed.notify_all();
        }
    }

    /// Waits for a unit that may start. `None` when there will be no more.
    fn take(&self) -> Option<(u64, usize)> {
        let mut queue = locked(&self.queue);
        loop {
            if queue.ready.is_empty() && queue.busy.is_empty() && queue.running == 0 {
                return None;
            }
            if self.is_stopping() {
                queue.error.get_or_insert(Error::Interrupted);
                return None;
            }
            let bytes = queue.ready.peek().map(|&(_, index)| self.units[index].bytes as u64);
            if let Some(bytes) = bytes.filter(|bytes| queue.running == 0 || queue.bytes + bytes <= self.budget) {
                (queue.running, queue.bytes) = (queue.running + 1, queue.bytes + bytes);
                self.threads.set_running(queue.running);
                return queue.ready.pop();
            }
            let (guard, waited) = self.changed.wait_timeout(queue, RETRY).unwrap_or_else(PoisonError::into_inner);
            queue = guard;
            if waited.timed_out() {
                let busy = std::mem::take(&mut queue.busy);
                queue.ready.extend(busy);
            }
        }
    }

    /// `None` if another process is at work on the unit.
    fn attempt(&self, index: usize) -> Result<Option<Outcome>, Error> {
        let (unit, cache) = (&self.units[index], &self.options.cache);
        let (folder, fresh) = (cache.entry(&unit.key), self.options.fresh || unit.always_fresh);
        let Some(_lock) = Cache::try_lock(&folder)? else { return Ok(None) };
        let credited = Cell::new(0.0);
        let report = |seconds: f64| {
            let before = credited.replace((credited.get() + seconds).min(unit.seconds));
            self.options.monitor.update(|progress| progress.share += (credited.get() - before) / self.total_seconds);
        };
        let outcome = match (!fresh).then(|| unit.load(cache).whole()).flatten() {
            Some(entry) => Outcome::Done(entry),
            None => {
                let (options, threads, is_stopping) = (self.options, &self.threads, &|| self.is_stopping());
                self.compute(
                    unit,
                    Context {
                        name: &unit.name,
                        folder: &folder,
                        fresh,
                        options,
                        threads,
                        is_stopping,
                        report: &report,
                    },
                )?
            }
        };
        report(unit.seconds);
        Ok(Some(outcome))
    }

    fn compute(&self, unit: &Unit, context: Context) -> Result<Outcome, Error> {
        let (started, forget) = (Instant::now(), |name: &str| _ = std::fs::remove_file(context.folder.join(name)));
        [ENTRY, FAILURE].into_iter().for_each(forget);
        let computed = self.truth(unit).and_then(|truth| {
            // A user's own scheme may panic, and that should cost only its own case.
            catch_unwind(AssertUnwindSafe(|| unit.job.compute(truth.as_ref(), context))).unwrap_or_else(|panic| {
                let message =
                    panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
                Err(Error::Failed(format!("it panicked: {}", message.unwrap_or("no message"))))
            })
        });
        let outcome = match computed {
            Ok(entry) => {
                record::write(
                    &context.folder.join(ENTRY),
                    &entry.head,
                    &[&entry.numbers],
                    started.elapsed() > WORTH_SYNCING,
                )?;
                Outcome::Done(entry)
            }
            Err(Error::Failed(cause)) => {
                record::write(&context.folder.join(FAILURE), &cause, &[], false)?;
                Outcome::Failed(cause)
            }
            Err(error) => return Err(error),
        };
        forget(CHECKPOINT);
        Ok(outcome)
    }

    fn truth(&self, unit: &Unit) -> Result<Option<Truth<'_>>, Error> {
        let Some(index) = unit.reference else { return Ok(None) };
        let reference = &self.units[index];
        match (&reference.job, self.outcomes[index].get()) {
            (Job::Reference(job), Some(Outcome::Done(entry))) => {
                Ok(Some(Truth::new(job, entry, &self.options.cache.entry(&reference.key))))
            }
            (_, Some(Outcome::Failed(cause))) => Err(Error::Failed(format!("{} failed: {cause}", reference.name))),
            _ => Err(Error::Failed(format!("{} is missing", reference.name))),
        }
    }
}
