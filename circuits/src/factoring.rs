//! From sums of products to gates, by taking out again and again the divisor that saves most
//! (Rajski and Vasudevamurthy, *The testability-preserving concurrent decomposition and
//! factorization of Boolean expressions*).

use boundsynth_data::budget::{self, Work};
use rustc_hash::FxHashMap;

/// A divisor of two products has at most so many literals.
const MAX_LITERALS: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Literal {
    /// One of the caller's variables, with its value.
    Given(u32, bool),
    /// The sum at this place.
    Sum(usize),
}

/// Its literals are sorted.
pub type Product = Vec<Literal>;
pub type Sum = Vec<Product>;

/// The same sums, followed by the divisors that they now share.
pub fn factored(sums: Vec<Sum>) -> Vec<Sum> {
    let mut network = Network::default();
    sums.into_iter().for_each(|sum| network.add_sum(sum));
    while let Some(divisor) = network.best_divisor() {
        network.extract(divisor);
    }
    network.sums
}

#[derive(Default)]
struct Network {
    sums: Vec<Sum>,
    /// By divisor, the gates that go if it is a literal. A divisor is one product of two literals,
    /// or two products with no literal in common.
    savings: FxHashMap<Sum, isize>,
}

fn without(product: &[Literal], other: &[Literal]) -> Product {
    product
        .iter()
        .filter(|own| !other.contains(own))
        .copied()
        .collect()
}

fn joined(product: &[Literal], other: &[Literal]) -> Product {
    let mut both = [product, other].concat();
    both.sort_unstable();
    both
}

impl Network {
    fn add_sum(&mut self, products: Sum) {
        self.sums.push(Sum::new());
        for product in products {
            self.insert(self.sums.len() - 1, product);
        }
    }

    fn insert(&mut self, sum: usize, product: Product) {
        self.count(sum, &product, 1);
        self.sums[sum].push(product);
    }

    fn remove(&mut self, sum: usize, product: &Product) {
        self.sums[sum].retain(|own| own != product);
        self.count(sum, product, -1);
    }

    /// Adds or takes away the divisors that a product has alone, or with those of the sum.
    fn count(&mut self, sum: usize, product: &Product, sign: isize) {
        let others = &self.sums[sum];
        budget::spend(Work::nanos(20) * product.len() * (others.len() + 4 * product.len()));
        let mut tally = |divisor: Sum, gates: usize| {
            *self.savings.entry(divisor).or_default() += sign * gates as isize;
        };
        for (place, &first) in product.iter().enumerate() {
            for &second in &product[place + 1..] {
                tally(vec![vec![first, second]], 1);
            }
        }
        for other in others {
            let common = product.iter().filter(|own| other.contains(own)).count();
            let differing = product.len() + other.len() - 2 * common;
            if differing <= MAX_LITERALS && common < product.len().min(other.len()) {
                let mut divisor = vec![without(product, other), without(other, product)];
                divisor.sort_unstable();
                tally(divisor, common + differing - 1);
            }
        }
    }

    fn best_divisor(&mut self) -> Option<Sum> {
        budget::spend(Work::nanos(10) * self.savings.len());
        self.savings.retain(|_, saved| *saved > 0);
        let own_gates = |divisor: &Sum| divisor.iter().map(Vec::len).sum::<usize>() as isize - 1;
        let gains = self
            .savings
            .iter()
            .map(|(own, saved)| (saved - own_gates(own), own));
        let (_, divisor) = gains.filter(|&(gain, _)| gain > 0).max()?;
        Some(divisor.clone())
    }

    fn extract(&mut self, divisor: Sum) {
        let literal = Literal::Sum(self.sums.len());
        for sum in 0..self.sums.len() {
            let has_first = |own: &&Product| divisor[0].iter().all(|part| own.contains(part));
            let multiples = self.sums[sum].iter().filter(has_first);
            for quotient in Vec::from_iter(multiples.map(|own| without(own, &divisor[0]))) {
                let products = Vec::from_iter(divisor.iter().map(|own| joined(&quotient, own)));
                if products.iter().all(|own| self.sums[sum].contains(own)) {
                    products.iter().for_each(|own| self.remove(sum, own));
                    self.insert(sum, joined(&quotient, &[literal]));
                }
            }
        }
        self.add_sum(divisor);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn holds(sums: &[Sum], sum: usize, values: u32) -> bool {
        let is_true = |literal: &Literal| match *literal {
            Literal::Given(var, value) => (values >> var & 1 == 1) == value,
            Literal::Sum(own) => holds(sums, own, values),
        };
        sums[sum].iter().any(|product| product.iter().all(is_true))
    }

    #[test]
    fn factored_sums_are_the_same_functions_with_fewer_gates() {
        let mut random = fastrand::Rng::with_seed(1);
        let gates = |sums: &[Sum]| sums.iter().flatten().map(Vec::len).sum::<usize>() - sums.len();
        for _ in 0..100 {
            let mut product = |_| {
                let literal =
                    |var| (random.u8(..3) > 0).then(|| Literal::Given(var, random.bool()));
                Product::from_iter((0..6).filter_map(literal))
            };
            let mut sum = |_| {
                let products = std::collections::BTreeSet::from_iter((0..10).map(&mut product));
                Sum::from_iter(products)
            };
            let sums = Vec::from_iter((0..3).map(&mut sum));
            let shared = factored(sums.clone());
            assert!(gates(&shared) < gates(&sums));
            for (sum, values) in (0..3).flat_map(|sum| (0..64).map(move |own| (sum, own))) {
                assert_eq!(holds(&shared, sum, values), holds(&sums, sum, values));
            }
        }
    }
}
