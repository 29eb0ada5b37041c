//! Long and deep texts. A parser that recursed would overflow the stack on them, and one that backtracked or
//! scanned again would not finish.

use rcfg::ErrorKind;

use crate::place;

const MILLION: usize = 1_000_000;

#[test]
fn long_chain() {
    /// A node refers to its left operand by index, so the tree drops without recursion.
    type Nodes<'a> = Vec<(Option<usize>, &'a str)>;

    fn add<'a>(nodes: &mut Nodes<'a>, left: Option<usize>, right: &'a str) -> usize {
        nodes.push((left, right));
        nodes.len() - 1
    }

    rcfg::rcfg! {
        grammar Sums(nodes: &mut Nodes<'input>);
        layout = [' '];
        pub E: usize = { E "+" Id => |left, id| add(nodes, Some(left), id), Id => |id| add(nodes, None, id) };
        Id = <['a'..='z']+>;
    }
    let (text, mut nodes) = (vec!["ab"; MILLION].join("+"), Vec::new());
    let root = Sums::parse_e(&text, &mut nodes).ok();
    assert_eq!(std::iter::successors(root, |&node| nodes[node].0).count(), MILLION);
    assert_eq!(place(Sums::parse_e(&format!("{text}?"), &mut Vec::new())), (1, 3 * MILLION));
}

#[test]
fn backtracking_blow_up() {
    rcfg::rcfg! {
        grammar Brackets;
        layout = [' '];
        pub E: usize = (T "+")* T => |others, last| others.into_iter().fold(last, usize::max);
        T: usize = { Id => |_| 0, "(" E ")" => |depth| depth + 1 };
        Id = <['a'..='z']+>;
    }
    let nested = |pairs| format!("{}a{}", "(".repeat(pairs), ")".repeat(pairs));
    assert_eq!(Brackets::parse_e(&nested(1_000)), Ok(1_000));
    let error = Brackets::parse_e(&nested(100_000)).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::TooDeep { limit: 4_096 }), "{error}");
    assert!(error.to_string().contains("max_depth"), "{error}");
}

#[test]
fn rescanning_blow_up() {
    rcfg::rcfg! {
        grammar Runs;
        pub S: Vec<usize> = Piece*;
        Piece: usize = { "a" => 1, <"a"+ "b"> => str::len };
        "a" -/- <"a"* "b">;
    }
    assert_eq!(Runs::parse_s("aabaaba"), Ok(vec![3, 3, 1]));
    assert_eq!(Runs::parse_s(&"a".repeat(MILLION)), Ok(vec![1; MILLION]));
}

#[test]
fn every_reduction_of_a_chain_looks_past_the_same_blanks() {
    rcfg::rcfg! {
        #[rcfg(max_depth = 1_000_001)]
        grammar Chain;
        layout = [' '];
        pub S: usize = Xs "," "x";
        Xs: usize = { Short, "a" Xs Else => |count| count + 1, "b" => 0 };
        Short: usize = "a" Xs => |count| count + 1;
        Else: () = "," "y";
        Short -/- Else;
    }
    let text = format!("{}b,{}x", "a".repeat(MILLION), " ".repeat(MILLION));
    assert_eq!(Chain::parse_s(&text), Ok(MILLION));
    assert_eq!(place(Chain::parse_s(&format!("{text}?"))), (1, 2 * MILLION + 4));
}
