//! Yacc's notation for tokens and levels: `%token A;`, `%left "+";` and `#[prec(A)]`.

use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::{Attribute, Ident, Token};

use super::{Reader, elements};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Declaration, Kind, LevelMark, Tie, TokenName};

impl Reader<'_> {
    pub(super) fn declaration(&mut self, input: ParseStream<'_>) -> syn::Result<()> {
        let percent: Token![%] = input.parse()?;
        let unknown = "the declarations are `%token`, `%left`, `%right`, `%nonassoc` and `%precedence`";
        let word = input.call(Ident::parse_any).map_err(|_| input.error(unknown))?;
        let tie = Tie::ALL.into_iter().find(|tie| word == tie.directive());
        if tie.is_none() && word != "token" {
            return Err(syn::Error::new(word.span(), unknown));
        } else if input.is_empty() {
            return Err(input.error("expected the tokens to declare"));
        }
        let (place, names) = (self.place(percent.span, word.span()), self.token_names(input)?);
        self.parsed.grammar.declarations.push(Declaration { tie, names, place });
        Ok(())
    }

    pub(super) fn level_mark(&mut self, attribute: &Attribute) -> syn::Result<LevelMark> {
        let mut names = attribute.parse_args_with(|input: ParseStream<'_>| self.token_names(input))?;
        let place = self.place(attribute.pound_token.span, attribute.bracket_token.span.join());
        match (names.pop(), names.is_empty()) {
            (name, true) => Ok(LevelMark { name: name.map(|name| name.shown), place }),
            _ => Err(syn::Error::new_spanned(attribute, "`#[prec]` names one token, whose level the alternative gets")),
        }
    }

    fn token_names(&mut self, input: ParseStream<'_>) -> syn::Result<Vec<TokenName>> {
        let mut names = Vec::new();
        for element in self.elements(input, 0)? {
            let shown = match element.kind {
                Kind::Literal(literal) => literal.show(self.parsed.grammar.settings.unit),
                Kind::Rule(reference) if reference.arguments.is_empty() => reference.name,
                Kind::Recover => "recover".to_owned(),
                _ => {
                    let error = Diagnostic::error(element.place, "only a name or a literal can stand here");
                    self.parsed.diagnostics.push(error.help("give this token a rule of its own"));
                    continue;
                }
            };
            names.push(TokenName { shown, place: element.place });
        }
        elements::expect_end(input).map(|()| names)
    }
}
