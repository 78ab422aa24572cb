//! `--near`.

use crate::support::Folder;
use serde_json::json;

#[test]
fn one_edge_is_changed_as_little_as_it_can_be_and_is_shown() {
    let folder = Folder::new();
    let answer = folder.answer(
        "synth well.tlsf --near well-old.dot -o - -o new.svg -o new.dot",
        "REALIZABLE",
    );
    let change = json!({"state": "filling", "reads": "low & !water", "edges": 1, "writes": "!pump & alarm", "next": "filling",
        "old_writes": "pump & !alarm", "old_next": "filling"});
    assert_eq!(
        (&answer["changes"], &answer["stats"]["changes"]),
        (&json!([change]), &json!(1))
    );
    assert_eq!(
        folder
            .read("new.svg")
            .matches("class=\"link changed\"")
            .count(),
        1
    );
    assert_eq!(folder.read("new.dot").matches("style=bold").count(), 1);
    folder.expect(
        "check well.tlsf --machine new.dot --near well-old.dot",
        "HOLDS",
    );
    assert!(
        folder
            .expect("synth well.tlsf --near new.dot", "REALIZABLE")
            .out
            .contains("no edge is changed")
    );
    folder.expect("synth well.tlsf -o far.hoa", "REALIZABLE");
    assert!(
        folder
            .expect(
                "check well.tlsf --machine far.hoa --near well-old.dot",
                "VIOLATED"
            )
            .out
            .contains("but 1 would do")
    );
}

#[test]
fn each_letter_counts_and_so_does_each_edge_of_a_new_state() {
    let folder = Folder::new();
    folder.write(
        "old.toml",
        "initial = 'only'\nedges = [['only', 'true', '!g', 'only']]",
    );
    let stats = |flags: &str| {
        let answer = folder.answer(
            &format!("synth {flags} --ins a,b,c --outs g --near old.toml"),
            "REALIZABLE",
        );
        assert_eq!(answer["machine"]["initial"], "only");
        [&answer["stats"]["changes"], &answer["stats"]["states"]]
            .map(|count| count.as_u64().unwrap())
    };
    assert_eq!(stats("-f 'G(a -> g)'"), [4, 1]);
    assert_eq!(stats("-f 'G(X g <-> a & b)'"), [2 + 8, 2]);
    assert_eq!(stats("-f true --can 'F g'"), [1, 1]);
    folder.write(
        "partial.toml",
        "initial = 'first'\nedges = [['first', 'c', 'g', 'first']]",
    );
    assert_eq!(stats("-f 'G(a -> g)' --partial partial.toml"), [6, 1]);
    folder.expect(
        "synth -f 'G(X g <-> a)' --ins a --near old.toml --sys-states 1",
        "UNREALIZABLE",
    );
    folder.refuse(
        "synth well.tlsf --near well-old.dot --sys-states 2",
        "keeps the 3 states",
    );
    folder.refuse(
        "synth well.tlsf --near well-old.dot --minimize",
        "fewest changes",
    );
    folder.refuse(
        "encode synth well.tlsf --near well-old.dot --sys-states 3",
        "one call for each number",
    );
}
