//! Systems of several processes, each of which sees only its own client and its neighbours.

use super::instances::{Instances, list, numbered, realizable};

struct Architecture {
    inputs: Vec<String>,
    outputs: Vec<String>,
    assumptions: Vec<String>,
    guarantees: Vec<String>,
    processes: Vec<String>,
}

impl Architecture {
    /// Each bound comes with whether it is enough.
    fn pose(self, out: &mut Instances, bounds: &[(usize, bool)]) {
        let [inputs, outputs, assumptions, guarantees] =
            [self.inputs, self.outputs, self.assumptions, self.guarantees].map(|own| list(&own));
        let file = out.file(".json", format!(
            "{{\n  \"semantics\": \"mealy\",\n  \"inputs\": {inputs},\n  \"outputs\": {outputs},\n  \"assumptions\": {assumptions},\n  \"guarantees\": {guarantees}\n}}\n"
        ));
        let flags = String::from_iter(
            self.processes
                .iter()
                .map(|own| format!(" --process '{own}'")),
        );
        for &(states, is_enough) in bounds {
            out.problem(
                realizable(is_enough),
                format!("synth {file}{flags} --sys-states {states}"),
            );
        }
    }
}

/// Each process serves one client, and has a wire to the next. Two states say whether it has the
/// token. With one, the only memory is the wire from the last to the first, so at most two clients
/// get a turn while all ask.
pub fn token_ring(out: &mut Instances, size: usize) {
    let served = (0..size).flat_map(|own| {
        [
            format!("G(g{own} -> r{own})"),
            format!("G(r{own} -> F(g{own} | !r{own}))"),
        ]
    });
    let exclusive =
        (0..size).flat_map(|own| (0..own).map(move |other| format!("G!(g{other} & g{own})")));
    let process = |own: usize| {
        format!(
            "p{own}: r{own}, t{} -> g{own}, t{own}",
            (own + size - 1) % size
        )
    };
    let architecture = Architecture {
        inputs: numbered("r", size),
        outputs: numbered("g", size),
        assumptions: Vec::new(),
        guarantees: served.chain(exclusive).collect(),
        processes: (0..size).map(process).collect(),
    };
    architecture.pose(out, &[(2, true), (1, false)]);
}

/// Neighbours never eat together, and a meal lasts as long as the hunger. If each meal ends, none
/// starves. Each has a wire to either neighbour. Two states are enough to pass one token around the
/// table, and to keep it during a meal.
pub fn philosophers(out: &mut Instances, size: usize) {
    let (left, right) = (
        |own: usize| (own + size - 1) % size,
        |own: usize| (own + 1) % size,
    );
    let rules = |own: usize| {
        [
            format!("G!(eat{own} & eat{})", right(own)),
            format!("G(eat{own} -> hungry{own})"),
            format!("G(eat{own} & X hungry{own} -> X eat{own})"),
        ]
    };
    let for_all = |rule: fn(usize) -> String| Vec::from_iter((0..size).map(rule)).join(" & ");
    let meals_end = for_all(|own| format!("G F!(eat{own} & hungry{own})"));
    let none_starves = for_all(|own| format!("G F(eat{own} | !hungry{own})"));
    let process = |own: usize| {
        format!(
            "p{own}: hungry{own}, right{}, left{} -> eat{own}, right{own}, left{own}",
            left(own),
            right(own)
        )
    };
    let architecture = Architecture {
        inputs: numbered("hungry", size),
        outputs: numbered("eat", size),
        assumptions: Vec::new(),
        guarantees: (0..size)
            .flat_map(rules)
            .chain([format!("{meals_end} -> {none_starves}")])
            .collect(),
        processes: (0..size).map(process).collect(),
    };
    architecture.pose(out, &[(2, true)]);
}

/// A sender is offered one bit after another, and each must be delivered once before it is taken.
/// The wires there and back are processes whose outputs the specification dictates, and each loses
/// at most `size` frames in a row. Two states are enough for the alternating bit protocol
/// (Bartlett, Scantlebury and Wilkinson). With one, a delivery whose reply is lost leaves no trace,
/// and is repeated.
pub fn lossy_wire(out: &mut Instances, size: usize) {
    let names = |names: &[&str]| Vec::from_iter(names.iter().map(|&name| name.to_owned()));
    let architecture = Architecture {
        inputs: names(&["data", "lost", "dropped"]),
        outputs: names(&[
            "frame", "tag", "arrived", "payload", "mark", "deliver", "value", "reply", "heard",
            "echo", "take",
        ]),
        assumptions: vec![
            "G(!take -> (data <-> X data))".into(),
            format!("G F[0:{size}] !lost"),
            format!("G F[0:{size}] !dropped"),
        ],
        guarantees: names(&[
            "G((arrived <-> !lost) & (payload <-> frame & !lost) & (mark <-> tag & !lost))",
            "G((heard <-> !dropped) & (echo <-> reply & !dropped))",
            "G(deliver -> (value <-> data))",
            "G F take",
            "!take W deliver",
            "G(take -> X(!take W deliver))",
            "G(deliver & !take -> X(!deliver W (take & !deliver)))",
        ]),
        processes: names(&[
            "sender: data, heard, echo -> frame, tag, take",
            "there: frame, tag, lost -> arrived, payload, mark",
            "receiver: arrived, payload, mark -> deliver, value, reply",
            "back: reply, dropped -> heard, echo",
        ]),
    };
    architecture.pose(out, &[(2, true), (1, false)]);
}
