//! Coverability: how many directions does a tree need to produce every word of a language?

use boundsynth::{Certificate, Coverability, Options, Result};

fn main() -> Result<()> {
    let answer = Coverability::regex("bbb[abc]{2}").solve(&Options::default())?;
    println!("{}", answer.verdict());
    let Some(Certificate::Distribution(distribution)) = answer.certificate() else {
        panic!("nine words of five letters fit into a tree");
    };
    assert_eq!(distribution.branching, 2);
    for (state, weight) in &distribution.weights {
        println!("state {state} needs {weight} of the nodes at its depth");
    }

    let tree = answer.tree().expect("a tree this small is built");
    let (mut word, mut state) = (tree.root().to_owned(), 0);
    for _ in 1..5 {
        let child = tree.step(state, &tree.directions()[0])?;
        word += &child.label;
        state = child.state;
    }
    println!("its first branch starts with {word}");
    assert!(word.starts_with("bbb"));
    Ok(())
}
