//! Bounded players: no small system predicts every environment, but each one of one state has its own.

use boundsynth::{Options, Result, Semantics, Specification, Synthesis, Verdict};

fn main() -> Result<()> {
    let options = Options::default();
    let prediction = Specification::formula("G(guess <-> X coin)").inputs(["coin"]);
    let mut problem = Synthesis::new(prediction.semantics(Semantics::Moore));
    problem.sys_states = Some(2);
    problem.env_states = Some(1);
    problem.state_labelled = true;

    let strong = problem.solve(&options)?;
    println!("one system for all environments: {}", strong.verdict());
    assert_eq!(strong.verdict(), Verdict::Unrealizable);
    for environment in strong.environments()? {
        println!(
            "some lose to an environment that sets {:?}",
            environment.start().step(&[])?
        );
    }

    problem.weak = true;
    let weak = problem.solve(&options)?;
    println!("a system for each environment: {}", weak.verdict());
    assert_eq!(weak.verdict(), Verdict::Realizable);
    Ok(())
}
