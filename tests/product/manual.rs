//! The commands that the manual shows give what it shows.

use crate::support::{Folder, project};

/// Whether it prints these lines, and each of its parts ends with a verdict's status. A shell gives
/// only the status of the last part, so the others are looked at before each next one.
fn succeeds(folder: &Folder, command: &str, shown: &str) -> bool {
    let inspect = "for status in ${PIPESTATUS[@]}; do ((status < 2)) || exit 9; done";
    folder.write(
        ".command",
        format!("trap '{inspect}' DEBUG\n{command}\ntrue\n"),
    );
    let ran = folder.shell("exec bash .command");
    let printed = ran.out + &ran.errors;
    println!("$ {command}\n{printed}");
    ran.status == 0
        && shown
            .lines()
            .all(|line| printed.lines().any(|own| own == line))
}

/// In a `console` block, each `$` line is run among the examples, and each line after it must be in
/// its output.
#[test]
fn the_manuals_commands_print_what_it_says() {
    let pages = project("docs")
        .read_dir()
        .unwrap()
        .flatten()
        .map(|entry| entry.path())
        .filter(|path| path.is_file());
    let mut commands = 0;
    for page in pages.chain([project("README.md")]) {
        let folder = Folder::new();
        let text = std::fs::read_to_string(&page).unwrap();
        let blocks = text
            .split("```console")
            .skip(1)
            .filter_map(|block| block.split("```").next());
        for session in blocks.flat_map(|block| block.split("\n$ ").skip(1)) {
            let (command, shown) = session.split_once('\n').unwrap_or((session, ""));
            assert!(
                succeeds(&folder, command, shown),
                "{}: {command}",
                page.display()
            );
            commands += 1;
        }
    }
    assert!(commands > 10);
}

#[test]
fn a_command_that_dies_by_a_signal_does_not_pass() {
    let folder = Folder::new();
    for command in [
        "kill -KILL $$",
        "sh -c 'kill -SEGV $$' | cat",
        "sh -c 'kill -ABRT $$'; true",
        "sh -c 'kill -KILL $$' || true",
    ] {
        assert!(!succeeds(&folder, command, ""), "{command}");
    }
    assert!(succeeds(&folder, "echo a; false", "a"));
}

#[test]
fn each_command_has_an_example_and_a_man_page() {
    let folder = Folder::new();
    folder.run("manual share");
    for command in [
        "synth", "learn", "cover", "check", "explain", "run", "encode", "decode", "convert",
        "batch", "report", "export", "generate", "backends", "manual",
    ] {
        assert!(
            folder
                .run(&format!("{command} --help"))
                .out
                .contains("Example:"),
            "{command}"
        );
        assert!(
            folder
                .path(&format!("share/man/man1/boundsynth-{command}.1"))
                .exists(),
            "{command}"
        );
    }
}

#[test]
fn the_files_and_tests_that_the_manual_names_exist() {
    // A packaged copy of this crate has the inner crates elsewhere.
    let folders = [
        "src",
        "tests",
        "data",
        "checker",
        "automata",
        "circuits",
        "covers",
        "games",
        "learning",
        "encodings",
    ]
    .map(|folder| format!("{folder}/"));
    let present: Vec<&String> = folders
        .iter()
        .filter(|folder| project(folder).is_dir())
        .collect();
    let test_files = ["tests/product", "tests/outside"]
        .into_iter()
        .flat_map(|folder| project(folder).read_dir().unwrap());
    let tests: String = test_files
        .map(|file| std::fs::read_to_string(file.unwrap().path()).unwrap())
        .collect();
    let (mut named_files, mut named_tests) = (0, 0);
    for page in ["CONTRIBUTING.md", "docs/architecture.md", "docs/papers.md"] {
        let text = std::fs::read_to_string(project(page)).unwrap();
        for name in text.split('`') {
            if present.iter().any(|folder| name.starts_with(*folder)) {
                assert!(project(name).exists(), "{page}: {name}");
                named_files += 1;
            } else if name.matches('_').count() > 3 && !name.contains([' ', '/']) {
                assert!(tests.contains(&format!("fn {name}(")), "{page}: {name}");
                named_tests += 1;
            }
        }
    }
    assert!(named_files > 20 && named_tests > 10);
}

#[test]
fn each_link_of_the_manual_leads_to_a_file_and_its_heading() {
    let link = regex_lite::Regex::new(r"\]\(([^)#: ]*)(?:#([^)]*))?\)").unwrap();
    let folders = ["", "docs", "docs/methods"].map(|folder| project(folder).read_dir().unwrap());
    let files = folders
        .into_iter()
        .flatten()
        .map(|entry| entry.unwrap().path());
    let mut anchors = 0;
    for page in files.filter(|file| file.extension().is_some_and(|extension| extension == "md")) {
        for found in link.captures_iter(&std::fs::read_to_string(&page).unwrap()) {
            let target = match &found[1] {
                "" => page.clone(),
                // A packaged copy of this crate has no bindings.
                path if path.contains("python/") => continue,
                path => page.with_file_name(path),
            };
            assert!(target.exists(), "{}: {}", page.display(), &found[0]);
            if let Some(anchor) = found.get(2) {
                let text = std::fs::read_to_string(target).unwrap().to_lowercase();
                let is_heading = |line: &str| {
                    line.trim_start_matches(['#', ' '])
                        .replace(' ', "-")
                        .replace(['"', ',', '\''], "")
                        == anchor.as_str()
                };
                assert!(
                    text.lines().any(is_heading),
                    "{}: {}",
                    page.display(),
                    &found[0]
                );
                anchors += 1;
            }
        }
    }
    assert!(anchors > 20);
}

#[test]
fn the_examples_for_contributors_are_the_code_as_it_is() {
    let words = |path: &str| {
        std::fs::read_to_string(project(path))
            .map(|text| String::from_iter(text.split_whitespace()))
    };
    let files = [
        "src/search/engines/constant_signals.rs",
        "src/search/engines/list.rs",
        "encodings/src/weight_distribution.rs",
    ];
    let page = words("CONTRIBUTING.md").unwrap();
    let examples = Vec::from_iter(page.split("```rust").skip(1));
    assert_eq!(examples.len(), files.len());
    for (example, file) in examples.into_iter().zip(files) {
        let Ok(code) = words(file) else { continue };
        for part in example.split("```").next().unwrap().split('…') {
            assert!(code.contains(part), "{file}: {part}");
        }
    }
}
