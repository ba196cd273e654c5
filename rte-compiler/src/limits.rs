//! Every limit of the compiler. `docs/limits.md` lists them for users.

/// Brackets and operators inside one another.
pub const NESTING: usize = 128;
/// Files that include one another.
pub const INCLUDE_DEPTH: usize = 16;
/// Files included by one invocation, repeats counted.
pub const INCLUDES: usize = 1024;
/// Bytes in one file.
pub const FILE_BYTES: u64 = 16 << 20;
/// Different `#[cfg]` conditions. Each takes one level of rustc's recursion limit of 128.
pub const CFG_CONDITIONS: usize = 100;
/// Errors after which an unknown name gets no suggestion, since each one reads all the names.
pub const SUGGESTIONS: usize = 100;
/// Children of a symbol of fixed arity.
pub const ARITY: usize = 100;
/// A bound in `{m,n}`.
pub const REPETITION: u32 = 10_000;
/// Positions among the children of one node, once repetitions are written out.
pub const CHILD_POSITIONS: usize = 50_000;
/// Follow pairs among the children of one node.
pub const CHILD_FOLLOWS: usize = 1_000_000;
/// Nodes in all resolved patterns of one invocation.
pub const EXPRESSIONS: usize = 1_000_000;
/// Payload tests on one symbol that are not literals, ranges or variants, in one item.
pub const OPAQUE_TESTS: usize = 10;
/// Combinations of payload values that one item tells apart on one symbol.
pub const PAYLOAD_CLASSES: usize = 65_536;
/// Cases that a rule is split into where it could do with fewer, and lists of one variadic node.
pub const FEW_CASES: usize = 16;
/// Cases of one rule. With more, the runtime's walker binds its captures.
pub const CASES: usize = 256;
/// Symbols and captures of a pattern that code checks, with each `let` written out. A larger one is
/// left to the automaton, like a recursive one.
pub const CODE_NODES: usize = 1000;
/// Levels of such a pattern, operators and names included.
pub const CODE_NESTING: usize = 200;
/// Its commutative nodes. Each doubles the orders that a guard may refuse.
pub const CODE_COMMUTATIVE_NODES: usize = 20;
/// Units of work in a try at an automaton for which a cheaper one can stand in.
pub const FILTER_WORK: usize = DETERMINISING_WORK / 3;
/// Steps in the search for hidden rules, where there is no exact automaton to ask.
pub const HIDING_WORK: usize = 3_000_000;
/// Nodes in the patterns of one item, past which its warnings take a variant in capitals for a
/// constant. Knowing better means compiling the item twice.
pub const NODES_READ_TWICE: usize = 5_000;
/// States of a deterministic automaton.
pub const STATES: usize = 32_768;
/// Units of work in determinising. It is a count, so that the outcome is the same on every
/// machine; an unoptimised build spends it in about a second.
pub const DETERMINISING_WORK: usize = 90_000_000;
/// Units of work in the search for a tree that refutes a claim, in the units of determinising.
pub const PROVING_WORK: usize = DETERMINISING_WORK;
/// Units of work in minimising. Past it the automaton stays as it is, which is only larger.
pub const MINIMISING_WORK: usize = 60_000_000;
/// Units of work in an automaton that only serves messages: that of the `&` and `!` which `explain`
/// follows, and that which finds unreachable rules under `#[engine(nfa)]`.
pub const SIDE_WORK: usize = DETERMINISING_WORK / 6;
/// Terms that the `&` and `!` of one matcher may become in the tables of `explain`.
pub const BOOLEAN_TERMS: usize = 60_000;
/// Bits in a state of the Thompson engine, and in a partial.
pub const THOMPSON_BITS: usize = 65_536;
/// Bytes of `fast` tables, past which the automatic choice is `small`.
pub const FAST_TABLE_BYTES: usize = 512 << 10;
/// The same for a selector. Its steps alternate with the user's code, so tables that do not stay in
/// the first-level cache cost more than the loads that they save.
pub const FAST_SELECTOR_BYTES: usize = 32 << 10;
/// Bytes of index maps, past which `small` tables are not packed for microcontrollers.
pub const PACKED_MAP_BYTES: usize = 4096;
/// Bytes of one table where `usize` has 16 bits: the size of the largest object there.
pub const SIXTEEN_BIT_TABLE_BYTES: usize = i16::MAX as usize;
/// Nodes printed of a counterexample.
pub const WITNESS_NODES: usize = 200;
/// Bytes of `fast` tables that `#[tables(fast)]` may ask for.
pub const FORCED_FAST_TABLE_BYTES: usize = 8 << 20;
/// Entries in all First and Follow sets of one item. Past it, determinising is not tried.
pub const FOLLOW_ENTRIES: usize = 2_000_000;
/// Steps of one call of a rewriter, besides those that it gets for its input. `#[limit]` sets it.
pub const REWRITE_STEPS: u32 = 1 << 20;
/// The largest `#[limit]`.
pub const MOST_REWRITE_STEPS: u32 = 1 << 30;
/// Steps in proving that one rule of a rewriter preserves a set of trees.
pub const PRESERVING_WORK: usize = 500_000;
/// Steps in finding out whether a rule's result fits it again. Past it, there is no warning.
pub const REFITTING_WORK: usize = 50_000;
/// Different terminals of one grammar. The sets of the compiler have a bit for each.
pub const GRAMMAR_TERMINALS: usize = 4000;
/// Nodes of one grammar: its elements, and two for each rule, once repetitions are written out.
pub const GRAMMAR_NODES: usize = 100_000;
/// Those nodes times the codes of the grammar's tokens.
pub const GRAMMAR_CELLS: usize = 250_000_000;
/// Steps in the search for children that show a list to be ambiguous or not deterministic. Past it
/// the warning is not given, and the error does not list the children.
pub const AMBIGUITY_WORK: usize = 500_000;
/// Cases that one tile is written out to in the tables. With more, it is matched at run time.
pub const TILE_CASES: usize = 64;
/// Steps in writing one tile out. Past it, the tile is matched at run time.
pub const TILE_PARTS: usize = 4096;
/// Productions of one selector: its tiles' different cases and inner nodes.
pub const PRODUCTIONS: usize = 65_535;
/// The highest computed cost that has states of its own. Above it, the node is priced at run time,
/// unless the rule surely loses or has no rival.
pub const TABLED_COST: usize = 31;
/// Productions of a selector for which it gets [`DETERMINISING_WORK`] once more.
pub const PRODUCTIONS_PER_BUDGET: usize = 500;
/// The most times that a selector gets that work.
pub const SELECTOR_BUDGETS: usize = 10;
/// Productions of one symbol, past which they are not compared with one another for trimming.
pub const TRIMMED_PRODUCTIONS: usize = 200;
/// Different costs that one item may have relative to the cheapest, before it counts as drifting.
pub const RELATIVE_COSTS: usize = 512;
/// The same, once such a cost is more than four times the sum of all the rules' costs.
pub const SUSPECT_COSTS: usize = 32;
