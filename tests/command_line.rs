//! The command line needs only what the library makes public: here its source is compiled outside
//! the crate.

use boundsynth::*;

#[path = "../src/cli/mod.rs"]
pub mod cli;

#[test]
fn it_reaches_no_hidden_module_but_batches_and_plumbing() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("src/cli");
    let path = regex_lite::Regex::new(r"crate::\{?([a-z_]+)").unwrap();
    let mut reached = std::collections::BTreeSet::new();
    for file in folder.read_dir().unwrap() {
        let code = std::fs::read_to_string(file.unwrap().path()).unwrap();
        reached.extend(path.captures_iter(&code).map(|found| found[1].to_owned()));
    }
    // The second is a public function.
    assert_eq!(Vec::from_iter(reached), ["batch", "decode", "plumbing"]);
}
