//! Precedence marks that reach through rules.

use rcfg::rcfg;

use crate::all_texts;

#[test]
fn operators_in_rules_of_their_own_group_as_in_one_rule() {
    rcfg! {
        grammar Together;
        pub E: String = {
            #[nonassoc(1)] E "<" E => |l, r| format!("({l}<{r})"),
            #[right(2)] "-" E => |e| format!("(-{e})"),
            #[left(3)] E "+" E => |l, r| format!("({l}+{r})"),
            #[left(4)] E "!" => |e| format!("({e}!)"),
            ['a'] => String::from,
        };
    }
    rcfg! {
        grammar Apart;
        pub E: String = { (Infix | Negation), Factorial => |e| format!("({e}!)"), ['a'] => String::from };
        Infix: String = { #[nonassoc(1)] Left "<" Right => |l, r| format!("({l}<{r})"), Binary("+") };
        Binary(Sign): String = #[left(3)] E Sign Right => |l, r| format!("({l}+{r})");
        #[inline] Negation: String = #[right(2)] "-" Right => |e| format!("(-{e})");
        Factorial: String = #[left(4)] Left "!";
        #[inline] Left: String = E;
        #[inline] Right: String = E;
    }
    let texts = all_texts(&["a", "-a", "+", "<", "!"], 7);
    for text in &texts {
        assert_eq!(Apart::parse_e(text).ok(), Together::parse_e(text).ok(), "{text}");
    }
    assert_eq!(Apart::parse_e("a+-a+a!<a").unwrap(), "((a+(-(a+(a!))))<a)");
    assert!(Apart::parse_e("a<a<a").is_err());
}

#[test]
fn levels_are_not_compared_where_the_rules_decide() {
    rcfg! {
        grammar G;
        pub Sum: String = { #[left(2)] Sum "+" Sum => |l, r| format!("({l}+{r})"), Product };
        Product: String = { #[right(2)] Product "*" Product => |l, r| format!("({l}*{r})"), ['a'] => String::from };
    }
    assert_eq!(G::parse_sum("a*a*a+a*a+a").unwrap(), "(((a*(a*a))+(a*a))+a)");
}

#[test]
fn marks_reach_through_a_restricted_rule() {
    rcfg! {
        grammar G;
        pub E: String = {
            IfThen,
            #[right(1)] "?" E ":" E => |yes, no| format!("(?{yes}:{no})"),
            #[left(2)] E "+" E => |l, r| format!("({l}+{r})"),
            ['a'] => String::from,
        };
        IfThen: String = #[right(1)] "?" E => |yes| format!("(?{yes})");
        IfThen -/- ":";
    }
    assert_eq!(G::parse_e("??a+a:a+a").unwrap(), "(?(?(a+a):(a+a)))");
}

#[test]
fn marks_take_no_tree_from_a_grammar_that_restrictions_make_unambiguous() {
    rcfg! {
        grammar G;
        pub E: String = { Sum, ['a'] => String::from };
        #[allow(unused)]
        Sum: String = #[left(1)] E "+" E => |l, r| format!("({l}+{r})");
        Sum -/- "+";
    }
    assert_eq!(G::parse_e("a+a+a").unwrap(), "(a+(a+a))");
}

#[test]
fn an_operand_may_be_empty() {
    rcfg! {
        grammar G;
        pub E: String = {
            #[left(1)] E "|" E => |l, r| format!("({l}|{r})"),
            #[right(2)] E "." E => |l, r| format!("({l}.{r})"),
            ['a'] => String::from,
            () => String::new(),
        };
    }
    assert_eq!(G::parse_e("a|.a.|").unwrap(), "((a|(.(a.)))|)");
    assert_eq!(G::parse_e("||").unwrap(), "((|)|)");
}
