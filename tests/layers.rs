//! The imports run with the layers, and never in a circle. `docs/architecture.md` has the picture.

use boundsynth_data::graph;
use regex_lite::Regex;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// From the bottom up.
const LAYERS: [&str; 10] = [
    "model", "runtime", "formats", "backend", "search", "api", "batch", "plumbing", "cli",
    "fuzzing",
];

/// The crates of the workspace, each with those of them that it may depend on.
const CRATES: [(&str, &[&str]); 8] = [
    ("data", &[]),
    ("checker", &["data"]),
    ("automata", &["data"]),
    ("circuits", &["data"]),
    ("games", &["automata", "circuits", "data"]),
    ("covers", &["automata", "data", "games"]),
    ("learning", &["automata", "data", "games"]),
    ("encodings", &["automata", "covers", "data", "games"]),
];

/// The other folders that each hold one crate's code.
const PROGRAMS: [&str; 3] = ["python/src", "scripts/differential", "scripts/scaling"];

/// A name, and the only modules whose code may mention it.
const CONFINED: [(&str, &[&str]); 8] = [
    ("boundsynth_games", &["search", "api::export"]),
    (
        "boundsynth_checker",
        &["model", "backend::proving", "search"],
    ),
    (
        "boundsynth_automata",
        &["formats", "search", "api", "batch"],
    ),
    (
        "boundsynth_encodings",
        &["formats", "backend", "search", "api", "fuzzing"],
    ),
    ("clap", &["model::words", "api::engines", "batch", "cli"]),
    ("indicatif", &["batch", "cli"]),
    ("plotters", &["batch"]),
    ("mimalloc", &["cli"]),
];

/// The code of each module by its path, such as `search::sat::lassos`, without comments and
/// tests.
type Modules = BTreeMap<String, String>;

fn project() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn read_modules(folder: &Path, path: &[&str], modules: &mut Modules) {
    for entry in folder.read_dir().unwrap().flatten() {
        let file = entry.path();
        let name = file.file_stem().unwrap().to_str().unwrap();
        if ["tests", "testing"].contains(&name) {
            continue;
        }
        let own_path = if name == "mod" {
            path.to_vec()
        } else {
            [path, &[name]].concat()
        };
        if file.is_dir() {
            read_modules(&file, &own_path, modules);
        } else if file.extension().is_some_and(|extension| extension == "rs") {
            let text = std::fs::read_to_string(&file).unwrap();
            let code = text.lines().take_while(|line| *line != "mod tests {");
            let code: Vec<&str> = code
                .filter(|line| !line.trim_start().starts_with("//"))
                .collect();
            modules.insert(own_path.join("::"), code.join("\n"));
        }
    }
}

fn modules() -> Modules {
    let mut modules = Modules::new();
    read_modules(&project().join("src"), &[], &mut modules);
    // The roots name all layers, and the last two are tests.
    for name in [
        "lib",
        "main",
        "formats::round_trips",
        "backend::conformance",
    ] {
        modules.remove(name).unwrap();
    }
    modules
}

fn is_within(module: &str, outer: &str) -> bool {
    module == outer || module.starts_with(&format!("{outer}::"))
}

/// The paths that start with `crate`, `super` or a child module, with groups in braces multiplied
/// out.
fn mentioned_paths(code: &str) -> Vec<String> {
    let path = Regex::new(
        r"(?:\bpub use |(?:^|[^$\w])(crate::|super::))((?:\w+::)*)(?:\{([^}]*)\}|(\w+))",
    )
    .unwrap();
    let mut paths = Vec::new();
    for found in path.captures_iter(code) {
        let part = |group: usize| found.get(group).map_or("", |part| part.as_str());
        let group = [part(3), part(4)].concat();
        for last in group.trim().trim_end_matches(',').split(',') {
            paths.push([part(1), part(2), last.trim()].concat());
        }
    }
    paths
}

/// The innermost module that a path names, as seen from `module`.
fn resolve(path: &str, module: &str, modules: &Modules) -> Option<String> {
    let mut segments = Vec::from_iter(
        module
            .split("::")
            .filter(|name| !["lib", "main"].contains(name)),
    );
    for segment in path.split("::") {
        match segment {
            "crate" => segments.clear(),
            "super" => _ = segments.pop(),
            name => segments.push(name),
        }
    }
    let innermost = |segments: &[&str]| {
        let mut prefixes = (1..=segments.len())
            .rev()
            .map(|length| segments[..length].join("::"));
        prefixes.find(|prefix| modules.contains_key(prefix))
    };
    // What a crate's root passes on is an import of the module that has it.
    innermost(&segments).or_else(|| {
        let exports = mentioned_paths(modules.get("lib")?);
        let name = format!("::{}", segments.first()?);
        let export = exports.iter().find(|export| export.ends_with(&name))?;
        innermost(&Vec::from_iter(export.split("::")))
    })
}

/// What each module imports. An import through the crate's root would hide its layer, so it counts
/// as one of `lib`, which only the command line may have.
fn imports(modules: &Modules) -> BTreeMap<String, BTreeSet<String>> {
    let root = if modules.contains_key("main") {
        "main"
    } else {
        "lib"
    };
    let of_module = |(module, code): (&String, &String)| {
        let resolved = |path: String| resolve(&path, module, modules).unwrap_or(root.into());
        // The macros of `data` are at its root, wherever they are written.
        let others = mentioned_paths(code)
            .into_iter()
            .filter(|path| !path.ends_with("::shareable") && !path.ends_with("::portable"))
            .map(resolved)
            .filter(|other| other != module);
        (module.clone(), others.collect())
    };
    modules.iter().map(of_module).collect()
}

