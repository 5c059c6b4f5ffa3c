//! Dependencies between the crates run one way.

use std::fs;

use crate::sources::Sources;

/// The crates of each layer of `engine/`, from the bottom, without `tenon-`.
const LAYERS: [&[&str]; 10] = [
    &["limits"],
    &["domains"],
    &["kernel"],
    &["constraints"],
    &["text"],
    &["network"],
    &["ccl", "flatzinc", "smtlib"],
    &["language"],
    &["agents"],
    &["cli"],
];

#[test]
fn a_crate_depends_only_on_lower_layers_and_a_plugin_on_the_sdk_alone() {
    let layer = |name: &str| LAYERS.iter().position(|layer| layer.contains(&name));
    for (package, folder) in Sources::new().folders {
        let Some(name) = package.strip_prefix("tenon-") else { continue };
        let manifest = fs::read_to_string(folder.join("Cargo.toml")).unwrap();
        let sections = manifest.split("\n[").filter(|section| !section.starts_with("dev-dependencies"));
        let used =
            sections.flat_map(str::lines).filter_map(|line| line.strip_prefix("tenon-")?.split(['.', ' ']).next());
        for used in used {
            let is_allowed = match (layer(name), layer(used)) {
                (Some(own), Some(other)) => other < own,
                (Some(_), None) => name == "cli" || matches!(used, "sdk" | "abi"),
                (None, _) if name == "sdk" => matches!(used, "abi" | "sdk-macros"),
                (None, _) => used == "sdk",
            };
            assert!(is_allowed, "{package} depends on tenon-{used}");
        }
    }
}
