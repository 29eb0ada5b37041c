//! Which grammars are worth testing: the language allows them, and their meaning is beyond dispute.
//!
//! Ambiguity is no flaw here, since refusing an ambiguous grammar is part of what is tested.

use crate::analysis::{self, Goal, Mode, RuleSet};
use crate::model::{Element, Grammar, Munch, Polarity, Repetition, Rule, RuleId, Spacing, Style};
use crate::regex;
use crate::templates::Expansion;

/// Why a grammar is not worth testing.
pub type Flaw = &'static str;

/// Finds the first flaw. Random grammars have none, and shrinking adds none.
pub fn check(written: &Grammar) -> Result<(), Flaw> {
    let is_odd =
        |it: &Element| matches!(it, Element::Regex(inner) if regex::of(inner, written.encoding).as_ref() != Some(it));
    forbid(written.elements().flat_map(Element::descendants).any(is_odd), "a regex does not read back as it is")?;
    let expansion = Expansion::of(written)?;
    expansion.check_actions()?;
    let grammar = &expansion.grammar;
    let checker = Checker {
        grammar,
        tokens: analysis::token_rules(grammar),
        nullable: analysis::rules_matching(grammar, Goal::EmptyText),
        acting: analysis::rules_with_actions(grammar, Style::Typed),
        uses: analysis::open_uses(grammar),
    };
    checker.restrictions()?;
    checker.rules()?;
    checker.precedence()?;
    checker.preferences()?;
    checker.layout()?;
    checker.scans()?;
    checker.looks()?;
    checker.whens()?;
    checker.recovery()?;
    checker.values()
}

fn forbid(condition: bool, flaw: Flaw) -> Result<(), Flaw> {
    if condition { Err(flaw) } else { Ok(()) }
}

#[derive(PartialEq)]
enum Type {
    Char,
    Text,
    String,
    Option(Box<Type>),
    Vec(Box<Type>),
    Tuple(Vec<Type>),
}

struct Checker<'g> {
    grammar: &'g Grammar,
    tokens: RuleSet,
    nullable: RuleSet,
    acting: RuleSet,
    uses: Vec<(&'g Element, Mode)>,
}

