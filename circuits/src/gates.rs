//! From the functions of a circuit to its gates.

use crate::factoring::{self, Literal, Sum};
use crate::functions::LatchFunction;
use boundsynth_data::bdd::{Region, Space};
use boundsynth_data::circuit::{Builder, Circuit, Wire};
use boundsynth_data::{Bdd, Var, tuning};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// The functions of a circuit, over variables of one space. An output may read earlier ones.
pub struct Functions<'a> {
    pub inputs: &'a [Var],
    pub output_vars: &'a [Var],
    pub outputs: Vec<Region>,
    pub latches: Vec<LatchFunction>,
}

/// A circuit in the making, with the wire of each variable that has one.
struct Wiring {
    builder: Builder,
    wires: FxHashMap<Var, Wire>,
}

impl Functions<'_> {
    /// Those of the outputs, and then those of the latches.
    fn roots(&self) -> Vec<Region> {
        let next = self.latches.iter().map(|latch| &latch.next);
        self.outputs.iter().chain(next).cloned().collect()
    }

    /// `gates` makes the wires of the roots at some places.
    fn wired(&self, mut gates: impl FnMut(&mut Wiring, Range<usize>) -> Vec<Wire>) -> Circuit {
        let builder = Builder::new(self.inputs.len(), self.latches.len());
        let inputs =
            (self.inputs.iter().enumerate()).map(|(input, &var)| (var, builder.input(input)));
        // A latch that starts true is stored negated.
        let latches = (self.latches.iter().enumerate())
            .map(|(number, latch)| (latch.var, builder.latch(number).negated_if(latch.initial)));
        let wires = inputs.chain(latches).collect();
        let mut wiring = Wiring { builder, wires };
        let mut outputs = Vec::new();
        for (place, &var) in self.output_vars.iter().enumerate() {
            outputs.extend(gates(&mut wiring, place..place + 1));
            wiring.wires.insert(var, outputs[place]);
        }
        let next = gates(
            &mut wiring,
            outputs.len()..outputs.len() + self.latches.len(),
        );
        let next =
            (next.into_iter().zip(&self.latches)).map(|(wire, own)| wire.negated_if(own.initial));
        wiring.builder.finish(outputs, next.collect())
    }

    /// One multiplexer for each node. With `reorder`, the functions first get an order of their
    /// own.
    pub fn circuit(&self, space: &Space, reorder: bool) -> Circuit {
        let (mut roots, mut space) = (self.roots(), space.clone());
        if let Some(diagram) = reorder
            .then(|| space.diagram(&roots))
            .filter(|diagram| diagram.nodes.len() < tuning::reordered_nodes())
        {
            space = Space::new(space.order());
            roots = space.import_diagram(&diagram);
            space.reorder();
        }
        self.wired(|Wiring { builder, wires }, places| {
            builder.diagram(&space.diagram(&roots[places]), |var| wires[&var])
        })
    }

    /// A factored sum of products for each function, which is right on the `edges`. That uses their
    /// freedom better than a BDD does, and shares more. It is `None` if a sum would be too long.
    pub fn factored_circuit(&self, space: &Space, edges: &Region) -> Option<Circuit> {
        let covers = self
            .roots()
            .into_iter()
            .map(|root| shorter_cover(space, &root, edges));
        let (sums, negated): (Vec<Sum>, Vec<bool>) = covers.collect::<Option<_>>()?;
        let sums = factoring::factored(sums);
        let mut built = vec![None; sums.len()];
        Some(self.wired(|wiring, places| {
            let wire = |place| {
                wiring
                    .sum(&sums, place, &mut built)
                    .negated_if(negated[place])
            };
            places.map(wire).collect()
        }))
    }
}

/// A sum for the function or, if it says so, for its complement. It reads no further variable.
fn shorter_cover(space: &Space, function: &Region, care: &Region) -> Option<(Sum, bool)> {
    let support = function.support();
    let (read, unread): (Vec<Var>, _) = space
        .order()
        .into_iter()
        .partition(|var| support.contains(var));
    let care = care.exists(&space.of_vars(unread));
    let places = FxHashMap::from_iter(read.iter().copied().zip(0..));
    let [on, off] = [care.and(function), care.without(function)]
        .map(|region| region.substitute(&|var| Bdd::var(places[&var])));
    let covers = [(on, off, false), (off, on, true)].map(|(within, outside, is_negated)| {
        let product = |cube: Vec<(Var, bool)>| {
            let literal = |(place, value)| Literal::Given(read[place as usize], value);
            let mut literals = Vec::from_iter(cube.into_iter().map(literal));
            literals.sort_unstable();
            literals
        };
        let cubes = within.cover(!outside, tuning::factored_products())?;
        Some((Sum::from_iter(cubes.into_iter().map(product)), is_negated))
    });
    let literals = |(sum, _): &(Sum, bool)| sum.iter().map(Vec::len).sum::<usize>();
    covers.into_iter().flatten().min_by_key(literals)
}

impl Wiring {
    fn sum(&mut self, sums: &[Sum], place: usize, built: &mut [Option<Wire>]) -> Wire {
        if let Some(wire) = built[place] {
            return wire;
        }
        let mut any = Wire::FALSE;
        for product in &sums[place] {
            let mut all = !Wire::FALSE;
            for literal in product {
                let wire = match *literal {
                    Literal::Given(var, value) => self.wires[&var].negated_if(!value),
                    Literal::Sum(divisor) => self.sum(sums, divisor, built),
                };
                all = self.builder.and(all, wire);
            }
            any = self.builder.or(any, all);
        }
        *built[place].insert(any)
    }
}
