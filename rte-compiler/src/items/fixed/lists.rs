//! The regular expressions over children that code can check without a search.
//!
//! `Call(f, A?, ..)` is one of the two lists `f, A, ..` and `f, ..`. In each, the number of children
//! says where every child pattern stands. `Call(A*, B)` is not of this kind.

use crate::diagnostic::Site;
use crate::front::resolve::{Expr, ExprId, Graph, Seq};
use crate::limits;

/// Child patterns, with at most one `..` among them.
#[derive(Clone, Default)]
pub struct List {
    pub children: Vec<ExprId>,
    /// How many of them stand before the `..`.
    pub gap: Option<usize>,
}

impl List {
    /// The lists that `seq` is a union of, the preferred first.
    pub fn all(graph: &Graph, seq: &Seq) -> Option<Vec<Self>> {
        let lists = match seq {
            Seq::Child(child, _) => vec![Self { children: vec![*child], gap: None }],
            Seq::Alt(parts) => parts
                .iter()
                .map(|part| Self::all(graph, part))
                .collect::<Option<Vec<_>>>()?
                .concat(),
            Seq::Concat(parts) => {
                let mut lists = vec![Self::default()];
                for part in parts {
                    lists = Self::joined(&lists, &Self::all(graph, part)?)?;
                }
                lists
            }
            Seq::Repeat { body, min, max, .. } => {
                let [Self { children, gap: None }] = &Self::all(graph, body)?[..] else {
                    return None;
                };
                let rounds = |count: u32| children.repeat(count as usize);
                match (max, &children[..]) {
                    (None, [only]) if matches!(graph[*only], Expr::Any) => {
                        vec![Self { children: rounds(*min), gap: Some(*min as usize) }]
                    }
                    (Some(max), _) if ((max - min) as usize) < limits::FEW_CASES => (*min..=*max)
                        .rev()
                        .map(|count| Self { children: rounds(count), gap: None })
                        .collect(),
                    _ => return None,
                }
            }
        };
        (lists.len() <= limits::FEW_CASES).then_some(lists)
    }

    /// Each of `heads` followed by each of `tails`. A choice after a `..` would need a search.
    fn joined(heads: &[Self], tails: &[Self]) -> Option<Vec<Self>> {
        let mut lists = Vec::new();
        for head in heads {
            for tail in tails {
                if head.gap.is_some() && (tail.gap.is_some() || tails.len() > 1) {
                    return None;
                }
                let gap = head.gap.or(tail.gap.map(|gap| head.children.len() + gap));
                lists.push(Self { children: [&head.children[..], &tail.children].concat(), gap });
            }
        }
        (lists.len() <= limits::FEW_CASES).then_some(lists)
    }

    /// The regular expression of this one list. `any` is the expression `_`.
    pub fn to_seq(&self, any: ExprId, site: Site) -> Seq {
        let mut parts: Vec<Seq> =
            self.children.iter().map(|child| Seq::Child(*child, site)).collect();
        if let Some(gap) = self.gap {
            let body = Box::new(Seq::Child(any, site));
            parts.insert(gap, Seq::Repeat { body, min: 0, max: None, greedy: true });
        }
        Seq::Concat(parts)
    }
}
