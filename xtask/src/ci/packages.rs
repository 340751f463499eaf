//! The packages of the workspace, as Cargo describes them. A new crate joins the checks by itself.

use std::collections::BTreeMap;

use anyhow::Result;
use serde::Deserialize;
use serde_json::Value;

use crate::{cargo, process};

const TESTKIT: &str = "downset-testkit";

#[derive(Deserialize)]
pub struct Package {
    pub name: String,
    features: BTreeMap<String, Value>,
    /// Null for a package that may be published.
    publish: Value,
    dependencies: Vec<Value>,
    targets: Vec<Value>,
}

pub fn all() -> Result<Vec<Package>> {
    let mut metadata = cargo::command(&["metadata", "--no-deps", "--format-version=1"]);
    let mut metadata: Value = serde_json::from_str(&process::output(&mut metadata)?)?;
    Ok(serde_json::from_value(metadata["packages"].take())?)
}

/// The flags that make Cargo work on the packages that are `wanted`.
pub fn select(wanted: fn(&Package) -> bool) -> Result<Vec<String>> {
    let chosen = all()?.into_iter().filter(wanted);
    Ok(chosen.map(|p| format!("--package={}", p.name)).collect())
}

impl Package {
    /// Whether it is a library for users' programs.
    pub fn is_library(&self) -> bool {
        let has_library = self.targets.iter().any(|target| target["kind"][0] == "lib");
        has_library && self.publish.is_null() && self.name != TESTKIT
    }

    /// Whether it is the core, or a library that the test kit checks.
    pub fn is_core_or_backend(&self) -> bool {
        let uses_testkit = self.dependencies.iter().any(|d| d["name"] == TESTKIT);
        self.name == "downset-core" || self.is_library() && uses_testkit
    }

    /// Every subset of the features, joined by commas.
    pub fn feature_combinations(&self) -> Vec<String> {
        let mut subsets = vec![String::new()];
        for name in self.features.keys().filter(|&name| name != "default") {
            let with_it: Vec<_> = subsets.iter().map(|s| format!("{s}{name},")).collect();
            subsets.extend(with_it);
        }
        subsets
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn packages_are_told_apart_and_every_subset_of_features_is_tried() {
        let packages = all().unwrap();
        let named = |name| packages.iter().find(|p| p.name == name).unwrap();
        let (list, xtask) = (named("downset-list"), named("xtask"));
        assert_eq!(xtask.feature_combinations(), [""]);
        assert_eq!(
            list.feature_combinations(),
            ["", "rayon,", "serde,", "rayon,serde,"]
        );
        assert!(list.is_core_or_backend() && named("downset").is_core_or_backend());
        assert!(named("downset-hash").is_library() && !named("downset-hash").is_core_or_backend());
        assert!(!xtask.is_library() && !named("downset-benches").is_library());
    }
}
