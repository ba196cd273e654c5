//! Whether a member of a language starts in a given way, decided without derivatives.
//!
//! It searches from the bottom up for the rest of such a tree. The Glushkov automaton only tells
//! which candidates are alike, and the naive interpreter confirms each tree that is found.

use std::collections::{BTreeMap, HashSet, VecDeque};

use rte_cli::load::Loaded;
use rte_compiler::automata::deterministic::{Fold, StateId, Subsets};
use rte_testing::loaded::units;
use rte_testing::naive::{Alphabet, Interpreter, Matcher, Symbol, Tree};

/// A symbol and a payload.
pub type Label = (Symbol, i8);

/// A node that has begun, and its children that are complete.
pub type Open<'t> = (Label, &'t [Tree]);

/// One tree for each of some states.
type Examples = BTreeMap<usize, Tree>;

pub struct Completer<'a> {
    matcher: &'a Matcher,
    subsets: Subsets,
    /// A label for each way in which the generator's tests can come out, with its family and its
    /// place in that.
    labels: Vec<(Label, usize, usize)>,
    examples: Examples,
}

/// The generator tests payloads from -1 to 2, so those further out are all alike.
pub fn label(tree: &Tree) -> Label {
    (tree.symbol(), tree.token.payload().unwrap_or(0).clamp(-2, 3))
}

impl<'a> Completer<'a> {
    /// `None` if the search would be slow.
    pub fn new(alphabet: &Alphabet, matcher: &'a Matcher, loaded: &Loaded<'_>) -> Option<Self> {
        let codes = &loaded.compiled.codes;
        let mut labels = Vec::new();
        for &symbol in &alphabet.symbols {
            for payload in if symbol.has_payload() { -2..=3 } else { 0..=0 } {
                let code = units(loaded, &[symbol.token(payload, 0)])[0].code;
                let family = codes.codes[code].family.unwrap();
                let nth =
                    codes.families[family].codes.iter().position(|other| other.index() == code);
                labels.push(((symbol, payload), family, nth.unwrap()));
            }
        }
        let subsets = Subsets::new(&loaded.resolved.graph, codes, &loaded.matcher.roots()).unwrap();
        let partials = subsets.automaton.folds.iter().flat_map(Fold::levels).sum::<usize>();
        if subsets.automaton.states * partials > 2000 {
            return None;
        }
        let mut this = Self { matcher, subsets, labels, examples: Examples::new() };
        while this.examples.len() < this.subsets.automaton.states {
            let found: Vec<_> =
                this.labels().flat_map(|label| this.finish(label, vec![Vec::new()])).collect();
            let known = this.examples.len();
            for (state, tree) in found {
                this.examples.entry(state).or_insert(tree);
            }
            assert!(this.examples.len() > known, "every state has a tree");
        }
        Some(this)
    }

    pub fn labels(&self) -> impl Iterator<Item = Label> {
        self.labels.iter().map(|(label, ..)| *label)
    }

    /// Whether some member starts with `path`, whose innermost node may have to end there.
    pub fn is_possible(&self, path: &[Open<'_>], ends: bool) -> bool {
        let ((label, children), ancestors) = path.split_last().unwrap();
        let mut trees = self.finish(*label, vec![children.to_vec()]);
        if ends {
            let tree = Tree::new(label.0, label.1, children.to_vec());
            trees = Examples::from([(self.state(&tree), tree)]);
        }
        for (label, earlier) in ancestors.iter().rev() {
            let rows = trees.into_values().map(|tree| [earlier, &[tree][..]].concat());
            trees = self.finish(*label, rows.collect());
        }
        let rules = &self.matcher.rules;
        let fits = |state: usize| (0..rules.len()).find(|rule| self.subsets.holds(state, *rule));
        let member = trees.iter().find_map(|(state, tree)| Some((fits(*state)?, tree)));
        member.is_some_and(|(rule, tree)| {
            assert!(Interpreter::new(&self.matcher.lets).matches(&rules[rule].pattern, tree));
            true
        })
    }

    fn fold(&self, label: Label) -> (&Fold, usize) {
        let (_, family, nth) = self.labels.iter().find(|(known, ..)| *known == label).unwrap();
        (&self.subsets.automaton.folds[*family], *nth)
    }

    fn state(&self, tree: &Tree) -> usize {
        let (fold, nth) = self.fold(label(tree));
        let children = tree.children.iter().map(|child| StateId::new(self.state(child)));
        fold.state(nth, &children.collect::<Vec<_>>()).index()
    }

    /// The nodes with `label` whose children start with one of `rows`.
    fn finish(&self, label: Label, rows: Vec<Vec<Tree>>) -> Examples {
        let (fold, nth) = self.fold(label);
        let step = |(level, partial): (usize, usize), state: usize| {
            let stage = &fold.stages[level];
            (fold.after(level), stage.next[partial][stage.columns[state] as usize] as usize)
        };
        let place = |row: &[Tree]| row.iter().map(|child| self.state(child)).fold((0, 0), step);
        let mut pending: VecDeque<_> =
            rows.iter().map(|row| (place(row), Vec::from_iter(row))).collect();
        let (mut seen, mut found) = (HashSet::new(), Examples::new());
        while let Some(((level, partial), row)) = pending.pop_front() {
            if fold.repeats || level == fold.stages.len() {
                let tree = || Tree::new(label.0, label.1, row.iter().copied().cloned().collect());
                found.entry(fold.exits[nth][partial].index()).or_insert_with(tree);
            }
            for (state, example) in self.examples.iter().filter(|_| level < fold.stages.len()) {
                let next = step((level, partial), *state);
                if seen.insert(next) {
                    pending.push_back((next, [&row[..], &[example]].concat()));
                }
            }
        }
        found
    }
}
