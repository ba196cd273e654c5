//! Strongly connected components, by Tarjan's method without recursion. O(nodes + edges).
//!
//! With the edges 0 → 1, 1 → 0 and 1 → 2, node 2 is component 0, and nodes 0 and 1 are component 1.

/// The component of each node. A component's number is above those of all that it reaches.
pub fn components(successors: &[Vec<usize>]) -> Vec<usize> {
    const NONE: usize = usize::MAX;
    let count = successors.len();
    // When the search first reached each node, and the earliest open node that it leads back to.
    let mut order = vec![NONE; count];
    let mut low = vec![0; count];
    let mut component = vec![NONE; count];
    // The nodes that have been reached, but have no component yet.
    let mut open = Vec::new();
    // In place of the call stack: a node, and the next of its edges to follow.
    let mut path = Vec::new();
    let mut seen = 0;
    let mut finished = 0;
    for root in 0..count {
        if order[root] == NONE {
            path.push((root, 0));
        }
        while let Some((node, edge)) = path.pop() {
            if edge == 0 {
                (order[node], low[node]) = (seen, seen);
                seen += 1;
                open.push(node);
            }
            if let Some(&next) = successors[node].get(edge) {
                path.push((node, edge + 1));
                if order[next] == NONE {
                    path.push((next, 0));
                } else if component[next] == NONE {
                    low[node] = low[node].min(order[next]);
                }
                continue;
            }
            if let Some(&(parent, _)) = path.last() {
                low[parent] = low[parent].min(low[node]);
            }
            if low[node] == order[node] {
                while let Some(member) = open.pop() {
                    component[member] = finished;
                    if member == node {
                        break;
                    }
                }
                finished += 1;
            }
        }
    }
    component
}

/// Whether `node` lies on a cycle.
pub fn is_on_cycle(successors: &[Vec<usize>], component: &[usize], node: usize) -> bool {
    successors[node].iter().any(|next| component[*next] == component[node])
}
