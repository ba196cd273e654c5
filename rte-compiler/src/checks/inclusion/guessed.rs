//! The guessed side of a question: a nondeterministic automaton that reads one child at a time.
//!
//! `x = F(x, A) | A` has a place for the trees of `x` and one for those of `A`. Its `F` has three:
//! before each of its children, and after the last. `E & F` guesses `E` and has `F` tracked; `!E`
//! guesses any tree and has `E` tracked. The size is that of the patterns' positions and sets.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::{Question, Undecided};
use crate::automata::codes::CodeId;
use crate::automata::positions::{ChildAutomaton, Kind, PositionId, Positions, SetId};
use crate::front::resolve::{Expr, ExprId};
use crate::front::syntax::ast::TestId;
use crate::util::ids;

ids! {
    /// An index into [`Guessed::places`].
    PlaceId;
}

/// The trees that the question asks for.
pub const WANTED: PlaceId = PlaceId::new(0);

pub enum Place {
    /// Whole trees that fit one pattern.
    Trees {
        /// The places of the nodes that want such a tree as their next child.
        parents: Vec<PlaceId>,
        /// The other patterns that such a tree fits, each if it passes a check.
        implies: Vec<(Check, PlaceId)>,
    },
    /// Nodes that want one more child.
    Before { family: usize, child: usize, wants: PlaceId, next: Vec<PlaceId> },
    /// Nodes that have all their children. With any of `codes`, they are trees of all of `fits`.
    End { family: usize, codes: Rc<[CodeId]>, fits: Vec<PlaceId> },
}

/// Indices into [`Guessed::tracked`], each with whether the tree must fit or miss that pattern.
pub type Check = Rc<[(usize, bool)]>;

#[derive(Default)]
pub struct Guessed {
    pub places: Vec<Place>,
    /// The places of nodes without any child yet.
    pub starts: Vec<PlaceId>,
    /// The patterns that the checks ask about.
    pub tracked: Vec<ExprId>,
    /// For each of those, whether a tree must fit it or miss it.
    pub must_fit: Vec<bool>,
}

struct Builder<'a> {
    question: &'a Question<'a>,
    positions: &'a Positions,
    guessed: Guessed,
    /// The place of each set of positions that has been asked for.
    of_set: Vec<Option<PlaceId>>,
    /// Sets whose positions have not been looked at yet.
    pending: Vec<(SetId, PlaceId)>,
    /// For each position, the places of the sets that it is in.
    fits: Vec<Vec<PlaceId>>,
    any_tree: Option<PlaceId>,
}

impl Guessed {
    pub fn new(question: &Question<'_>) -> Result<Self, Undecided> {
        let among = question.among.unwrap_or_default();
        let positions = Positions::new(question.graph, among).map_err(|_| Undecided)?;
        let mut builder = Builder {
            question,
            positions: &positions,
            guessed: Self::default(),
            of_set: vec![None; positions.sets.len()],
            pending: Vec::new(),
            fits: vec![Vec::new(); positions.positions.len()],
            any_tree: None,
        };
        builder.trees();
        let also = question.also.map(|pattern| (pattern, true));
        let except = question.except.iter().map(|pattern| (*pattern, false));
        let check = builder.check(also.into_iter().chain(except));
        let sources = match question.among {
            Some(_) => positions.root_sets.iter().map(|set| builder.set(*set)).collect(),
            None => vec![builder.any_tree()],
        };
        for source in sources {
            builder.imply(source, &check, &[WANTED]);
        }
        builder.find_sets();
        builder.add_positions();
        Ok(builder.guessed)
    }
}

impl std::ops::Index<PlaceId> for Guessed {
    type Output = Place;

    #[inline(always)]
    fn index(&self, place: PlaceId) -> &Place {
        &self.places.as_slice()[place.index()]
    }
}

