//! Checks DRAT and LRAT proofs with unit propagation alone, apart from any solver.

use std::collections::{HashMap, HashSet};

fn clauses(text: &str) -> Vec<Vec<i32>> {
    let lines = text
        .lines()
        .filter(|line| !line.starts_with(['c', 'p', 'd']));
    lines
        .map(|line| {
            line.split_whitespace()
                .map(|word| word.parse().unwrap())
                .filter(|&literal| literal != 0)
                .collect()
        })
        .collect()
}

/// Whether assuming the lemma false leads to a conflict.
fn follows(known: &[Vec<i32>], lemma: &[i32]) -> bool {
    let mut holding: HashSet<i32> = lemma.iter().map(|literal| -literal).collect();
    loop {
        let before = holding.len();
        for clause in known {
            match clause
                .iter()
                .filter(|&literal| !holding.contains(&-literal))
                .collect::<Vec<_>>()[..]
            {
                [] => return true,
                [&unit] => _ = holding.insert(unit),
                _ => {}
            }
        }
        if holding.len() == before {
            return false;
        }
    }
}

fn refutes(formula: &str, proof: &str) -> bool {
    let mut known = clauses(formula);
    clauses(proof)
        .into_iter()
        .chain([Vec::new()])
        .all(|lemma| follows(&known, &lemma).then(|| known.push(lemma)).is_some())
}

/// Each lemma must follow from the clauses that it names, and those must still be there.
fn refutes_by_hints(formula: &str, proof: &str) -> bool {
    let mut known: HashMap<i32, Vec<i32>> = (1..).zip(clauses(formula)).collect();
    let mut last = known.len() as i32;
    for line in proof.lines() {
        let numbers = Vec::from_iter(line.split(' ').filter_map(|word| word.parse::<i32>().ok()));
        let mut parts = numbers[1..].split(|&number| number == 0);
        let lemma = parts.next().unwrap();
        if line.contains('d') {
            known.retain(|number, _| !lemma.contains(number));
            continue;
        }
        let hints = parts
            .next()
            .unwrap()
            .iter()
            .map(|hint| known.get(hint).cloned());
        if numbers[0] <= last
            || !hints
                .collect::<Option<Vec<_>>>()
                .is_some_and(|hints| follows(&hints, lemma))
        {
            return false;
        }
        last = numbers[0];
        known.insert(last, lemma.to_vec());
    }
    known.get(&last).is_some_and(Vec::is_empty)
}

#[test]
fn a_proof_refutes_the_exported_formula_and_no_other() {
    let folder = super::folder();
    let refuted = [
        ("synth arbiter.tlsf -p n=3 --sys-states 2", "UNREALIZABLE"),
        super::PROBLEMS[4],
        super::PROBLEMS[6],
        super::PROBLEMS[10],
    ];
    let satisfiable = folder
        .run("encode synth arbiter.tlsf -p n=3 --sys-states 3")
        .out;
    for (problem, verdict) in refuted {
        folder.expect(&format!("{problem} --proof proof.drat"), verdict);
        assert!(
            refutes(
                &folder.run(&format!("encode {problem}")).out,
                &folder.read("proof.drat")
            ),
            "{problem}"
        );
        assert!(!refutes(&satisfiable, &folder.read("proof.drat")));
        folder.expect(&format!("{problem} --proof proof.lrat.gz"), verdict);
        let proof = folder.shell("zcat proof.lrat.gz").out;
        assert!(
            refutes_by_hints(&folder.run(&format!("encode {problem}")).out, &proof),
            "{problem}"
        );
        assert!(!refutes_by_hints(&satisfiable, &proof));
    }
}
