//! Coverability, against a search through small trees.

use crate::random::{Automaton, OUTPUTS};
use crate::support::Folder;
use boundsynth::{Coverability, Options};
use std::collections::BTreeSet;

const DEPTH: usize = 3;
type Words = BTreeSet<Vec<usize>>;

/// Whether a tree below a node in `state` has these words as paths, trying every label and every
/// way to share them.
fn has_tree(automaton: &Automaton, winning: &[bool], state: usize, words: &Words) -> bool {
    let words: Vec<&Vec<usize>> = words.iter().filter(|word| !word.is_empty()).collect();
    let child_takes = |direction: usize, share: usize| {
        let own = || {
            words
                .iter()
                .enumerate()
                .filter(|(at, _)| share >> at & 1 == direction)
                .map(|(_, word)| word)
        };
        (0..OUTPUTS.len()).any(|label| {
            let next = automaton.next[state][direction][label]
                .filter(|_| own().all(|word| word[0] == label));
            next.is_some_and(|next| {
                has_tree(
                    automaton,
                    winning,
                    next,
                    &own().map(|word| word[1..].to_vec()).collect(),
                )
            })
        })
    };
    winning[state]
        && (words.is_empty()
            || (0..1 << words.len()).any(|share| child_takes(0, share) && child_takes(1, share)))
}

fn winning_states(automaton: &Automaton) -> Vec<bool> {
    let states = automaton.next.len();
    let forces = |state: usize, into: &[bool]| {
        automaton.next[state]
            .iter()
            .all(|answers| answers.iter().flatten().any(|&next| into[next]))
    };
    (0..=states).fold(vec![true; states], |outer, _| {
        (0..=states).fold(vec![false; states], |inner, _| {
            (0..states)
                .map(|state| {
                    forces(state, &inner) || automaton.accepting[state] && forces(state, &outer)
                })
                .collect()
        })
    })
}

#[test]
fn finite_languages_are_covered_exactly_when_a_small_tree_exists() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut covered = [0; 2];
    let anything = Automaton {
        next: vec![[vec![Some(0); 3], vec![Some(0); 3]]],
        accepting: vec![true],
    };
    for round in 0..160 {
        let words: Words = (0..random.usize(2..6))
            .map(|_| {
                (0..DEPTH)
                    .map(|at| random.usize(..=at.min(2).max(round % 2)))
                    .collect()
            })
            .collect();
        let spelled: Vec<String> = words
            .iter()
            .map(|word| word.iter().map(|&label| OUTPUTS[label]).collect())
            .collect();
        let automaton = Automaton::random(&mut random, 3, 3);
        let mut options = Options::default();
        options.backend = ["auto", "cadical", "varisat"][round % 3].parse().unwrap();
        let [mut plain, mut ruled] =
            [(); 2].map(|()| Coverability::regex(&format!("a({})", spelled.join("|"))));
        (plain.branching, ruled.specification) = (Some(2), Some(automaton.specification()));
        let exists = automaton.next[0][0][0]
            .is_some_and(|root| has_tree(&automaton, &winning_states(&automaton), root, &words));
        assert_eq!(
            plain.solve(&options).unwrap().verdict().truth(),
            Some(has_tree(&anything, &[true], 0, &words)),
            "{spelled:?}"
        );
        assert_eq!(
            ruled.solve(&options).unwrap().verdict().truth(),
            Some(exists),
            "round {round}"
        );
        covered[usize::from(exists)] += 1;
    }
    assert!(covered.iter().all(|&count| count > 20));
}

#[test]
fn weights_are_least_and_exact_beyond_64_bits() {
    let folder = Folder::new();
    for backend in ["auto", "cadical"] {
        let answer = folder
            .run(&format!(
                "cover --regex 'b{{4}}[abc]{{3}}' --branching 2 --format json --backend {backend}"
            ))
            .json();
        assert_eq!(answer["certificate"]["weights"]["b4"], "5");
    }
    let huge = folder.run("cover --regex 'b{71}[a-d]{70}' --branching 2 --format json");
    assert_eq!(
        huge.json()["certificate"]["weights"]["b71"],
        (1u128 << 70).to_string()
    );
    assert!(huge.errors.contains("weights were checked"));
    folder.expect(
        "cover --regex 'b{70}[a-d]{70}' --branching 2",
        "UNCOVERABLE",
    );
}

#[test]
fn a_no_names_the_word_and_the_numbers() {
    let folder = Folder::new();
    let reason = folder
        .expect("cover --regex 'bb[a-e]' --branching 2", "UNCOVERABLE")
        .out;
    assert!(
        reason.contains("`bb`: at least 3 nodes are needed") && reason.contains("has 2"),
        "{reason}"
    );
    // The weights of this cycle grow by one in each round, far below the nodes that exist.
    assert!(
        folder
            .expect("cover --regex 'b{200}[ab]*c' --branching 2", "UNCOVERABLE")
            .out
            .contains("no number of nodes")
    );
    assert!(
        folder
            .expect("cover --regex 'a[a-e]'", "COVERABLE")
            .errors
            .contains("smallest branching that covers is 5")
    );
}