impl Builder<'_> {
    fn add(&mut self, place: Place) -> PlaceId {
        let id = PlaceId::new(self.guessed.places.len());
        if let Place::Before { wants, .. } = place
            && let Place::Trees { parents, .. } = &mut self.guessed.places[wants.index()]
        {
            parents.push(id);
        }
        self.guessed.places.push(place);
        id
    }

    fn trees(&mut self) -> PlaceId {
        self.add(Place::Trees { parents: Vec::new(), implies: Vec::new() })
    }

    fn set(&mut self, set: SetId) -> PlaceId {
        self.of_set[set.index()].unwrap_or_else(|| {
            let place = self.trees();
            self.of_set[set.index()] = Some(place);
            self.pending.push((set, place));
            place
        })
    }

    /// The place of `_`, with a node for each family.
    fn any_tree(&mut self) -> PlaceId {
        if let Some(known) = self.any_tree {
            return known;
        }
        let any = self.trees();
        for (index, family) in self.question.codes.families.iter().enumerate() {
            let end = Place::End { family: index, codes: family.codes[..].into(), fits: vec![any] };
            let any_number = family.arity.is_none().then(|| ChildAutomaton {
                first: vec![0, 1],
                follow: vec![vec![0, 1]],
                ..ChildAutomaton::default()
            });
            self.node(index, &vec![any; family.arity.unwrap_or(1)], any_number.as_ref(), end);
        }
        *self.any_tree.insert(any)
    }

    /// Adds the places of one node. Without an automaton, it `wants` one child after the other.
    fn node(
        &mut self,
        family: usize,
        wants: &[PlaceId],
        children: Option<&ChildAutomaton>,
        end: Place,
    ) {
        let base = self.guessed.places.len();
        let places = |slots: &[usize]| -> Vec<PlaceId> {
            slots.iter().map(|slot| PlaceId::new(base + slot)).collect()
        };
        for (slot, &wants) in wants.iter().enumerate() {
            let (child, next) = match children {
                Some(children) => (0, places(&children.follow[slot])),
                None => (slot, places(&[slot + 1])),
            };
            self.add(Place::Before { family, child, wants, next });
        }
        self.add(end);
        self.guessed.starts.extend(places(children.map_or(&[0], |children| &children.first)));
    }

    fn check(&mut self, parts: impl Iterator<Item = (ExprId, bool)>) -> Check {
        let Guessed { tracked, must_fit, .. } = &mut self.guessed;
        let track = |(pattern, fits)| {
            tracked.push(pattern);
            must_fit.push(fits);
            (tracked.len() - 1, fits)
        };
        parts.map(track).collect()
    }

    fn imply(&mut self, source: PlaceId, check: &Check, targets: &[PlaceId]) {
        if let Place::Trees { implies, .. } = &mut self.guessed.places[source.index()] {
            implies.extend(targets.iter().map(|target| (Rc::clone(check), *target)));
        }
    }

    /// The operand of an `&` to guess: one that starts with symbols, since it says the most.
    fn guessed_operand(&self, operands: &[SetId]) -> usize {
        let is_node = |position: &PositionId| {
            matches!(self.positions.positions[position.index()].kind, Kind::Node { .. })
        };
        let has_symbols = |set: &SetId| self.positions.sets[set.index()].iter().all(is_node);
        operands.iter().position(has_symbols).unwrap_or(0)
    }

    /// Gives a place to each set that is guessed, which leaves out those under `!`.
    fn find_sets(&mut self) {
        let positions = self.positions;
        while let Some((set, place)) = self.pending.pop() {
            for position in &positions.sets[set.index()] {
                self.fits[position.index()].push(place);
                let below = match &positions.positions[position.index()].kind {
                    _ if self.fits[position.index()].len() > 1 => &[],
                    Kind::Node { follow, .. } => &follow[..],
                    Kind::All(operands) => &operands[self.guessed_operand(operands)..][..1],
                    Kind::Any | Kind::Not(_) => &[],
                };
                for set in below {
                    self.set(*set);
                }
            }
        }
    }

    fn add_positions(&mut self) {
        let Question { graph, codes, .. } = self.question;
        let passing = self.passing_codes();
        let all_fits = std::mem::take(&mut self.fits);
        for (position, fits) in self.positions.positions.iter().zip(all_fits) {
            match (&position.kind, &graph[position.expr]) {
                _ if fits.is_empty() => {}
                (Kind::Node { symbol, test, follow, children }, _) => {
                    let family = codes.codes[symbol.index()].family;
                    if let Some((family, codes)) = family.zip(passing.get(&(symbol.index(), *test)))
                    {
                        let wants: Vec<PlaceId> = follow.iter().map(|set| self.set(*set)).collect();
                        let end = Place::End { family, codes: Rc::clone(codes), fits };
                        self.node(family, &wants, children.as_ref(), end);
                    }
                }
                (Kind::All(sets), operands) => {
                    let guessed = self.guessed_operand(sets);
                    let others = operands.same_node().iter().enumerate();
                    let others = others.filter(|(at, _)| *at != guessed);
                    let check = self.check(others.map(|(_, operand)| (*operand, true)));
                    let source = self.set(sets[guessed]);
                    self.imply(source, &check, &fits);
                }
                (_, any_or_not) => {
                    let negated =
                        if let Expr::Not(inner) = any_or_not { Some(*inner) } else { None };
                    let check = self.check(negated.into_iter().map(|inner| (inner, false)));
                    let source = self.any_tree();
                    self.imply(source, &check, &fits);
                }
            }
        }
    }

    /// The codes of each symbol that pass each test, or no test.
    fn passing_codes(&self) -> BTreeMap<(usize, Option<TestId>), Rc<[CodeId]>> {
        let mut passing = BTreeMap::<_, Vec<CodeId>>::new();
        for (index, code) in self.question.codes.codes.iter().enumerate() {
            for test in code.passed.iter().copied().map(Some).chain([None]) {
                passing.entry((code.symbol.index(), test)).or_default().push(CodeId::new(index));
            }
        }
        passing.into_iter().map(|(key, codes)| (key, codes.into())).collect()
    }
}
