//! Every link of the manual leads to a page and a heading, and every page is in rustdoc.

use std::fs;
use std::path::{Path, PathBuf};

use crate::package::ROOT;

fn pages() -> Vec<PathBuf> {
    let files = fs::read_dir(Path::new(ROOT).join("docs")).unwrap().map(|it| it.unwrap().path());
    files.filter(|file| file.extension().is_some_and(|it| it == "md")).collect()
}

/// The text of `page` outside its blocks of code.
fn prose(page: &Path) -> String {
    fs::read_to_string(page).unwrap().split("```").step_by(2).collect()
}

fn anchors(page: &Path) -> Vec<String> {
    let anchor = |heading: &str| {
        let kept = heading.trim().chars().filter(|it| it.is_alphanumeric() || " -_".contains(*it));
        kept.collect::<String>().to_lowercase().replace(' ', "-")
    };
    prose(page)
        .lines()
        .filter(|line| line.starts_with('#'))
        .map(|it| anchor(it.trim_matches('#')))
        .collect()
}

#[test]
fn every_link_leads_somewhere() {
    let mut links = 0;
    let others = ["README.md", "CONTRIBUTING.md"].map(|name| Path::new(ROOT).join(name));
    for page in pages().into_iter().chain(others) {
        let outside_code: String = prose(&page).split('`').step_by(2).collect();
        for link in outside_code.split("](").skip(1).filter_map(|rest| rest.split(')').next()) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target =
                if file.is_empty() { page.clone() } else { page.with_file_name("").join(file) };
            let is_there =
                target.exists() && (anchor.is_empty() || anchors(&target).contains(&anchor.into()));
            assert!(is_there, "{}: {link}", page.display());
            links += 1;
        }
    }
    assert!(links > 100);
}

#[test]
fn every_page_is_a_module() {
    let modules = fs::read_to_string(Path::new(ROOT).join("rte-runtime/src/manual.rs")).unwrap();
    for page in pages() {
        let name = page.file_stem().unwrap().to_str().unwrap().replace('-', "_");
        assert!(modules.split_whitespace().any(|word| word == name), "{name}");
    }
}