impl Checker<'_> {
    fn is_nullable(&self, element: &Element) -> bool {
        analysis::can_match(element, Goal::EmptyText, &self.nullable)
    }

    fn rules(&self) -> Result<(), Flaw> {
        let grammar = self.grammar;
        let count = grammar.rules.len();
        forbid(analysis::rules_matching(grammar, Goal::AnyText).len() < count, "a rule matches nothing")?;
        forbid(analysis::needed_rules(grammar).len() < count, "a rule is unused")?;
        forbid(grammar[RuleId::START].inline, "the start rule is inline")?;
        let words = grammar.rules.iter().filter(|it| matches!(it.munch, Munch::Word { .. }));
        forbid(words.count() > 1, "there are two word rules")?;
        for id in grammar.rule_ids() {
            let rule = &grammar[id];
            if rule.inline || rule.munch != Munch::Any {
                let below = analysis::rules_under(grammar, rule.elements());
                let is_recursive = if rule.munch == Munch::Any { self.inlines_itself(id) } else { below.contains(&id) };
                forbid(is_recursive, "a longest or word rule is recursive, or an inline one is written out in itself")?;
                if let Munch::Word { soft } = &rule.munch {
                    let spaced = below.iter().chain([&id]).any(|&it| grammar[it].opens_gaps());
                    forbid(spaced, "a word rule holds layout")?;
                    let keywords = crate::enumerate::keywords(grammar);
                    let known = soft.iter().all(|text| keywords.iter().any(|it| it.text == *text));
                    forbid(!known, "a soft keyword is no keyword")?;
                }
            }
            forbid(rule.munch != Munch::Any && !self.tokens.contains(&id), "a longest rule is no token rule")?;
        }
        Ok(())
    }

    fn inlines_itself(&self, id: RuleId) -> bool {
        let leading_to_it = analysis::least_set(self.grammar, |rule, known| {
            let leads = |it: &Element| matches!(it, Element::Rule(used) if *used == id || known.contains(used));
            rule.inline && rule.elements().flat_map(Element::descendants).any(leads)
        });
        leading_to_it.contains(&id)
    }

    /// The rules that are used in a regular part, in layout or on the right of an exclusion.
    fn treeless(&self) -> RuleSet {
        let grammar = self.grammar;
        let regular = grammar.elements().flat_map(Element::descendants).filter(|it| matches!(it, Element::Regular(_)));
        let excluded = grammar.exclusions.iter().flat_map(|it| &it.excluded);
        analysis::rules_under(grammar, regular.chain(grammar.pieces()).chain(excluded))
    }

    fn scans(&self) -> Result<(), Flaw> {
        let grammar = self.grammar;
        for id in grammar.rule_ids().filter(|&id| grammar[id].scan.is_some()) {
            let rule = &grammar[id];
            forbid(!self.tokens.contains(&id) || self.nullable.contains(&id), "an opener is no token")?;
            forbid(matches!(rule.munch, Munch::Word { .. }), "a word rule has a scan function")?;
            let mut lexical = grammar.rules.iter().filter(|it| it.munch != Munch::Any || it.scan.is_some());
            let is_inside = lexical.any(|it| analysis::rules_under(grammar, it.elements()).contains(&id));
            forbid(is_inside, "a scan rule is inside a longest, word or scan rule")?;
            // A piece is longest, and the language does not say whether that is before or after the function.
            let is_fixed = matches!(rule.elements().collect::<Vec<_>>()[..], [Element::Literal(_) | Element::Class(_)]);
            let is_layout = analysis::rules_under(grammar, grammar.pieces()).contains(&id);
            forbid(is_layout && !is_fixed && rule.munch == Munch::Any, "an opener in layout has several lengths")?;
        }
        Ok(())
    }

    /// Whether `test` holds for an element in `root`, or in a rule that it uses.
    fn reaches(&self, root: &Element, test: impl Fn(&Element) -> bool) -> bool {
        let below = analysis::rules_under(self.grammar, [root]);
        [root]
            .into_iter()
            .chain(below.iter().flat_map(|&id| self.grammar[id].elements()))
            .flat_map(Element::descendants)
            .any(test)
    }

    /// Whether only its text decides if it matches, and no question about that can depend on itself.
    fn is_plain_text(&self, root: &Element) -> bool {
        let grammar = self.grammar;
        let is_odd = |&id: &RuleId| {
            let rule = &grammar[id];
            rule.opens_gaps()
                || rule.scan.is_some()
                || self.asks(id)
                || analysis::rules_under(grammar, rule.elements()).contains(&id)
        };
        let is_no_text =
            |it: &Element| matches!(it, Element::Newline | Element::Aligned | Element::Block(_) | Element::Recover);
        !analysis::rules_under(grammar, [root]).iter().any(is_odd) && !self.reaches(root, is_no_text)
    }

    fn looks(&self) -> Result<(), Flaw> {
        let grammar = self.grammar;
        let indents = |it: &Element| matches!(it, Element::Aligned | Element::Block(_));
        let is_about_lines = |it: &Element| indents(it) || *it == Element::Newline;
        forbid(
            grammar.declared_elements().any(|it| self.reaches(it, is_about_lines)),
            "layout or a restriction is about lines",
        )?;
        let is_unknown = |rule: &Rule| rule.layout.is_some_and(|number| number > grammar.named_layouts.len());
        forbid(
            grammar.rules.iter().any(is_unknown) || grammar.named_layouts.iter().any(Vec::is_empty),
            "a layout is missing",
        )?;
        for element in grammar.elements().flat_map(Element::descendants) {
            match element {
                Element::Regular(inner) => forbid(self.reaches(inner, indents), "a regular part is indented")?,
                Element::Block(line) => forbid(self.is_nullable(line), "a line of a block can be empty")?,
                Element::Look(polarity, target) => {
                    for side in target.sides().into_iter().filter(|it| !matches!(it, Element::End | Element::Newline)) {
                        let is_token = analysis::is_token(side, &self.tokens);
                        let is_shunned =
                            !is_token && *polarity == Polarity::Negated && matches!(side, Element::Rule(_));
                        let is_text = is_token && self.is_plain_text(side) && !self.is_nullable(side);
                        forbid(!is_shunned && !is_text, "a look is for no token")?;
                    }
                }
                _ => {}
            }
        }
        // What a restriction forbids may look for the restricted rule, and then hold exactly if it does not.
        let texts = grammar.adjacencies.iter().flat_map(|it| &it.right).filter(|it| !matches!(it, Element::Rule(_)));
        forbid(texts.into_iter().any(|it| self.reaches(it, Element::is_look)), "a forbidden text holds a look")
    }

    fn asks(&self, id: RuleId) -> bool {
        let sides = self.grammar.exclusions.iter().filter(|it| it.rule == id).flat_map(|it| &it.excluded);
        let is_when = |it: &Element| matches!(it, Element::Rule(used) if self.grammar[*used].when.is_some());
        self.grammar[id].when.is_some() || sides.into_iter().any(is_when)
    }

    fn whens(&self) -> Result<(), Flaw> {
        let grammar = self.grammar;
        for id in grammar.rule_ids().filter(|&id| self.asks(id)) {
            let rule = &grammar[id];
            let is_token = self.tokens.contains(&id) && rule.spacing == Spacing::Inherited && rule.layout.is_none();
            let is_text = rule.scan.is_none() && rule.elements().all(|it| self.is_plain_text(it));
            forbid(!is_token || !is_text || self.nullable.contains(&id), "a closure is asked about no plain token")?;
            forbid(analysis::rules_under(grammar, grammar.pieces()).contains(&id), "layout asks a closure")?;
        }
        Ok(())
    }

    fn recovery(&self) -> Result<(), Flaw> {
        let grammar = self.grammar;
        let is_recover = |it: &&Element| **it == Element::Recover;
        let all = grammar.elements().flat_map(Element::descendants).filter(is_recover).count();
        if all == 0 {
            return Ok(());
        }
        let hidden = &self.treeless() | &analysis::rules_in_tokens(grammar);
        let shown = grammar.rule_ids().filter(|id| !hidden.contains(id)).flat_map(|id| grammar[id].elements());
        forbid(shown.filter(is_recover).count() < all, "`recover` stands in a group, or where there is no tree")
    }

    fn preferences(&self) -> Result<(), Flaw> {
        for id in self.grammar.rule_ids().filter(|&id| self.grammar[id].has_preference()) {
            let rule = &self.grammar[id];
            forbid(rule.alternatives.iter().all(|it| it.is_preferred), "every alternative is preferred")?;
            forbid(rule.inline || self.treeless().contains(&id), "a rule with a preference has no node of its own")?;
        }
        Ok(())
    }

    fn precedence(&self) -> Result<(), Flaw> {
        let grammar = self.grammar;
        let marked: Vec<_> = grammar.rule_ids().filter(|&id| grammar[id].has_precedence()).collect();
        if marked.is_empty() {
            return Ok(());
        }
        let treeless = self.treeless();
        let sides = grammar.adjacencies.iter().flat_map(|it| it.left.iter().chain(&it.right));
        let restricted: Vec<_> =
            sides.cloned().chain(grammar.exclusions.iter().map(|it| Element::Rule(it.rule))).collect();
        let marks_of = |id: RuleId| grammar[id].alternatives.iter().filter_map(|it| it.precedence);
        for &id in &marked {
            let operands = analysis::rules_passing_on(grammar, id);
            let mut operators = grammar[id].alternatives.iter().filter(|it| it.precedence.is_some());
            let is_empty = operators.any(|it| it.elements.iter().all(|element| self.is_nullable(element)));
            forbid(is_empty, "a marked alternative matches the empty text")?;
            forbid(treeless.contains(&id), "a rule with precedence is used where there is no tree")?;
            // Whether its marks reach through then depends on whether the grammar is ambiguous without them.
            let is_passed_on =
                |it: &Element| matches!(it, Element::Rule(used) if *used != id && operands.contains(used));
            let may_reach = grammar[id].elements().flat_map(Element::descendants).any(is_passed_on);
            let is_restricted = operands.iter().any(|&it| restricted.contains(&Element::Rule(it)));
            forbid(may_reach && is_restricted, "marks reach through a restricted rule")?;
            let related =
                marked.iter().filter(|&&other| !analysis::rules_passing_on(grammar, other).is_disjoint(&operands));
            let mixed =
                related.flat_map(|&other| marks_of(other)).any(|a| marks_of(id).any(|b| a.level == b.level && a != b));
            forbid(mixed, "a level mixes associativities")?;
        }
        Ok(())
    }

    fn layout(&self) -> Result<(), Flaw> {
        let grammar = self.grammar;
        if !grammar.has_layout() {
            return Ok(());
        }
        forbid(grammar.pieces().any(|it| self.is_nullable(it)), "a layout piece matches the empty text")?;
        fn only_classes(element: &Element, rules: &RuleSet) -> bool {
            match element {
                Element::Class(_) => true,
                Element::Rule(id) => rules.contains(id),
                Element::Choice(branches) => branches.iter().all(|it| only_classes(it, rules)),
                _ => false,
            }
        }
        let class_rules = analysis::least_set(grammar, |rule, known| {
            rule.alternatives.iter().all(|it| matches!(&it.elements[..], [only] if only_classes(only, known)))
        });
        let bare = self.uses.iter().any(|it| match it {
            (Element::Repeat(item, how), Mode::Loose) => {
                *how != Repetition::Optional && only_classes(item, &class_rules)
            }
            _ => false,
        });
        forbid(bare, "a bare class is repeated where layout is allowed")
    }

    fn restrictions(&self) -> Result<(), Flaw> {
        let grammar = self.grammar;
        let is_symbol = |it: &Element| matches!(it, Element::Literal(_) | Element::Rule(_));
        let is_atom = |it: &Element| is_symbol(it) || analysis::is_token(it, &self.tokens);
        for exclusion in &grammar.exclusions {
            let sides = &exclusion.excluded;
            forbid(sides.is_empty() || !sides.iter().all(is_atom), "an exclusion is malformed")?;
        }
        for adjacency in &grammar.adjacencies {
            let (left, right) = (&adjacency.left, &adjacency.right);
            forbid(left.is_empty() || !left.iter().all(is_symbol), "the left of a restriction is malformed")?;
            forbid(right.is_empty() || !right.iter().all(is_atom), "the right of a restriction is malformed")?;
            for literal in left.iter().chain(right).filter(|it| matches!(it, Element::Literal(_))) {
                forbid(self.uses.iter().all(|it| it.0 != literal), "a restricted literal is never a token")?;
            }
            for text in right.iter().filter(|it| !is_symbol(it)) {
                forbid(self.is_nullable(text), "a restriction forbids the empty text")?;
                // `A -/- <A "a">` with an empty `A` holds exactly if it does not.
                let circular = left.iter().any(|it| self.is_nullable(it))
                    && !analysis::rules_under(grammar, [text]).is_disjoint(&self.nullable);
                forbid(circular, "a restriction on an empty node may depend on itself")?;
            }
        }
        Ok(())
    }

    fn values(&self) -> Result<(), Flaw> {
        for element in self.acting.iter().flat_map(|&id| self.grammar[id].elements()) {
            self.type_of(element)?;
        }
        Ok(())
    }

    fn type_of(&self, element: &Element) -> Result<Option<Type>, Flaw> {
        let all = |parts: &[Element]| parts.iter().map(|it| self.type_of(it)).collect::<Result<Vec<_>, _>>();
        Ok(match element {
            Element::Literal(_) | Element::Recover => None,
            Element::Look(..) | Element::End | Element::Newline | Element::Aligned => None,
            Element::Instance(..) | Element::Parameter(_) => unreachable!("templates are expanded first"),
            Element::Class(_) => Some(Type::Char),
            Element::Rule(id) if self.acting.contains(id) => Some(Type::String),
            Element::Rule(_) | Element::Regular(_) | Element::Regex(_) | Element::Until(_) => Some(Type::Text),
            Element::Sequence(parts) => {
                let mut types: Vec<_> = all(parts)?.into_iter().flatten().collect();
                if types.len() < 2 { types.pop() } else { Some(Type::Tuple(types)) }
            }
            Element::Choice(branches) => {
                let mut types = all(branches)?;
                forbid(types.windows(2).any(|pair| pair[0] != pair[1]), "a choice disagrees in type")?;
                types.pop().flatten()
            }
            Element::Repeat(item, Repetition::Optional) => self.type_of(item)?.map(Box::new).map(Type::Option),
            Element::Repeat(item, _) | Element::Block(item) => self.type_of(item)?.map(Box::new).map(Type::Vec),
            Element::Separated { item, separator, .. } => {
                let (item, separator) = (self.type_of(item)?, self.type_of(separator)?);
                forbid(item.is_none() && separator.is_some(), "only the separator has a value")?;
                item.map(Box::new).map(Type::Vec)
            }
        })
    }
}
