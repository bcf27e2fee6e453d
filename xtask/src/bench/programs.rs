//! Starts zitter and the baselines, and reads what they report.

use super::work::Work;
use anyhow::{Context, Result, ensure};
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};
use tempfile::TempDir;

#[derive(Clone, Copy, Debug)]
pub enum Peer {
    C,
    NumPy,
}

/// A baseline's own account of its stepping loop.
pub struct Report {
    pub seconds_per_step: f64,
    pub mass: f64,
}

pub struct Programs {
    zitter: PathBuf,
    c: PathBuf,
    numpy: PathBuf,
    folder: TempDir,
}

impl Programs {
    /// Compiles the C baseline for this CPU.
    pub fn new(root: &Path, zitter: &Path) -> Result<Self> {
        let folder = tempfile::tempdir()?;
        let c = folder.path().join("dirac_fftw");
        let mut compile = Command::new("cc");
        compile.args(["-O3", "-march=native", "-ffp-contract=fast", "-fcx-limited-range"]);
        compile.arg(root.join("peers/dirac_fftw.c")).args(["-lfftw3", "-lm", "-o"]).arg(&c);
        stdout(compile.output()).context("the C baseline needs a C compiler and FFTW (on Debian, libfftw3-dev)")?;
        Ok(Self { zitter: zitter.into(), c, numpy: root.join("peers/dirac_numpy.py"), folder })
    }

    pub fn peer(&self, peer: Peer, work: &Work) -> Result<Report> {
        let (mut command, needs) = match peer {
            Peer::C => (Command::new(&self.c), "FFTW"),
            Peer::NumPy => (Command::new("python3"), "python3 and NumPy"),
        };
        if let Peer::NumPy = peer {
            command.arg(&self.numpy).env("OPENBLAS_NUM_THREADS", "1");
        }
        let Work { scheme, dim, n, tau, steps } = work;
        command.args(format!("{scheme} {dim} {n} 1 {tau:e} {steps}").split(' '));
        let text =
            stdout(command.output()).with_context(|| format!("the {peer:?} baseline failed; it needs {needs}"))?;
        let words: Vec<&str> = text.split_whitespace().collect();
        let [nanoseconds, "ns/step", "mass", mass] = words[..] else { anyhow::bail!("unexpected output: {text}") };
        Ok(Report { seconds_per_step: 1e-9 * nanoseconds.parse::<f64>()?, mass: mass.parse()? })
    }

    /// The seconds of a run on one thread that may fast-forward.
    pub fn fast(&self, study: &str) -> Result<f64> {
        timed(self.command(study, 1)?)
    }

    /// The seconds of a run that takes every step.
    pub fn literal(&self, study: &str, threads: usize) -> Result<f64> {
        let mut command = self.command(study, threads)?;
        command.arg("--literal");
        let seconds = timed(command)?;
        ensure!(
            self.column("errors.csv", "status")?.iter().all(|status| status == "ok"),
            "a timed run stopped early:\n{study}"
        );
        Ok(seconds)
    }

    /// The seconds of a literal run, and its peak memory in MB. The memory is NaN on systems without `/proc`.
    pub fn watched(&self, study: &str, threads: usize) -> Result<(f64, f64)> {
        let mut command = self.command(study, threads)?;
        let (start, has_ended) = (Instant::now(), AtomicBool::new(false));
        let child = command.arg("--literal").stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
        let id = child.id();
        std::thread::scope(|scope| {
            let watcher = scope.spawn(|| {
                let mut peak = f64::NAN;
                while !has_ended.load(Ordering::Relaxed) {
                    peak = peak_megabytes(id).unwrap_or(peak);
                    std::thread::sleep(Duration::from_millis(2));
                }
                peak
            });
            let (output, seconds) = (child.wait_with_output(), start.elapsed().as_secs_f64());
            has_ended.store(true, Ordering::Relaxed);
            stdout(output).map(|_| (seconds, watcher.join().unwrap_or(f64::NAN)))
        })
    }

    pub fn final_mass(&self, study: &str) -> Result<f64> {
        self.literal(study, 1)?;
        self.last_number("errors.csv", "mass")
    }

    /// The seconds that the last run spent on its steps, if its study asked for timing.
    pub fn stepping_seconds(&self) -> Result<f64> {
        self.last_number("cases.csv", "seconds")
    }

    fn last_number(&self, file: &str, name: &str) -> Result<f64> {
        Ok(self.column(file, name)?.last().with_context(|| format!("{file} has no rows"))?.parse()?)
    }

    fn command(&self, study: &str, threads: usize) -> Result<Command> {
        let (file, out) = (self.folder.path().join("study.toml"), self.folder.path().join("out"));
        std::fs::write(&file, study)?;
        if out.exists() {
            std::fs::remove_dir_all(&out)?;
        }
        let mut command = Command::new(&self.zitter);
        command.arg("run").arg(file).arg("--out").arg(out).args(["--fresh", "--threads", &threads.to_string()]);
        Ok(command)
    }

    /// One of the leading columns of one of the last run's tables, none of which is ever quoted.
    fn column(&self, file: &str, name: &str) -> Result<Vec<String>> {
        let text = std::fs::read_to_string(self.folder.path().join("out/study").join(file))?;
        let index = text.lines().next().and_then(|header| header.split(',').position(|cell| cell == name));
        let cells = text.lines().skip(1).map(|line| Some(line.split(',').nth(index?)?.to_string()));
        cells.collect::<Option<_>>().with_context(|| format!("{file} has no column `{name}`"))
    }
}

fn timed(mut command: Command) -> Result<f64> {
    let start = Instant::now();
    stdout(command.output()).context("zitter failed")?;
    Ok(start.elapsed().as_secs_f64())
}

fn stdout(output: std::io::Result<Output>) -> Result<String> {
    let Output { status, stdout, stderr } = output?;
    ensure!(status.success(), "{status}\n{}", String::from_utf8_lossy(&stderr));
    Ok(String::from_utf8_lossy(&stdout).into_owned())
}

fn peak_megabytes(process: u32) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.split_whitespace().next()?;
    Some(kibibytes.parse::<f64>().ok()? * 1024.0 / 1e6)
}
