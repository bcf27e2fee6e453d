//! What comes with zitter: the starter study, the studies of the reproduction, and the schemes.

use crate::console;
use include_dir::{Dir, include_dir};
use std::io::{ErrorKind, Write};
use std::path::Path;
use zitter_study::{Error, Registry};

static STUDIES: Dir = include_dir!("$CARGO_MANIFEST_DIR/studies");
const STARTER: &str = include_str!("starter.toml");

fn shipped() -> impl Iterator<Item = (&'static str, &'static str)> {
    STUDIES.files().filter_map(|file| Some((file.path().file_stem()?.to_str()?, file.contents_utf8()?)))
}

pub fn studies() -> String {
    let title = |text: &'static str| {
        text.lines().find_map(|line| line.strip_prefix("title = ")).unwrap_or("").trim_matches('"')
    };
    console::aligned(&shipped().map(|(name, text)| vec![name.into(), title(text).into()]).collect::<Vec<_>>())
}

/// What is left to print.
pub fn new(file: Option<&Path>, from: Option<&str>) -> Result<String, Error> {
    let text = match from.map(|name| name.trim_end_matches(".toml")) {
        None => STARTER,
        Some(name) => {
            shipped().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, text)| text).ok_or_else(|| {
                Error::Input(format!("--from: there is no study `{name}`; the choices are\n{}", studies().trim_end()))
            })?
        }
    };
    let Some(file) = file else { return Ok(text.into()) };
    match std::fs::File::create_new(file).and_then(|mut created| created.write_all(text.as_bytes())) {
        Err(error) if error.kind() == ErrorKind::AlreadyExists => {
            Err(Error::Input(format!("{} exists already", file.display())))
        }
        written => written.map_err(Error::io("write", file)),
    }?;
    console::say("wrote", format!("{0}; edit it, then: zitter run {0}", file.display()));
    Ok(String::new())
}

pub fn schemes(markdown: bool) -> String {
    let mut rows = vec![["Name", "Order in τ", "Space", "Conserves", "Stability", "Source"].map(String::from).to_vec()];
    for info in Registry::default().schemes() {
        let conserved: Vec<_> =
            info.conserves.iter().map(|invariant| format!("{invariant:?}").to_lowercase()).collect();
        rows.push(vec![
            if markdown { format!("`{}`", info.name) } else { info.name.clone() },
            info.order.map_or_else(String::new, |order| order.to_string()),
            info.space.map_or("", |space| space.name()).into(),
            conserved.join(", "),
            info.stability.clone(),
            info.citation.clone(),
        ]);
    }
    if !markdown {
        return console::aligned(&rows);
    }
    rows.insert(1, vec!["---".into(); rows[0].len()]);
    let line = |row: &Vec<String>| {
        row.iter().map(|cell| format!("| {} ", cell.replace('|', "\\|"))).collect::<String>() + "|\n"
    };
    rows.iter().map(line).collect()
}
