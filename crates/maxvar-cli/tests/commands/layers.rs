//! Imports run one way inside the two crates that have stages.

use std::path::Path;

use crate::{files_under, project};

#[test]
fn a_module_imports_only_from_those_above_it_in_lib_rs() {
    for name in ["maxvar-model", "maxvar-lab"] {
        let root = project().join("crates").join(name).join("src");
        let lib = std::fs::read_to_string(root.join("lib.rs")).unwrap();
        let declared = lib.lines().map(|line| line.trim_start_matches("pub "));
        let modules = Vec::from_iter(
            declared.filter_map(|line| line.strip_prefix("mod ")?.strip_suffix(';')),
        );
        assert!(modules.len() > 5, "{modules:?}");
        let files = files_under(&root);
        for (at, module) in modules.iter().enumerate() {
            let is_inside = |file: &Path| file.with_extension("").starts_with(root.join(module));
            for file in files.iter().filter(|file| is_inside(file)) {
                let text = std::fs::read_to_string(file).unwrap();
                let code = text.split("#[cfg(test)]").next().unwrap().lines();
                for line in code
                    .filter(|line| !line.trim_start().starts_with("//") && !line.contains("$crate"))
                {
                    for path in
                        line.split("crate::").skip(1).filter(|path| !path.starts_with("register_"))
                    {
                        let first = path.split([':', ';']).next().unwrap();
                        assert!(modules[..=at].contains(&first), "{}: {line}", file.display());
                    }
                }
            }
        }
    }
}
