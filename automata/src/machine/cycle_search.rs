//! Couvreur's search for a cycle with a marked edge. It stops at the first, and costs only what it visits.

const UNSEEN: u32 = 0;
const DONE: u32 = u32::MAX;

/// Holds the memory for many searches in graphs of one size.
#[derive(Default)]
pub struct CycleSearch {
    /// For each node in an unfinished component, when it was first seen.
    index: Vec<u32>,
    seen: Vec<usize>,
}

impl CycleSearch {
    pub fn new(size: usize) -> Self {
        CycleSearch { index: vec![UNSEEN; size], seen: Vec::new() }
    }

    pub fn finds_cycle<I: Iterator<Item = (usize, bool)>>(
        &mut self,
        mut starts: impl Iterator<Item = usize>,
        edges: impl Fn(usize) -> I,
    ) -> bool {
        let found = starts.any(|start| self.index[start] == UNSEEN && self.from(start, &edges));
        self.seen.drain(..).for_each(|node| self.index[node] = UNSEEN);
        found
    }

    fn from<I: Iterator<Item = (usize, bool)>>(&mut self, start: usize, edges: &impl Fn(usize) -> I) -> bool {
        // The first node of each unfinished component, with whether the edge into it is marked.
        let (mut roots, mut open, mut path) = (Vec::<(u32, bool)>::new(), Vec::new(), Vec::new());
        let mut edge = Some((start, false));
        loop {
            match edge {
                Some((node, marked)) if self.index[node] == UNSEEN => {
                    self.seen.push(node);
                    self.index[node] = self.seen.len() as u32;
                    roots.push((self.index[node], marked));
                    open.push(node);
                    path.push((self.index[node], edges(node)));
                }
                Some((node, _)) if self.index[node] == DONE => {}
                Some((node, marked)) => {
                    let mut joined = std::iter::from_fn(|| roots.pop_if(|root| root.0 > self.index[node]));
                    if marked || joined.any(|root| root.1) {
                        return true;
                    }
                }
                None => {
                    let index = path.pop().map_or(0, |step| step.0);
                    if roots.pop_if(|root| root.0 == index).is_some() {
                        while let Some(member) = open.pop_if(|member| self.index[*member] >= index) {
                            self.index[member] = DONE;
                        }
                    }
                }
            }
            let Some((_, rest)) = path.last_mut() else { return false };
            edge = rest.next();
        }
    }
}
