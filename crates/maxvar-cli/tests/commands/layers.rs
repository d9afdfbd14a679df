//! Imports run one way inside the two crates that have stages.

use std::path::{Path, PathBuf};

fn sources(path: PathBuf) -> Vec<PathBuf> {
    match std::fs::read_dir(&path) {
        Ok(entries) => entries.flat_map(|entry| sources(entry.unwrap().path())).collect(),
        Err(_) if path.is_file() => vec![path],
        Err(_) => vec![path.with_extension("rs")],
    }
}

#[test]
fn a_module_imports_only_from_those_above_it_in_lib_rs() {
    for name in ["maxvar-model", "maxvar-lab"] {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(name).join("src");
        let lib = std::fs::read_to_string(root.join("lib.rs")).unwrap();
        let declared = lib.lines().map(|line| line.trim_start_matches("pub "));
        let modules = Vec::from_iter(
            declared.filter_map(|line| line.strip_prefix("mod ")?.strip_suffix(';')),
        );
        assert!(modules.len() > 5, "{modules:?}");
        for (at, module) in modules.iter().enumerate() {
            for file in sources(root.join(module)) {
                let text = std::fs::read_to_string(&file).unwrap();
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
