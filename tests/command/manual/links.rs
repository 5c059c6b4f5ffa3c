//! The links between the pages.

use std::fs;

use super::pages::{PAGES, project, prose};

/// The targets of the links in a page, leaving out what only looks like one inside backquotes.
fn links(page: &str) -> impl Iterator<Item = &str> {
    let outside_code = page.split("```").step_by(2).flat_map(|text| text.split('`').step_by(2));
    outside_code.flat_map(|text| text.split("](").skip(1)).map(|rest| rest.split(')').next().unwrap())
}

/// The anchors that GitHub gives to the headings of a page.
fn anchors(page: &str) -> Vec<String> {
    let headings = prose(page).filter(|line| line.starts_with('#')).map(|line| line.trim_start_matches('#').trim());
    let is_dropped = |character: char| !character.is_alphanumeric() && !"-_".contains(character);
    headings.map(|heading| heading.to_lowercase().replace(' ', "-").replace(is_dropped, "")).collect()
}

#[test]
fn each_relative_link_leads_to_a_file_and_its_anchor_to_a_heading() {
    let mut broken = Vec::new();
    for (page, text) in &*PAGES {
        for link in links(text).filter(|link| !link.contains("://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let own = project().join(page);
            let target = if file.is_empty() { own } else { own.with_file_name(file) };
            let has_anchor = |text: String| anchors(&text).iter().any(|known| known == anchor);
            if !target.exists() || !anchor.is_empty() && !fs::read_to_string(target).is_ok_and(has_anchor) {
                broken.push(format!("{page}: {link}"));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

#[test]
fn the_table_of_the_readme_has_every_page() {
    let table = include_str!("../../../README.md").split_once("## The manual").unwrap().1;
    for (page, _) in PAGES.iter().filter(|(page, _)| page != "README.md") {
        assert!(links(table).any(|link| link == page), "{page}");
    }
}
