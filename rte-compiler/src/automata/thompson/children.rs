//! Thompson's construction for the children of one node. It is linear in the expression with its
//! repetitions written out.
//!
//! A *place* either waits for one child, or forks to other places without reading one. `A*, B` is:
//!
//! ```text
//! fork ──▶ wait for A ──▶ back to the fork
//!      └─▶ wait for B ──▶ end
//! ```

use crate::front::resolve::{Children, ExprId, Seq};

/// An automaton over children that is built from its end to its start.
pub trait Places {
    /// A place that reads one tree of `child`, and passes to `next`.
    fn wait(&mut self, child: ExprId, next: usize) -> usize;

    /// A place that has only ε-edges, and none yet.
    fn fork(&mut self) -> usize;

    fn connect(&mut self, fork: usize, to: usize);

    /// The place from which `children` lead to `end`.
    fn children(&mut self, children: &Children, end: usize) -> usize {
        match children {
            Children::Fixed(each) => each.iter().rfold(end, |next, child| self.wait(*child, next)),
            Children::Regular(seq) => self.sequence(seq, end),
        }
    }

    fn sequence(&mut self, seq: &Seq, end: usize) -> usize {
        match seq {
            Seq::Child(child, _) => self.wait(*child, end),
            Seq::Concat(parts) => parts.iter().rfold(end, |next, part| self.sequence(part, next)),
            Seq::Alt(parts) => {
                let starts: Vec<usize> =
                    parts.iter().map(|part| self.sequence(part, end)).collect();
                self.either(&starts)
            }
            Seq::Repeat { body, min, max: Some(max), .. } => {
                let optional = (*min..*max).fold(end, |next, _| {
                    let round = self.sequence(body, next);
                    self.either(&[round, end])
                });
                (0..*min).fold(optional, |next, _| self.sequence(body, next))
            }
            Seq::Repeat { body, min, max: None, .. } => {
                let again = self.fork();
                let round = self.sequence(body, again);
                self.connect(again, round);
                self.connect(again, end);
                let last = if *min == 0 { again } else { round };
                (1..*min).fold(last, |next, _| self.sequence(body, next))
            }
        }
    }

    fn either(&mut self, places: &[usize]) -> usize {
        let fork = self.fork();
        places.iter().for_each(|place| self.connect(fork, *place));
        fork
    }
}
