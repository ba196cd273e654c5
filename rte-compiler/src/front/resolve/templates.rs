//! `let`s with parameters, and `#[ordered]`: the two things that copy a pattern.
//!
//! With `let twice(e) = Neg(Neg(e));`, the use `twice(Const)` lowers the body once more, with `e`
//! standing for the expression of `Const`. Each list of arguments is written out once. So
//! `let list(e) = Nil | Cons(e, list(e));` finds its own copy again, and becomes a cycle.

use std::collections::HashMap;

use super::lower::{ANY, Lowerer};
use super::{Expr, ExprId, Let};
use crate::diagnostic::{Diagnostic, Fallible, Lint, Site};
use crate::front::syntax::ast::{Name, Pattern, TestId};

#[derive(Default)]
pub struct Templates<'a> {
    instances: Vec<Instance>,
    by_arguments: HashMap<(usize, Vec<ExprId>), ExprId>,
    /// How many of the instances have a body.
    finished: usize,
    /// The instance whose body is being lowered, and its parameters.
    current: Option<usize>,
    in_scope: Vec<(&'a Name, ExprId)>,
    /// The instances of `#[deterministic]` ones, for that check.
    pub deterministic: Vec<Let>,
}

struct Instance {
    template: usize,
    arguments: Vec<ExprId>,
    root: ExprId,
    /// The instance in whose body it is used.
    user: Option<usize>,
}

impl Templates<'_> {
    pub fn argument(&self, used: &Name) -> Option<ExprId> {
        let is_used = |name: &Name| name.text == used.text && name.hygiene() == used.hygiene();
        self.in_scope.iter().find(|(name, _)| is_used(name)).map(|(_, argument)| *argument)
    }

    /// Whether a use within its own body brings a new argument, so that there is no last copy.
    fn is_endless(&self, template: usize, arguments: &[ExprId]) -> bool {
        let users = std::iter::successors(self.current, |at| self.instances[*at].user);
        let mut own = users.map(|at| &self.instances[at]).filter(|user| user.template == template);
        own.any(|user| arguments.iter().any(|id| *id != ANY && !user.arguments.contains(id)))
    }
}

pub fn endless(name: &str, site: Site) -> Diagnostic {
    let message = format!("`{name}` uses itself with a new argument, so it cannot be written out");
    Diagnostic::error(site, message).help("a recursive `let` passes its parameters on as they are")
}

impl<'a> Lowerer<'a> {
    /// A pattern that stands on its own, such as a rule's, with all its `let`s written out.
    pub fn whole(&mut self, pattern: &'a Pattern) -> ExprId {
        let root = self.tree(pattern);
        self.finish_instances();
        root
    }

    /// Lowers the body of a `let` that may have no use, for the sake of its errors.
    pub fn check_template(&mut self, template: usize) {
        let written = &self.module.lets[template];
        super::check_unique(written.parameters.iter(), self.report);
        self.instance(template, vec![ANY; written.parameters.len()]);
        self.finish_instances();
    }

    /// Checks the form of one use of a `let` with parameters.
    pub fn check_use(
        &mut self,
        template: usize,
        test: Option<TestId>,
        arguments: &[Pattern],
        site: Site,
    ) -> Fallible<()> {
        let written = &self.module.lets[template];
        let name = &written.name.text;
        let wanted = written.parameters.len();
        if test.is_some() {
            return Err(Diagnostic::error(
                site,
                format!("`{name}` is a `let`, so it takes no test"),
            )
            .into());
        }
        if arguments.len() != wanted {
            let plural = if wanted == 1 { "" } else { "s" };
            let message = format!(
                "`{name}` takes {wanted} pattern{plural}, but this gives it {}",
                arguments.len()
            );
            return Err(Diagnostic::error(site, message)
                .related(written.name.site, format!("`{name}` is defined here"))
                .into());
        }
        self.check_size(site, "a `let` with parameters is written out for each use")
    }

    pub fn instantiate(
        &mut self,
        template: usize,
        test: Option<TestId>,
        arguments: &'a [Pattern],
        site: Site,
    ) -> Fallible<ExprId> {
        self.check_use(template, test, arguments, site)?;
        let written = &self.module.lets[template];
        let arguments: Vec<ExprId> = arguments.iter().map(|argument| self.tree(argument)).collect();
        if self.templates.is_endless(template, &arguments) {
            return Err(endless(&written.name.text, site).into());
        }
        let root = self.instance(template, arguments);
        if written.deterministic {
            self.templates.deterministic.push(Let::new(written, root));
        }
        Ok(root)
    }

    /// The body is put off, so that a long chain of `let`s is no deep recursion.
    fn instance(&mut self, template: usize, arguments: Vec<ExprId>) -> ExprId {
        let key = (template, arguments.clone());
        if let Some(&known) = self.templates.by_arguments.get(&key) {
            return known;
        }
        let root = self.reserve(self.module.lets[template].name.site);
        self.templates.by_arguments.insert(key, root);
        self.templates.instances.push(Instance {
            template,
            arguments,
            root,
            user: self.templates.current,
        });
        root
    }

    fn finish_instances(&mut self) {
        while let Some(instance) = self.templates.instances.get(self.templates.finished) {
            let written = &self.module.lets[instance.template];
            let root = instance.root;
            let names = written.parameters.iter();
            self.templates.in_scope = names.zip(instance.arguments.iter().copied()).collect();
            self.templates.current = Some(self.templates.finished);
            self.templates.finished += 1;
            let body = self.tree(&written.pattern);
            self.define(root, vec![body]);
        }
        self.templates.current = None;
        self.templates.in_scope.clear();
    }

    /// A copy of `root` in which the commutative symbols at the root have only their written order.
    /// `attribute` is where that is asked for.
    pub fn ordered(&mut self, root: ExprId, attribute: Site, allowed: &[Lint]) -> ExprId {
        let mut copies = HashMap::new();
        let mut pending = Vec::new();
        let mut has_effect = false;
        let mut copy = |this: &mut Self, pending: &mut Vec<ExprId>, id: ExprId| {
            if let Some(written) = this.graph.written_order(id) {
                has_effect = true;
                return written;
            }
            let expr = this.graph[id].clone();
            let stays = match &expr {
                Expr::Capture(..) => expr.operand(&this.captures).is_some(),
                Expr::Node { symbol, .. } => {
                    has_effect |= this.alphabet[*symbol].commutative;
                    true
                }
                other => other.same_node().is_empty(),
            };
            if stays {
                return id;
            }
            *copies.entry(id).or_insert_with(|| {
                pending.push(this.graph.add(expr, this.graph.site(id)));
                pending[pending.len() - 1]
            })
        };
        let ordered = copy(self, &mut pending, root);
        while let Some(id) = pending.pop() {
            let mut expr = self.graph[id].clone();
            for part in expr.same_node_mut() {
                *part = copy(self, &mut pending, *part);
            }
            self.graph.exprs[id.index()] = expr;
        }
        if !has_effect && self.graph.is_valid(&[root]) {
            let message =
                "`#[ordered]` does nothing here, as the root of this rule is not commutative";
            let warning = Diagnostic::warning(Lint::DeadCode, attribute, message);
            self.report.warn(allowed, warning.help("it does not reach the nodes below the root"));
        }
        ordered
    }
}
