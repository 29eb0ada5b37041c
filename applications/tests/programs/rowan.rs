use rcfg_applications::Script;

use crate::ORBIT;

/// Compares the depth, kind, range and text of each node, and counts the missing and the deleted ones.
fn compare(text: &str) -> (usize, usize) {
    let tree = Script::parse_file_tree(text);
    let (nodes, root) = (Vec::from_iter(tree.root().descendants()), tree.to_rowan());
    let ours = nodes.iter().map(|it| (it.ancestors().count(), it.kind(), it.span().range(), it.text().to_owned()));
    let theirs = root.descendants_with_tokens().map(|it| {
        let depth = 1 + it.parent().map_or(0, |parent| parent.ancestors().count());
        (depth, it.kind(), it.text_range().into(), it.to_string())
    });
    assert_eq!(Vec::from_iter(theirs), Vec::from_iter(ours), "{text}");
    assert_eq!(root.to_string(), text);
    (nodes.iter().filter(|it| it.is_missing()).count(), nodes.iter().filter(|it| it.is_error()).count())
}

#[test]
fn a_rowan_tree_has_the_same_nodes() {
    for valid in [ORBIT, "", " // only layout"] {
        assert_eq!(compare(valid), (0, 0));
    }
    assert_ne!(compare("fn f(a b) { let = 1").0, 0);
    assert_ne!(compare("let a = ☾ 1; /* open").1, 0);
    for line in ORBIT.lines() {
        compare(&ORBIT.replacen(line, "", 1));
    }
}
