//! P-realizability: an arbiter that stays quiet while nobody asks, completed with the fewest states.

use boundsynth::{Formula, Guard, Options, PartialMachine, Result, Specification, Synthesis};

fn main() -> Result<()> {
    let [r1, r2, g1, g2] = ["r1", "r2", "g1", "g2"].map(Formula::signal);
    let arbiter = r1.implies(g1.clone().eventually()).always()
        & r2.implies(g2.clone().eventually()).always()
        & (!(g1 & g2)).always();
    let none_of = |names: [&str; 2]| Guard::values(names.map(|name| (name, false)));
    let quiet = PartialMachine::new("idle").edge(
        "idle",
        none_of(["r1", "r2"]),
        none_of(["g1", "g2"]),
        "idle",
    );

    let mut problem = Synthesis::new(Specification::from(arbiter).inputs(["r1", "r2"]));
    problem.partial = Some(quiet.into());
    problem.minimize = true;
    let answer = problem.solve(&Options::default())?;
    println!("{}", answer.verdict());

    let machine = answer
        .machine()?
        .expect("the partial machine can be completed");
    let names = machine.states();
    for edge in machine.edges() {
        println!(
            "{} -- {} / {:?} --> {}",
            names[edge.from], edge.guard, edge.writes, names[edge.to]
        );
    }
    assert!(machine.step(0, &[])?.writes.is_empty());
    Ok(())
}
