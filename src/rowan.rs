//! A [`Tree`] as one of the crate `rowan`, whose trees own their text and can be edited.

use core::marker::PhantomData;

use rowan::{GreenNodeBuilder, Language, SyntaxKind, SyntaxNode};

use crate::{Kind, Tree, Visit};

/// The `rowan::Language` whose kinds are `K`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Rowan<K>(PhantomData<K>);

impl<K: Kind> Language for Rowan<K> {
    type Kind = K;

    fn kind_from_raw(raw: SyntaxKind) -> K {
        K::ALL[usize::from(raw.0)]
    }

    fn kind_to_raw(kind: K) -> SyntaxKind {
        SyntaxKind(kind.number())
    }
}

impl<K: Kind> Tree<'_, K> {
    /// The same nodes, with each leaf as a token. A missing one is empty. This takes the feature `rowan`.
    pub fn to_rowan(&self) -> SyntaxNode<Rowan<K>> {
        let mut builder = GreenNodeBuilder::new();
        for visit in self.root().walk() {
            match visit {
                Visit::Enter(node) if node.is_leaf() => builder.token(Rowan::kind_to_raw(node.kind()), node.text()),
                Visit::Enter(node) => builder.start_node(Rowan::kind_to_raw(node.kind())),
                Visit::Leave(node) if node.is_leaf() => {}
                Visit::Leave(_) => builder.finish_node(),
            }
        }
        SyntaxNode::new_root(builder.finish())
    }
}
