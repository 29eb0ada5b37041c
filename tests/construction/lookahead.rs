//! Reasonable grammars that are not LR(1).

use crate::place;

#[test]
fn trailing_comma() {
    rcfg::rcfg! {
        grammar Lists;
        layout = [' '];
        pub List: Option<u32> = "[" (Xs ","?)? "]";
        Xs: u32 = { Int, Int "," Xs => |first, rest| first + rest };
        Int: u32 = <['0'..='9']+> =>? str::parse;
    }
    assert_eq!(["[1,2,]", "[1, 2]", "[]"].map(Lists::parse_list), [Some(3), Some(3), None].map(Ok));
    assert_eq!(place(Lists::parse_list("[,]")), (1, 2));
    assert_eq!(place(Lists::parse_list("[1,,]")), (1, 4));
}

#[test]
fn optional_prefix() {
    rcfg::rcfg! {
        grammar Items;
        layout = [' '];
        pub Item: Option<(&'input str, &'input str)> = { Vis "fn" Id => |vis, id| Some((vis, id)), "fn" "(" ")" => None };
        Vis = "pub"?;
        #[longest]
        Id = <['a'..='z']+>;
    }
    assert_eq!(Items::parse_item("fn f"), Ok(Some(("", "f"))));
    assert_eq!(Items::parse_item("pub fn f"), Ok(Some(("pub", "f"))));
    assert_eq!(Items::parse_item("fn ()"), Ok(None));
    assert_eq!(place(Items::parse_item("pub fn ()")), (1, 8));
}
