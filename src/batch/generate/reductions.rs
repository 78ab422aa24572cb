//! Arbiters, and the reductions of the bounded synthesis paper.

use super::{Instances, automaton, list, machine, numbered, realizable};
use crate::Verdict;

pub fn arbiter_spec(clients: usize) -> String {
    let served = (0..clients).map(|client| format!("G(r{client} -> F g{client})"));
    let exclusive = (0..clients).flat_map(|first| (0..first).map(move |second| format!("G!(g{second} & g{first})")));
    let [inputs, outputs, guarantees] =
        [numbered("r", clients), numbered("g", clients), served.chain(exclusive).collect()].map(|names| list(&names));
    format!(
        "{{\n  \"semantics\": \"mealy\",\n  \"inputs\": {inputs},\n  \"outputs\": {outputs},\n  \"guarantees\": {guarantees}\n}}\n"
    )
}

/// While all clients ask all the time, only the state can tell whose turn it is.
pub fn arbiter(out: &mut Instances, clients: usize) {
    let file = out.file(".json", arbiter_spec(clients));
    [clients, clients - 1]
        .into_iter()
        .for_each(|states| out.problem(realizable(states == clients), format!("synth {file} --sys-states {states}")));
}

pub fn bounded_arbiter(out: &mut Instances, states: usize) {
    let file = out.file(".json", arbiter_spec(3));
    out.problem(realizable(states >= 3), format!("synth {file} --sys-states {states} --env-states {states}"));
}

/// The environment names an edge, and the system must go on with one of its ends. Every edge touches one of `size`
/// vertices, and `size` edges are disjoint.
pub fn vertex_cover(out: &mut Instances, size: usize) {
    let mut vertices = numbered("v", 2 * size);
    out.random.shuffle(&mut vertices);
    let mut ends: Vec<[usize; 2]> = (0..size).map(|vertex| [vertex, vertex + size]).collect();
    ends.extend((0..2 * size).map(|_| [out.random.usize(..size), out.random.usize(..2 * size)]));
    let (names, states, mut edges) = (numbered("e", ends.len()), numbered("s", ends.len() + 1), Vec::new());
    for (next, name) in names.iter().enumerate() {
        let answers =
            ends.iter().enumerate().flat_map(|(edge, ends)| ends.map(|end| (edge + 1, vertices[end].clone())));
        edges.extend(
            answers
                .chain([(0, "*".into())])
                .map(|(state, answer)| [states[state].clone(), name.clone(), answer, states[next + 1].clone()]),
        );
    }
    vertices.sort();
    let file = out.file(".toml", automaton(&names, &vertices, &states, &edges));
    [size, size - 1].into_iter().for_each(|bound| {
        out.problem(realizable(bound == size), format!("synth {file} --semantics moore --sys-states {bound}"))
    });
}

/// The environment wins by walking along edges through all vertices again and again; with one state for each vertex
/// that is a Hamiltonian cycle. One graph has a planted cycle; in the other, vertex 0 is the only way between two halves.
pub fn hamiltonian_cycle(out: &mut Instances, size: usize) {
    let bits = numbered("v", size.next_power_of_two().ilog2() as usize);
    let mut order: Vec<usize> = (0..size).collect();
    out.random.shuffle(&mut order);
    let at = |vertex: usize| {
        let literals = bits
            .iter()
            .enumerate()
            .map(|(bit, name)| format!("{}{name}", if order[vertex] >> bit & 1 == 1 { "" } else { "!" }));
        format!("({})", literals.collect::<Vec<_>>().join(" & "))
    };
    let idle = out.file("-machine.toml", machine(&[["s0", "true", "true", "s0"].map(String::from)]));
    for planted in [true, false] {
        let half = |vertex: usize| planted || vertex <= size / 2;
        let mut rules = vec![at(0)];
        for vertex in 0..size {
            let mut next = vec![if vertex == size / 2 && !planted { 0 } else { (vertex + 1) % size }];
            next.extend(
                [out.random.usize(..size), out.random.usize(..size)]
                    .into_iter()
                    .filter(|&other| vertex == 0 || half(other) == half(vertex)),
            );
            next.extend((vertex == 0).then_some(size / 2 + 1));
            rules.push(format!(
                "G({0} -> X({1})) & G F {0}",
                at(vertex),
                next.into_iter().map(at).collect::<Vec<_>>().join(" | ")
            ));
        }
        let file = out.file(if planted { "-cycle.ltl" } else { "-cut.ltl" }, format!("!({})\n", rules.join("\n& ")));
        let verdict = if planted { Verdict::Violated } else { Verdict::Holds };
        out.problem(verdict, format!("check {file} --ins {} --machine {idle} --env-states {size}", bits.join(",")));
    }
}

