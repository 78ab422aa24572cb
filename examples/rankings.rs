//! Coverability under a specification: a tree that can fail at any time, and yet recovers on every
//! branch.

use boundsynth::{
    Certificate, Coverability, Formula, Guard, Language, Options, Result, Specification,
};

fn main() -> Result<()> {
    let fails = Guard::signal("fail");
    let single_failures = Language::new("up")
        .state("up", !fails.clone(), ["up", "down"])
        .state("down", fails, ["up"]);
    let recovers = (!Formula::signal("fail")).eventually().always();

    let mut problem = Coverability::new(single_failures.into());
    problem.specification = Some(Specification::from(recovers).inputs(["coin"]));
    let answer = problem.solve(&Options::default())?;
    println!("{}", answer.verdict());

    let Some(Certificate::Ranking(ranking)) = answer.certificate() else {
        panic!("the coin can choose when to fail");
    };
    for group in &ranking.groups {
        for nodes in &group.nodes {
            println!(
                "{}, slot {}: weight {}, rank {}",
                group.state, group.slot, nodes.weight, nodes.rank
            );
        }
    }
    Ok(())
}