fn layer(module: &str) -> usize {
    LAYERS
        .iter()
        .position(|layer| is_within(module, layer))
        .unwrap_or(LAYERS.len())
}

/// Each import that runs against the layers, and each circle of imports.
fn faults(modules: &Modules) -> Vec<String> {
    let imports = imports(modules);
    let mut faults = Vec::new();
    for (module, imported) in &imports {
        if layer(module) == LAYERS.len() {
            faults.push(format!("{module} is in no layer"));
        }
        for other in imported {
            let writer_reads =
                is_within(module, "formats::write") && is_within(other, "formats::read");
            let is_public_use = is_within(module, "cli") && other == "lib";
            let is_upward = layer(other) > layer(module) && !is_public_use;
            if is_upward || writer_reads {
                faults.push(format!("{module} imports {other}"));
            }
        }
    }
    faults.extend(circles(&imports));
    faults
}

/// The files that import each other, and the files and folders that do so within one folder.
fn circles(imports: &BTreeMap<String, BTreeSet<String>>) -> Vec<String> {
    let mut edges: BTreeMap<(usize, String), Vec<(usize, String)>> = BTreeMap::new();
    for (module, imported) in imports {
        for other in imported {
            edges
                .entry((0, module.clone()))
                .or_default()
                .push((0, other.clone()));
            let [from, to] = [module, other].map(|path| Vec::from_iter(path.split("::")));
            if let Some(fork) = from.iter().zip(&to).position(|(own, others)| own != others) {
                let [from, to] = [from, to].map(|path| (1, path[..=fork].join("::")));
                edges.entry(from).or_default().push(to);
            }
        }
    }
    let names: graph::Numbering<&(usize, String)> = edges.keys().collect();
    let successors = |node: usize| {
        edges[names[node]]
            .iter()
            .filter_map(|other| names.find(&other))
    };
    let components = graph::members(&graph::components(names.len(), successors));
    let circle = |members: Vec<usize>| {
        BTreeSet::from_iter(members.into_iter().map(|member| &names[member].1))
    };
    components
        .into_iter()
        .filter(|members| members.len() > 1)
        .map(|members| format!("a circle: {:?}", circle(members)))
        .collect()
}

#[test]
fn no_other_crate_has_a_circle_of_imports() {
    let crates = CRATES.map(|(name, _)| format!("{name}/src"));
    let mut found = Vec::new();
    for folder in crates.iter().map(String::as_str).chain(PROGRAMS) {
        // A packaged copy of this crate has the others elsewhere.
        if project().join(folder).is_dir() {
            let mut modules = Modules::new();
            read_modules(&project().join(folder), &[], &mut modules);
            found.extend(
                circles(&imports(&modules))
                    .into_iter()
                    .map(|circle| format!("{folder}: {circle}")),
            );
        }
    }
    assert_eq!(found, Vec::<String>::new());
}

#[test]
fn no_import_runs_against_the_layers_or_in_a_circle() {
    assert_eq!(faults(&modules()), Vec::<String>::new());
}

#[test]
fn a_wrong_import_is_found() {
    let with_line = |module: &str, line: &str| {
        let mut modules = modules();
        modules.get_mut(module).unwrap().push_str(line);
        faults(&modules).join("\n")
    };
    let upward = with_line(
        "model::verdict",
        "\nuse crate::formats::{names, write::table};",
    );
    assert!(
        upward.contains("model::verdict imports formats::write::table"),
        "{upward}"
    );
    let inline = with_line("search::task", "\ncrate::api::export::decode(0)");
    assert!(
        inline.contains("search::task imports api::export"),
        "{inline}"
    );
    let folders = with_line(
        "search::sat::lassos",
        "\nuse crate::search::engines::priorities::game;",
    );
    assert!(
        folders.contains(r#""search::engines", "search::sat""#),
        "{folders}"
    );
    let circular = with_line("model::verdict", "\nuse super::decision::Decision;");
    assert!(circular.contains("a circle"), "{circular}");
}

#[test]
fn crates_are_used_only_where_they_belong() {
    for (module, code) in modules() {
        for (name, allowed) in CONFINED {
            let is_allowed = allowed.iter().any(|outer| is_within(&module, outer));
            assert!(is_allowed || !code.contains(name), "{module} uses {name}");
        }
    }
}

#[test]
fn the_checker_and_the_solver_share_only_the_data_types() {
    for (name, allowed) in CRATES {
        // A packaged copy of this crate has the others elsewhere.
        let Ok(manifest) = std::fs::read_to_string(project().join(name).join("Cargo.toml")) else {
            continue;
        };
        let manifest: toml::Table = manifest.parse().unwrap();
        let dependencies = manifest["dependencies"].as_table().unwrap().keys();
        let own: Vec<&str> = dependencies
            .filter_map(|dependency| dependency.strip_prefix("boundsynth-"))
            .collect();
        assert_eq!(own, allowed, "{name}");
    }
}