/// For each variable, the value that a term needs, if any; the existential variables come first.
type Term = Vec<Option<bool>>;

fn is_true(terms: &[Term], size: usize) -> bool {
    let holds = |values: usize| {
        terms.iter().any(|term| {
            term.iter().enumerate().all(|(at, needed)| needed.is_none_or(|needed| needed == (values >> at & 1 == 1)))
        })
    };
    (0..1 << size).any(|ours| (0..1 << size).all(|theirs| holds(theirs << size | ours)))
}

/// First each player shows every letter that it will need, which uses up its states and fixes its values. Then the
/// terms are tried in turn. Whoever leaves this script loses.
fn script(terms: &[Term], size: usize) -> String {
    let values = |letter: char, at: usize| vec![format!("not_{letter}{at}"), format!("{letter}{at}")];
    let marks = |letter: char| {
        (1..=size).flat_map(move |term| [vec![format!("{letter}{term}")], vec![format!("{letter}{term}'")]])
    };
    let [ours, theirs] = [('x', 'c'), ('y', 'd')]
        .map(|(variable, mark)| (0..size).map(|at| values(variable, at)).chain(marks(mark)).collect::<Vec<_>>());
    let (inputs, outputs) =
        ([theirs.concat(), vec!["d0".into()]].concat(), [ours.concat(), vec!["c0".into()]].concat());
    let mut edges = vec![["won", "*", "*", "won"].map(String::from)];
    // `next` gets the value of the variable that the step shows.
    let mut step = |state: String, ours: &[String], theirs: &[String], next: &dyn Fn(bool) -> String| {
        for ((own, output), input) in
            ours.iter().enumerate().flat_map(|output| inputs.iter().map(move |input| (output, input)))
        {
            let target = theirs
                .iter()
                .position(|expected| expected == input)
                .map_or("won".into(), |other| next(own + other == 1));
            edges.push([state.clone(), input.clone(), output.clone(), target]);
        }
    };
    let opening = ours
        .iter()
        .map(|letters| (letters.clone(), vec!["d0".into()]))
        .chain(theirs.iter().map(|letters| (vec!["c0".into()], letters.clone())));
    for (at, (ours, theirs)) in opening.enumerate() {
        step(format!("s{at}"), &ours, &theirs, &|_| {
            if at + 1 == 6 * size { "t1.0".into() } else { format!("s{}", at + 1) }
        });
    }
    for (term, number) in terms.iter().zip(1..) {
        for (at, needed) in term.iter().enumerate() {
            let (ours, theirs) = if at < size {
                (values('x', at), vec![format!("d{number}")])
            } else {
                (vec![format!("c{number}")], values('y', at - size))
            };
            let onward = if at + 1 == 2 * size { "won".into() } else { format!("t{number}.{}", at + 1) };
            step(format!("t{number}.{at}"), &ours, &theirs, &|value| {
                if *needed == Some(!value) { format!("failed{number}") } else { onward.clone() }
            });
        }
        step(format!("failed{number}"), &[format!("c{number}'")], &[format!("d{number}'")], &|_| {
            format!("t{}.0", number + 1)
        });
    }
    automaton(&inputs, &outputs, &["won"], &edges)
}

pub fn exists_forall(out: &mut Instances, size: usize) {
    for truth in [true, false] {
        let mut draw = || -> Vec<Term> {
            (0..size)
                .map(|_| (0..2 * size).map(|_| (out.random.usize(..size + 2) < 2).then(|| out.random.bool())).collect())
                .collect()
        };
        let interesting =
            |terms: &Vec<Term>| size == 1 || terms.iter().all(|term| term[size..].iter().any(Option::is_some));
        let mut terms = draw();
        while is_true(&terms, size) != truth || !interesting(&terms) {
            terms = draw();
        }
        let (file, states) = (out.file(&format!("-{truth}.toml"), script(&terms, size)), 3 * size + 1);
        out.problem(
            realizable(truth),
            format!("synth {file} --semantics moore --state-labelled --sys-states {states} --env-states {states}"),
        );
    }
}

/// An environment of one state is constant: a system made for it knows the future, but one for all must guess.
pub fn prediction(out: &mut Instances, steps: usize) {
    let command = format!(
        "synth -f 'G(q <-> X[{steps}] p)' --ins p --semantics moore --state-labelled --sys-states {steps} --env-states 1"
    );
    out.problem(Verdict::Realizable, format!("{command} --weak"));
    out.problem(Verdict::Unrealizable, command);
}
