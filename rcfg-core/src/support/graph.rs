use super::{Id, IdSet, IdVec};

/// The strongly connected components of a graph, found without recursion by Tarjan's method.
pub struct Components<I> {
    /// Every component comes after all those it has an edge to.
    pub groups: Vec<Vec<I>>,
    pub group_of: IdVec<I, usize>,
}

impl<I: Id> Components<I> {
    pub fn of(edges: &IdVec<I, Vec<I>>) -> Self {
        const UNSEEN: usize = usize::MAX;
        let mut found = Self { groups: Vec::new(), group_of: IdVec::filled(edges.len(), UNSEEN) };
        let mut lowest: IdVec<I, usize> = IdVec::filled(edges.len(), UNSEEN);
        let mut open = Vec::new();
        // Each entry is a node, its height in `open`, and its next edge.
        let mut path: Vec<(I, usize, usize)> = Vec::new();
        for root in edges.ids() {
            if lowest[root] != UNSEEN {
                continue;
            }
            lowest[root] = 0;
            open.push(root);
            path.push((root, 0, 0));
            while let Some(&mut (node, height, ref mut edge)) = path.last_mut() {
                let targets = edges[node].as_slice();
                if *edge < targets.len() {
                    let target = targets[*edge];
                    if lowest[target] == UNSEEN {
                        lowest[target] = open.len();
                        path.push((target, open.len(), 0));
                        open.push(target);
                        continue;
                    }
                    *edge += 1;
                    if found.group_of[target] == UNSEEN && lowest[target] < lowest[node] {
                        lowest[node] = lowest[target];
                    }
                    continue;
                }
                path.pop();
                if lowest[node] == height {
                    let group = open.split_off(height);
                    for &member in &group {
                        found.group_of[member] = found.groups.len();
                    }
                    found.groups.push(group);
                }
            }
        }
        found
    }

    pub fn together(&self, a: I, b: I) -> bool {
        self.group_of[a] == self.group_of[b]
    }

    /// Whether a path of one edge or more leads from `node` back to it.
    pub fn on_cycle(&self, node: I, edges: &IdVec<I, Vec<I>>) -> bool {
        edges[node].iter().any(|&target| self.together(node, target))
    }
}

/// Grows each node's set by those of all the nodes it can reach.
pub fn close_over<I: Id, M: Id>(sets: &mut IdVec<I, IdSet<M>>, edges: &IdVec<I, Vec<I>>) {
    for group in Components::of(edges).groups {
        let mut all = std::mem::take(&mut sets[group[0]]);
        for &member in &group {
            for &target in &edges[member] {
                all.add_all(&sets[target]);
            }
        }
        for &member in &group[1..] {
            sets[member] = all.clone();
        }
        sets[group[0]] = all;
    }
}

/// Disjoint classes of ids.
pub struct UnionFind<I> {
    parents: IdVec<I, I>,
}

impl<I: Id> UnionFind<I> {
    pub fn new(len: usize) -> Self {
        Self { parents: (0..len).map(I::new).collect() }
    }

    pub fn root(&mut self, mut id: I) -> I {
        while self.parents[id] != id {
            self.parents[id] = self.parents[self.parents[id]];
            id = self.parents[id];
        }
        id
    }

    pub fn join_all(&mut self, ids: impl IntoIterator<Item = I>) {
        let mut first = None;
        for id in ids {
            let root = self.root(id);
            self.parents[root] = *first.get_or_insert(root);
        }
    }
}
