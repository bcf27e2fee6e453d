//! Tries both ways of installing zitter, as a user outside the checkout would.

use crate::{cargo, output};
use anyhow::{Context, Result, ensure};
use std::fs;
use std::path::Path;
use std::process::Command;

pub fn run(root: &Path) -> Result<()> {
    let metadata: serde_json::Value =
        serde_json::from_str(&output(cargo(root).args(["metadata", "--no-deps", "--format-version=1"]))?)?;
    // Sharing the build folder spares two more builds of the dependencies.
    let target = Path::new(metadata["target_directory"].as_str().context("cargo names no target directory")?);
    let scratch = tempfile::tempdir()?;
    let install = |home: &str| {
        let mut command = cargo(scratch.path());
        command.arg("install").arg("--root").arg(scratch.path().join(home)).arg("--target-dir").arg(target);
        command
    };

    let packages = metadata["packages"].as_array().into_iter().flatten();
    let names: Vec<&str> =
        packages.filter_map(|package| package["name"].as_str()).filter(|&name| name != "xtask").collect();

    // Cargo takes the checkout's own builds for those of its git source, and the other way round.
    let forget =
        || output(cargo(root).args(["clean", "--release"]).args(names.iter().flat_map(|name| ["--package", name])));
    forget()?;
    let installed =
        output(install("from-git").args(["--locked", "--git", &format!("file://{}", root.display()), "zitter"]));
    forget().and(installed)?;
    try_out(&scratch.path().join("from-git"))?;

    output(cargo(root).args([
        "package",
        "--workspace",
        "--locked",
        "--allow-dirty",
        "--no-verify",
        "--exclude",
        "xtask",
    ]))?;
    // The unpacked crates stand in for a registry. A package has no build profile, so they get the workspace's.
    let manifest = fs::read_to_string(root.join("Cargo.toml"))?;
    let mut config = manifest[manifest.find("[profile").context("there is no profile")?..].to_owned();
    let unpacked = |name: &str| scratch.path().join(format!("{name}-{}", env!("CARGO_PKG_VERSION")));
    for name in names {
        let archive = target.join(format!("package/{name}-{}.crate", env!("CARGO_PKG_VERSION")));
        output(Command::new("tar").arg("-xzf").arg(archive).current_dir(scratch.path()))?;
        if name != "zitter" {
            config += &format!("[patch.crates-io.{name}]\npath = {:?}\n", unpacked(name));
            config += &format!("[profile.release.package.{name}]\nopt-level = 3\n");
        }
    }
    let config_file = scratch.path().join("config.toml");
    fs::write(&config_file, config)?;
    output(
        install("from-crates").arg("--locked").arg("--config").arg(config_file).arg("--path").arg(unpacked("zitter")),
    )?;
    try_out(&scratch.path().join("from-crates"))?;
    eprintln!("both installations work");
    Ok(())
}

fn try_out(home: &Path) -> Result<()> {
    let zitter = |arguments: &[&str]| output(Command::new(home.join("bin/zitter")).args(arguments).current_dir(home));
    ensure!(zitter(&["new", "--list"])?.contains("temporal-errors"), "`zitter new` does not offer the paper's studies");
    zitter(&["new", "paper.toml", "--from", "temporal-errors"])?;
    zitter(&["new", "starter.toml"])?;
    zitter(&["run", "starter.toml", "paper.toml"])?;
    ensure!(home.join("results/paper/figures/figure1a.pdf").is_file(), "the installed program drew no figure");
    Ok(())
}
