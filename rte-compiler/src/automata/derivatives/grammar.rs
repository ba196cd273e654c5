//! A tree grammar without `&` and `!`, and the removal of its terms that have no member.

use rte_format::terms::Term as Stored;

use crate::automata::tables::Pool;

/// The runtime's `Term`. Operands are indices of terms, except that `codes` is an offset of a list.
#[derive(Clone)]
pub enum Term {
    Choice(Vec<usize>),
    Node { codes: usize, children: usize },
    Then { tree: usize, rest: usize },
    End { of: usize },
}

impl Term {
    /// The terms that a member of this one is made from.
    fn for_each_part(&self, mut visit: impl FnMut(usize)) {
        match *self {
            Term::Choice(ref members) => members.iter().copied().for_each(visit),
            Term::Node { children, .. } => visit(children),
            Term::Then { tree, rest } => [tree, rest].into_iter().for_each(visit),
            Term::End { .. } => {}
        }
    }
}

#[derive(Default)]
pub struct TreeGrammar {
    pub terms: Vec<Term>,
    /// The terms and the members of choices so far.
    pub size: usize,
}

impl TreeGrammar {
    pub fn add(&mut self, term: Term) -> usize {
        self.size += 1;
        self.terms.push(term);
        self.terms.len() - 1
    }

    pub fn choice(&mut self, members: Vec<usize>) -> usize {
        self.size += members.len();
        self.add(Term::Choice(members))
    }

    pub fn add_member(&mut self, choice: usize, member: usize) {
        if let Term::Choice(members) = &mut self.terms[choice] {
            self.size += 1;
            members.push(member);
        }
    }

    /// A node with one of `codes`, and the end of its children. [`set_children`] completes it.
    ///
    /// [`set_children`]: Self::set_children
    pub fn node(&mut self, codes: usize) -> (usize, usize) {
        let node = self.terms.len();
        self.add(Term::Node { codes, children: node + 1 });
        (node, self.add(Term::End { of: node }))
    }

    pub fn set_children(&mut self, node: usize, start: usize) {
        if let Term::Node { children, .. } = &mut self.terms[node] {
            *children = start;
        }
    }

    /// The runtime's `Terms::terms`: the productive terms that `start` needs, itself first.
    pub fn trimmed(&self, start: usize, lists: &mut Pool) -> Vec<usize> {
        let stand_ins = self.stand_ins();
        let Some(start) = stand_ins[start] else {
            return Stored::Choice { members: lists.list(&[]) }.encode().into();
        };
        let (mut kept, mut numbers) = (vec![start], vec![None; self.terms.len()]);
        numbers[start] = Some(0);
        let mut entries = Vec::new();
        while let Some(&term) = kept.get(entries.len() / 3) {
            let mut number = |term: usize| {
                let term = stand_ins[term]?;
                Some(*numbers[term].get_or_insert_with(|| {
                    kept.push(term);
                    kept.len() - 1
                }))
            };
            let mut part = |term: usize| number(term).unwrap_or_default();
            let stored = match self.terms[term] {
                Term::Choice(ref members) => {
                    let members: Vec<usize> = members.iter().copied().filter_map(number).collect();
                    Stored::Choice { members: lists.list(&members) }
                }
                Term::Node { codes, children } => Stored::Node { codes, children: part(children) },
                Term::Then { tree, rest } => Stored::Then { tree: part(tree), rest: part(rest) },
                Term::End { of } => Stored::End { of: part(of) },
            };
            entries.extend(stored.encode());
        }
        entries
    }

    /// For each term that has a member: itself or, for a choice of one term, that term's stand-in.
    fn stand_ins(&self) -> Vec<Option<usize>> {
        let (mut users, mut lacking) = (vec![Vec::new(); self.terms.len()], Vec::new());
        for (at, term) in self.terms.iter().enumerate() {
            term.for_each_part(|part| users[part].push(at));
            lacking.push(match term {
                Term::End { .. } => 0_isize,
                Term::Choice(_) | Term::Node { .. } => 1,
                Term::Then { .. } => 2,
            });
        }
        let mut productive: Vec<usize> =
            (0..lacking.len()).filter(|at| lacking[*at] == 0).collect();
        let (mut stand_ins, mut next) = (vec![None; self.terms.len()], 0);
        while let Some(&at) = productive.get(next) {
            stand_ins[at] = match &self.terms[at] {
                Term::Choice(members) if members.len() == 1 => stand_ins[members[0]],
                _ => Some(at),
            };
            for &user in &users[at] {
                lacking[user] -= 1;
                productive.extend((lacking[user] == 0).then_some(user));
            }
            next += 1;
        }
        stand_ins
    }
}
