//! The bits of a partial: the places among the children of every node that folds them.

use super::children::Places;
use super::states::{Gate, States};
use crate::front::resolve::ExprId;

enum Place {
    Wait(ExprId, usize),
    End,
    Fork(Vec<usize>),
}

#[derive(Default)]
pub struct Partials {
    places: Vec<Place>,
}

/// Waiting places come first, then ends, then forks.
pub struct Numbered {
    /// For each place, its bit.
    pub bits: Vec<usize>,
    /// The runtime's `Nfa::waits`.
    pub waits: Vec<usize>,
    pub gates: Vec<Gate>,
}

impl Partials {
    pub fn count(&self) -> usize {
        self.places.len()
    }

    /// A place at which the children of one node are complete.
    pub fn end(&mut self) -> usize {
        self.add(Place::End)
    }

    fn add(&mut self, place: Place) -> usize {
        self.places.push(place);
        self.places.len() - 1
    }

    /// Places were made from the end backwards, so in reverse only a loop has an edge downwards.
    pub fn number(&self, states: &States) -> Numbered {
        let mut kinds: [Vec<usize>; 3] = Default::default();
        for (at, place) in self.places.iter().enumerate().rev() {
            match place {
                Place::Wait(..) => kinds[0].push(at),
                Place::End => kinds[1].push(at),
                Place::Fork(_) => kinds[2].push(at),
            }
        }
        let order = kinds.concat();
        let mut bits = vec![0; order.len()];
        order.iter().enumerate().for_each(|(bit, at)| bits[*at] = bit);
        let (mut waits, mut gates) = (Vec::new(), Vec::new());
        for at in order {
            match &self.places[at] {
                Place::Wait(child, next) => waits.extend([states.bit(*child), bits[*next]]),
                Place::End => {}
                Place::Fork(targets) => gates.push(Gate {
                    successors: targets.iter().map(|target| bits[*target]).collect(),
                    ..Gate::default()
                }),
            }
        }
        Numbered { bits, waits, gates }
    }
}

impl Places for Partials {
    fn wait(&mut self, child: ExprId, next: usize) -> usize {
        self.add(Place::Wait(child, next))
    }

    fn fork(&mut self) -> usize {
        self.add(Place::Fork(Vec::new()))
    }

    fn connect(&mut self, fork: usize, to: usize) {
        if let Place::Fork(targets) = &mut self.places[fork] {
            targets.push(to);
        }
    }
}
