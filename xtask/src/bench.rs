//! Times the whole `zitter` process beside the baselines in `peers/`, and prints Markdown.
//!
//! The rivals take turns, and each time is the best of a few rounds, so that a slow spell hits all alike.

mod programs;
mod work;

use anyhow::{Result, ensure};
use programs::{Peer, Programs};
use std::path::Path;
use work::Work;

const ROUNDS: usize = 2;
const SCHEMES: [&str; 3] = ["ewi", "sewi", "tsfp"];
/// The sizes of the 1D runs, each with the steps that take about a second.
const LINES: [(usize, u64); 3] = [(16, 10_000_000), (128, 1_300_000), (4096, 26_000)];
const TABLE_1_EPS: &str = "eps = { from = 1, halvings = 5 }";

/// What was measured, and the bound that it should meet.
struct Ratio {
    work: String,
    value: f64,
    target: Option<Target>,
}

enum Target {
    AtLeast(f64),
    AtMost(f64),
}

struct Bench {
    programs: Programs,
    table_1: String,
    ratios: Vec<Ratio>,
}

/// Runs the benchmark on the binary `zitter`. `root` is the workspace.
pub fn run(root: &Path, zitter: &Path) -> Result<()> {
    let table_1 = std::fs::read_to_string(root.join("tests/cases/paper-spatial.toml"))?;
    ensure!(table_1.contains(TABLE_1_EPS), "paper-spatial.toml no longer has the line `{TABLE_1_EPS}`");
    let mut bench = Bench { programs: Programs::new(root, zitter)?, table_1, ratios: Vec::new() };
    bench.check_agreement()?;
    bench.literal_steps()?;
    bench.table_1()?;
    bench.scaling()?;
    bench.growth()?;
    bench.print_ratios();
    Ok(())
}

/// The least of each of the times that a round returns.
fn best<const N: usize>(mut round: impl FnMut() -> Result<[f64; N]>) -> Result<[f64; N]> {
    (0..ROUNDS)
        .try_fold([f64::INFINITY; N], |least, _| round().map(|times| std::array::from_fn(|k| least[k].min(times[k]))))
}

fn table(title: &str, columns: &[&str]) {
    println!("### {title}\n\n| {} |\n|---|{}", columns.join(" | "), "--:|".repeat(columns.len() - 1));
}

/// Three significant digits and a unit.
fn duration(seconds: f64) -> String {
    let units = [(1.0, "s"), (1e-3, "ms"), (1e-6, "µs")];
    let (scale, unit) = units.into_iter().find(|(scale, _)| seconds >= *scale).unwrap_or((1e-9, "ns"));
    let value = seconds / scale;
    format!("{value:.*} {unit}", usize::from(value < 100.0) + usize::from(value < 10.0))
}

impl Bench {
    fn record(&mut self, work: impl Into<String>, value: f64, target: Option<Target>) {
        self.ratios.push(Ratio { work: work.into(), value, target });
    }

    /// Times mean nothing unless all programs take the same steps.
    fn check_agreement(&self) -> Result<()> {
        for (scheme, dim) in SCHEMES.into_iter().flat_map(|scheme| [(scheme, 1), (scheme, 2)]) {
            let work = Work { scheme, dim, n: 32, tau: 0.01, steps: 100 };
            let ours = self.programs.final_mass(&work.study())?;
            for peer in [Peer::C, Peer::NumPy] {
                let theirs = self.programs.peer(peer, &work)?.mass;
                ensure!(
                    (ours / theirs - 1.0).abs() < 1e-11,
                    "{work}: zitter's mass is {ours}, but {peer:?} has {theirs}"
                );
            }
        }
        Ok(())
    }

    /// The seconds that C, FFTW alone and NumPy would need for all of `work`, from a part of its steps.
    fn peers(&self, work: &Work, part: u64) -> Result<[f64; 3]> {
        let time = |peer, scheme, part: u64| -> Result<f64> {
            let part = Work { scheme, steps: (work.steps / part).max(5), ..*work };
            Ok(self.programs.peer(peer, &part)?.seconds_per_step * work.steps as f64)
        };
        let numpy_part = if work.points() < 1000 { 600 * part } else { 30 * part };
        Ok([
            time(Peer::C, work.scheme, part)?,
            time(Peer::C, "fft", 4 * part)?,
            time(Peer::NumPy, work.scheme, numpy_part)?,
        ])
    }

    /// Prints a row of times per step, and returns the seconds of zitter and of C.
    fn compare_steps(&self, work: &Work, part: u64) -> Result<(f64, f64)> {
        let times = best(|| {
            let (ours, [c, transforms, numpy]) = (self.programs.literal(&work.study(), 1)?, self.peers(work, part)?);
            Ok([ours, c, transforms, numpy])
        })?;
        let cells = times.map(|seconds| duration(seconds / work.steps as f64)).join(" | ");
        println!("| {work} | {cells} | {:.2} |", times[1] / times[0]);
        Ok((times[0], times[1]))
    }