#[test]
fn a_branch_that_never_accepts_has_no_ranking() {
    let folder = Folder::new();
    folder.write(
        "fish.toml",
        "initial = 'q'\n[states]\nq = { label = 'fish', next = ['q'] }",
    );
    let ran = folder.expect(
        "cover fish.toml --spec kitchen.toml --memory 2",
        "UNCOVERABLE",
    );
    assert!(ran.out.contains("`fish` for ever"), "{}", ran.out);
    folder.expect(
        "cover menu.toml --spec kitchen.toml --root-input dinner",
        "COVERABLE",
    );
}

#[test]
fn a_refutation_outlasts_the_search_for_a_ranking_and_names_the_first_depth() {
    let folder = Folder::new();
    for allowed in [2, 5, 23] {
        // The automaton allows so many `a` in a row.
        let edges: Vec<[String; 4]> = (0..=allowed)
            .flat_map(|seen| {
                let edge = |output: &str, to: usize| {
                    [
                        format!("s{seen}"),
                        "*".into(),
                        output.into(),
                        format!("s{to}"),
                    ]
                };
                [edge("b", 0), edge("a", seen + 1)]
            })
            .collect();
        let header =
            "inputs = ['l', 'r']\noutputs = ['a', 'b']\ninitial = 's0'\naccepting = ['s0']";
        folder.write("spec.toml", format!("{header}\nedges = {edges:?}"));
        for threads in [1, 2] {
            let command =
                format!("cover --regex 'a*' --spec spec.toml --memory 1 --threads {threads}");
            let reason = folder.expect(&command, "UNCOVERABLE").out;
            assert!(reason.contains(&format!("at depth {allowed}:")), "{reason}");
        }
    }
}

#[test]
fn bursts_of_every_length_are_refuted_by_an_infinite_one() {
    let folder = Folder::new();
    folder.write(
        "bursts.toml",
        "initial = 'a'\n[states]\na = { label = '!busy', next = ['a', 'b'] }\n\
         b = { label = 'busy', next = ['a', 'b'] }",
    );
    let spec = "-f 'G F !busy' --ins i --outs busy";
    for (command, verdict) in [
        (format!("cover bursts.toml {spec}"), "UNCOVERABLE"),
        (format!("synth {spec} --cover bursts.toml"), "UNREALIZABLE"),
    ] {
        let answer = folder
            .run(&format!("{command} --certify --format json"))
            .json();
        assert_eq!(
            (&answer["verdict"], &answer["evidence"]),
            (&verdict.into(), &"lasso".into())
        );
        assert!(
            answer["reason"]
                .as_str()
                .unwrap()
                .contains("`busy` for ever")
        );
    }
}

#[test]
fn a_tree_obeys_a_specification_of_any_kind() {
    let folder = Folder::new();
    for (formula, words, verdict) in [
        ("F G o", "{!o} {!o}? {o}*", "COVERABLE"),
        ("F G o", "({!o} {o})*", "UNCOVERABLE"),
        // The branch that alternates must take the direction `i` again and again.
        ("G F i | F G o", "({!o} {o})*", "COVERABLE"),
        ("F G i | F G !i | F G o", "{o} ({!o} {o})*", "COVERABLE"),
        ("G F o <-> G F i", "{o} ({o} | {!o})*", "COVERABLE"),
        ("G(o -> Y i)", "{!o} {!o} {o}", "COVERABLE"),
        ("G(o -> Y i)", "{!o} {o}", "UNCOVERABLE"),
        ("G(o -> X i)", "{o}", "UNCOVERABLE"),
    ] {
        folder.expect(
            &format!("cover --words '{words}' -f '{formula}' --ins i --outs o --certify"),
            verdict,
        );
    }
}

#[test]
fn words_have_whole_names_as_letters() {
    let folder = Folder::new();
    let ran = folder.expect(
        "cover --words 'IDLE (IDLE | START STOP{2})*' --depth 2",
        "COVERABLE",
    );
    assert!(
        ran.errors.contains("covers is 2") && ran.out.contains("0: STOP"),
        "{}",
        ran.out
    );
    folder.expect("cover --words 'A [B C D]' --branching 2", "UNCOVERABLE");
    folder.expect(
        "cover --words '{a & b} ({a & b} | {b & a})*' --branching 1",
        "COVERABLE",
    );
    folder.refuse("cover --words 'A (B'", "words:1:3");
    folder.refuse("cover --words A --ins i", "none is given");
    folder.refuse("cover --words 'A {b'", "never closed");
    folder.refuse("cover --words 'a & b'", "goes in braces");
    folder.refuse("cover --words '{o} {p}' -f 'G F o' --ins i", "words:1:5");
}

#[test]
fn words_may_outnumber_the_directions_that_a_specification_leaves_them() {
    let folder = Folder::new();
    let words = "cover --words '{!a & !b} ({a & b} | {a & !b})' --ins i --outs a,b --certify";
    folder.expect(&format!("{words} -f 'G(a -> Y true)'"), "COVERABLE");
    let ran = folder.expect(&format!("{words} -f 'G(a -> i)'"), "UNCOVERABLE");
    assert!(
        ran.out
            .contains("in the directions that the specification leaves"),
        "{}",
        ran.out
    );
}
