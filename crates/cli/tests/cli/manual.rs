//! The manual's examples work.

use crate::{Desk, Ran, ZITTER, files_under, repository};
use std::path::Path;
use std::process::Command;

/// The fenced blocks of one language.
fn blocks(page: &Path, language: &str) -> Vec<String> {
    let text = std::fs::read_to_string(page).unwrap();
    text.split(&format!("```{language}\n")).skip(1).map(|rest| rest.split("```").next().unwrap().to_owned()).collect()
}

/// A block without `[problem]` continues the last one that has it.
#[test]
fn every_study_in_the_manual_passes() {
    let mut count = 0;
    for name in ["README.md", "docs/tutorial.md", "docs/study-file.md", "docs/verdicts.md", "docs/schemes.md"] {
        let mut study = String::new();
        for block in blocks(&repository().join(name), "toml") {
            study = if block.contains("[problem]") { block } else { study + &block };
            let ran = Desk::new(&study).zitter("run s.toml");
            assert!(ran.status == 0 && !ran.err.contains("warning"), "{name}:\n{study}\n{}{}", ran.out, ran.err);
            count += 1;
        }
    }
    assert!(count >= 5);
}

#[test]
fn the_commands_of_the_tutorial_work() {
    let (page, desk) = (repository().join("docs/tutorial.md"), Desk::new(""));
    let path = format!("{}:{}", Path::new(ZITTER).parent().unwrap().display(), std::env::var("PATH").unwrap());
    for commands in blocks(&page, "sh") {
        Ran::of(Command::new("sh").args(["-ec", &commands]).env("PATH", &path).current_dir(desk.path("")))
            .expect(0, "");
        desk.write("packet.toml", &blocks(&page, "toml").concat());
    }
    assert!(desk.path("results/packet/tables/error-tau.tex").is_file());
}

#[test]
fn every_link_leads_to_a_file() {
    let pages = files_under(&repository().join("docs")).into_iter().chain([repository().join("README.md")]);
    for page in pages.filter(|page| page.extension().is_some_and(|extension| extension == "md")) {
        let text = std::fs::read_to_string(&page).unwrap();
        for target in text.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next()) {
            assert!(
                target.starts_with("https://") || page.parent().unwrap().join(target).exists(),
                "{}: {target}",
                page.display()
            );
        }
    }
}