    fn literal_steps(&mut self) -> Result<()> {
        table("One literal step", &["Work", "zitter", "C", "FFTW alone", "NumPy", "C / zitter"]);
        let mut gains = Vec::new();
        for (scheme, (n, steps)) in SCHEMES.into_iter().flat_map(|scheme| LINES.map(|line| (scheme, line))) {
            let (ours, c) = self.compare_steps(&Work { scheme, dim: 1, n, tau: 1e-5, steps }, 3)?;
            gains.push(c / ours);
        }
        let mean = gains.iter().product::<f64>().powf(1.0 / gains.len() as f64);
        self.record("Literal 1D steps, geometric mean: C / zitter", mean, Some(Target::AtLeast(1.3)));
        let least = gains.into_iter().fold(f64::INFINITY, f64::min);
        self.record("Literal 1D steps, the least gain: C / zitter", least, Some(Target::AtLeast(1.0)));

        let plane = Work { scheme: "ewi", dim: 2, n: 480, tau: 0.01, steps: 600 };
        let (one, c) = self.compare_steps(&plane, 4)?;
        let [two] = best(|| Ok([self.programs.literal(&plane.study(), 2)?]))?;
        println!("| {plane}, two threads | {} | | | | {:.2} |\n", duration(two / plane.steps as f64), c / two);
        self.record("480² EWI, one thread: C / zitter", c / one, Some(Target::AtLeast(1.25)));
        self.record("480² EWI, two threads: C / zitter", c / two, Some(Target::AtLeast(2.2)));
        let (_, megabytes) = self.programs.watched(&Work { steps: 20, ..plane }.study(), 2)?;
        self.record("480² EWI, two threads: peak memory in MB", megabytes, Some(Target::AtMost(150.0)));
        Ok(())
    }

    fn table_1(&mut self) -> Result<()> {
        let steps = (0..6).map(|halvings| 200_000 << halvings).sum();
        let runs = [("ewi", 8), ("ewi", 16), ("ewi", 32), ("ewi", 64), ("tsfp", 128)];
        let [fast, c, transforms, numpy] = best(|| {
            let mut times = [self.programs.fast(&self.table_1)?, 0.0, 0.0, 0.0];
            for (scheme, n) in runs {
                let peers = self.peers(&Work { scheme, dim: 1, n, tau: 1e-5, steps }, 40)?;
                times[1..].iter_mut().zip(peers).for_each(|(total, seconds)| *total += seconds);
            }
            Ok(times)
        })?;
        let row = |eps: &str| self.table_1.replace(TABLE_1_EPS, &format!("eps = \"{eps}\""));
        let [small, large] = best(|| Ok([self.programs.fast(&row("2^-10"))?, self.programs.fast(&row("2^-5"))?]))?;
        // This row has 16 of every 63 steps.
        let literal = self.programs.literal(&row("2^-4"), 1)? * 63.0 / 16.0;
        table(
            "Table 1 from a cold cache, on one thread",
            &["Work", "zitter", "`--literal`", "C", "FFTW alone", "NumPy"],
        );
        println!("| `paper-spatial.toml` | {} |\n", [fast, literal, c, transforms, numpy].map(duration).join(" | "));
        self.record("Table 1: C / zitter", c / fast, Some(Target::AtLeast(25.0)));
        self.record("of which the kernels: C / `--literal`", c / literal, None);
        self.record("of which fast-forward: `--literal` / zitter", literal / fast, None);
        self.record("Table 1's cases: ε = 2^-10 / ε = 2^-5", small / large, Some(Target::AtMost(1.5)));
        Ok(())
    }

    fn scaling(&mut self) -> Result<()> {
        for (n, steps) in LINES {
            let work = Work { scheme: "ewi", dim: 1, n, tau: 1e-5, steps };
            let time = |study: String| self.programs.literal(&study, 1);
            let [driven, fixed] = best(|| Ok([time(work.driven_study())?, time(work.study())?]))?;
            self.record(format!("{work}: driven / static V"), driven / fixed, Some(Target::AtMost(1.5)));
        }
        let sweep = Work { scheme: "ewi", dim: 1, n: 128, tau: 1e-5, steps: 110_000 }.sweep_study(24);
        let [one, two] = best(|| Ok([self.programs.literal(&sweep, 1)?, self.programs.literal(&sweep, 2)?]))?;
        self.record("A sweep of 24 cases: one thread / two", one / two, Some(Target::AtLeast(1.85)));
        Ok(())
    }

    fn growth(&self) -> Result<()> {
        table(
            "Growth with the grid, on one thread",
            &["Work", "Start and end", "Step", "Step per point", "Peak memory"],
        );
        let lines = [8, 12, 16, 18, 20].map(|power| (1, 1 << power));
        for (dim, n) in lines.into_iter().chain([64, 256, 1024, 2048].map(|n| (2, n))) {
            let points = usize::pow(n, dim);
            let work = Work { scheme: "ewi", dim, n, tau: 1e-8, steps: (50_000_000 / points as u64).max(20) };
            let (seconds, megabytes) = self.programs.watched(&work.timed_study(), 1)?;
            let stepping = self.programs.stepping_seconds()?;
            let step = stepping / work.steps as f64;
            let cells = [seconds - stepping, step, step / points as f64].map(duration).join(" | ");
            println!("| {work} | {cells} | {megabytes:.0} MB |");
        }
        println!();
        Ok(())
    }

    fn print_ratios(&self) {
        table("Targets", &["Ratio", "Measured", "Target", "Met"]);
        for Ratio { work, value, target } in &self.ratios {
            let verdict = |is_met| if is_met { "yes" } else { "no" };
            let cells = match *target {
                Some(Target::AtLeast(bound)) => format!("≥ {bound} | {}", verdict(*value >= bound)),
                Some(Target::AtMost(bound)) => format!("≤ {bound} | {}", verdict(*value <= bound)),
                None => "|".into(),
            };
            println!("| {work} | {value:.*} | {cells} |", if *value < 10.0 { 2 } else { 0 });
        }
    }
}
