//! The parser's data, its loop, and the helpers that the states call.

use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};

use super::flow::{self, Control, Flow};
use super::heat::Heat;
use super::recipe::Cook;
use super::replay::Replay;
use super::scans::Scans;
use super::stacks::{StackId, Stacks};
use super::states::States;
use super::types::{Passing, Types, split, with_lifetime};
use super::whens::Asking;
use super::{name, number};
use crate::automaton::{Automaton, StateId};
use crate::compile::Compiled;
use crate::flat::{Flat, FormId, Terminals};
use crate::grammar::{Grammar, Service, Unit};
use crate::program::{Program, RowId};
use crate::runtime::Column;
use crate::strategy::{ProvedParser, answering};
use crate::support::{IdSet, IdVec};

pub(super) struct Emitter<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) flat: &'a Flat,
    pub(super) terminals: &'a Terminals,
    pub(super) automaton: &'a Automaton,
    pub(super) program: &'a Program,
    pub(super) types: &'a Types<'a>,
    pub(super) stacks: Stacks,
    pub(super) flow: Flow,
    pub(super) gaps: Gaps,
    /// For each form, the first one whose method would be the same.
    pub(super) builders: IdVec<FormId, FormId>,
    pub(super) product: Product<'a>,
    asking: Option<Asking>,
}

/// What a parser makes of a text.
#[derive(Clone, Copy)]
pub(super) enum Product<'a> {
    Values,
    /// A lossless tree, in which these forms leave no trace.
    Tree(&'a IdSet<FormId>),
}

/// How a parser keeps what it knows of gaps. With plain aspects it keeps nothing.
pub(super) struct Gaps {
    pub(super) is_plain: bool,
    pub(super) indentation: TokenStream,
    /// Where the interpreter scans from, if the parser has skipped layout up to `at`. It must see each piece that gives a clue.
    pub(super) resume_at: TokenStream,
    /// Forgets the gap.
    reset: Option<TokenStream>,
}

impl Gaps {
    fn of(program: &Program) -> Self {
        let is_plain = program.aspects.is_plain();
        Self {
            is_plain,
            indentation: if is_plain { quote!(::core::default::Default::default()) } else { quote!(self.indentation) },
            resume_at: if is_plain { quote!(at) } else { quote!(self.values.end) },
            reset: (!is_plain).then(|| quote!(self.gap = ::core::default::Default::default();)),
        }
    }
}

pub(super) fn machine(compiled: &Compiled, parser: &ProvedParser, types: &Types<'_>) -> TokenStream {
    let (grammar, emitter) =
        (&compiled.grammar, Emitter::new(compiled, parser, &parser.lowered.flat, types, Product::Values));
    let entries = grammar.starts().enumerate().map(|(index, rule)| {
        let plain = emitter.entry_points(index, &types.result(&grammar.rules[rule].yields));
        let served =
            grammar.rules[rule].attributes.services.iter().map(|it| emitter.serve(compiled, it.0, rule, index));
        quote!(#plain #(#served)*)
    });
    let tree = grammar.serves(Service::Tree).then(|| super::lossless::grow(compiled, parser, types));
    emitter.items(parser).into_iter().chain(entries.chain(tree).flatten()).collect()
}

impl<'a> Emitter<'a> {
    pub(super) fn new(
        compiled: &'a Compiled,
        parser: &'a ProvedParser,
        flat: &'a Flat,
        types: &'a Types<'a>,
        product: Product<'a>,
    ) -> Self {
        let (grammar, automaton, program) = (&compiled.grammar, &parser.construction.automaton, &parser.program);
        let stacks = Stacks::of(grammar, flat, &parser.construction, types);
        let answering = answering(grammar, &compiled.source, parser).ok().filter(|_| !program.aspects.whens.is_empty());
        Self {
            grammar,
            flat,
            terminals: &parser.lowered.terminals,
            automaton,
            program,
            types,
            builders: super::builders::first_alike(grammar, flat, &stacks, types),
            flow: flow::flow(automaton, program, &stacks, &Heat::of(automaton, program, grammar.settings.max_code)),
            stacks,
            gaps: Gaps::of(program),
            product,
            asking: answering.map(|answering| match product {
                Product::Values => Asking::new(compiled, &program.aspects, answering, types),
                Product::Tree(_) => Asking::through_builder(types),
            }),
        }
    }

    /// The tables, the parser's types, and their methods.
    pub(super) fn items(&self, parser: &ProvedParser) -> TokenStream {
        let (&Self { grammar, automaton, program, .. }, has_values) = (self, matches!(self.product, Product::Values));
        let (is_noncanonical, recovers) = (!automaton.pending.is_empty(), has_values && grammar.recovers());
        let is_replayed = has_values && [Service::Prefix, Service::Records].into_iter().any(|it| grammar.serves(it));

        let mut scans = Scans::new(parser);
        let states = States::new(self, &mut scans);
        let (cold_states, cold_flags) = self.cold_states(&mut scans);
        let has_tables = !cold_flags.is_empty();
        let mut tables = program.clone();
        tables.services.retain(|_| has_values);
        let scanners = scans.functions(&mut tables.sets, &self.flow.inline);
        let looped = Vec::from_iter(self.flow.resumed.iter());
        let resumable = looped.iter().copied().chain(automaton.states.ids().filter(|&state| !self.is_code(state)));
        resumable.for_each(|state| tables.rows[RowId(state.0)].resumable = true);
        let by_tables = has_tables.then(|| {
            let last = number(automaton.states.len() - 1);
            quote!(0..=#last => self.run_by_tables(state, at),)
        });
        let (numbers, calls): (Vec<_>, Vec<_>) =
            looped.iter().map(|&state| (number(state.0), states.resume(state))).unzip();

        let replay = (is_noncanonical || recovers || has_tables || is_replayed).then(|| self.replay());
        let (holdings, builds) = replay.as_ref().map(|it| (it.holdings.clone(), it.builds.clone())).unwrap_or_default();
        let tables =
            tables.pack_with([(Column::Cold, cold_flags), (Column::Holdings, holdings), (Column::Builds, builds)]);
        let tables = Literal::byte_string(&tables);
        let generics = with_lifetime(&self.types.generics, "'__buffers");
        let (parameters, arguments, bounds) = split(&generics);
        let (data, helpers, functions) = (self.data(&generics), self.helpers(), states.functions());
        let start_forms = self.flat.starts.iter().take(program.starts.len()).map(|&start| self.start_form(start));
        let forms = program.reductions.all().values().map(|reduction| reduction.form).chain(start_forms);
        let forms: IdSet<FormId> = forms.map(|form| self.builders[form]).collect();
        let builders = forms.iter().map(|form| self.builder(form));
        let replay = replay.map(|Replay { methods, .. }| {
        quote!(impl #parameters __rcfg::Builder for __RcfgValues #arguments #bounds { #methods })
    });
        let run_inline = (program.starts.len() == 1).then_some(&self.flow.inline);
        let guide = recovers.then(|| super::guide::item(&program.recovery.guide()));
        let ahead = is_noncanonical.then(|| ahead(&self.gaps));
        let forks = program.forking.map(|_| super::forks::methods(&self.gaps));
        let aspects = (!self.gaps.is_plain).then(|| super::aspects::methods(program));
        let ask = self.asking.as_ref().map(|asking| &asking.method);
        let skips = self.skip_methods();
        quote! {
            static __RCFG_TABLES: __rcfg::Tables<'static> = __rcfg::Tables::new(#tables);
            #guide
            #data
            impl #parameters __RcfgValues #arguments #bounds {
                #[inline]
                fn pass(&mut self, step: u32, start: usize) {
                    self.trail.push(__rcfg::Passage { step, start, end: self.end });
                }
                #skips
                #(#builders)*
            }
            #replay
            impl #parameters __RcfgParser #arguments #bounds {
                #run_inline
                fn run(&mut self, mut state: u32) -> bool {
                    let mut at = 0;
                    loop {
                        (state, at) = match state {
                            #(#numbers => #calls,)*
                            #by_tables
                            _ => return state == __rcfg::ACCEPTED.0,
                        };
                    }
                }
                #helpers #aspects #ask #ahead #forks #cold_states #functions #scanners
            }
        }
    }
}

fn ahead(Gaps { indentation, resume_at, reset, .. }: &Gaps) -> TokenStream {
    quote! {
        #[cold]
        fn ahead(&mut self, state: u32, at: usize) -> __rcfg::Step {
            let at = #resume_at;
            let (input, end, values, frames) = (self.values.input, self.values.end, &mut self.values, &mut self.frames);
            let step = __rcfg_scanning(input, &mut self.memo, |scanner| __rcfg::catch_up(scanner, values, frames, &mut self.is_measured, state, (end, at), &mut #indentation));
            let step = step.map_or(__rcfg::FAILED, |step| step.unwrap_or(__rcfg::ACCEPTED));
            self.values.end = step.1;
            #reset
            step
        }
    }
}

impl Emitter<'_> {
    pub(super) fn cook(&self) -> Cook<'_> {
        Cook { grammar: self.grammar, flat: self.flat, carriage: &self.stacks.carriage }
    }

    pub(super) fn is_code(&self, state: StateId) -> bool {
        self.flow.arrivals[state] != Control::Tabled
    }

    /// Whether the plain function must ask recovery if a failed action is its error.
    pub(super) fn ranks_failures(&self) -> bool {
        matches!(self.product, Product::Values) && !self.program.recovery.guide().defaults.is_empty()
    }

    /// Notes in `values` that an action of this reduction has failed.
    pub(super) fn note_failure(&self, values: &TokenStream, reduction: impl ToTokens) -> Option<TokenStream> {
        let note = quote!(#values.failed = __rcfg::FailedReduction { reduction: #reduction, end: #values.end };);
        self.ranks_failures().then_some(note)
    }

    pub(super) fn start_form(&self, start: crate::flat::NonterminalId) -> FormId {
        self.flat.productions[self.flat.nonterminals[start].productions[0]].form
    }

    fn data(&self, generics: &syn::Generics) -> TokenStream {
        let Self { types, stacks, .. } = self;
        let (parameters, arguments, bounds) = split(generics);
        let (text, error, marker) = (types.text(), &types.error, Types::marker(generics));
        let fields: Vec<_> = stacks.ids().map(StackId::field).collect();
        let (values, buffers) = (stacks.carriage.types.values(), number(fields.len()));
        let names: Vec<_> = (0..types.parameters.len()).map(|index| name("parameter", index)).collect();
        let given = types.parameters.iter().map(|parameter| &parameter.stored);
        let (stored, initial): (Vec<_>, Vec<_>) = (types.parameters.iter().zip(&names))
            .map(|(parameter, name)| {
                let stored = &parameter.stored;
                if parameter.passing == Passing::Lent {
                    (quote!(__rcfg::Option<#stored>), quote!(__rcfg::Some(#name)))
                } else {
                    (quote!(#stored), quote!(#name))
                }
            })
            .unzip();
        let bytes = if self.grammar.settings.unit == Unit::Char { quote!(input.as_bytes()) } else { quote!(input) };
        let frame = self.frame_type();
        let failed: Vec<_> =
            self.ranks_failures().then(|| quote!(failed: __rcfg::FailedReduction)).into_iter().collect();
        let forks: Vec<_> = self.program.forking.map(|_| quote!(forks: __rcfg::Forks)).into_iter().collect();
        let (scanning, memo_type, new_memo) = match &self.asking {
            Some(Asking { items, memo_type, new_memo, .. }) => (items.clone(), memo_type.clone(), new_memo.clone()),
            None => {
                let scanning = quote! {
                    fn __rcfg_scanning<'input, R>(input: #text, memo: &mut __rcfg::Memo, work: impl __rcfg::FnOnce(&mut __rcfg::Scanner<'_>) -> R) -> R {
                        let scan = |function, opener| __rcfg_scan(input, function, opener);
                        work(&mut __rcfg::Scanner { input: __rcfg::Input { tables: &__RCFG_TABLES, bytes: #bytes, scan: &scan }, memo })
                    }
                };
                (scanning, quote!(__rcfg::Memo), quote!(__rcfg::Memo::new()))
            }
        };
        let gaps = [quote!(gap: __rcfg::GapClues), quote!(indentation: __rcfg::Indentation)];
        let new_gaps = (!self.gaps.is_plain).then(
            || quote!(gap: ::core::default::Default::default(), indentation: ::core::default::Default::default(),),
        );
        let tree = matches!(self.product, Product::Tree(_)).then(|| quote!(tree: __rcfg::LosslessBuilder<'input>));
        let optional = [
            (tree.is_some(), quote!(tree), (quote!(__rcfg::LosslessBuilder<'input>), quote!(tree))),
            (self.has_skips(), quote!(gaps), (quote!(__rcfg::GapCutter), quote!(::core::default::Default::default()))),
            (self.grammar.serves(Service::Records), quote!(offset), (quote!(usize), quote!(0))),
        ];
        let (more, (more_types, more_values)): (Vec<_>, (Vec<_>, Vec<_>)) =
            optional.into_iter().filter(|field| field.0).map(|field| (field.1, field.2)).unzip();
        let gaps = &gaps[..if self.gaps.is_plain { 0 } else { gaps.len() }];
        quote! {
            #frame
            #scanning

            struct __RcfgValues #parameters #bounds {
                input: #text,
                /// The end of the last token.
                end: usize,
                #(#fields: __rcfg::Stack<'__buffers, #values>,)*
                trail: __rcfg::Stack<'__buffers, __rcfg::Passage>,
                failure: __rcfg::Option<(__rcfg::Span, __rcfg::At<#error>)>,
                #(#more: #more_types,)*
                #(#failed,)*
                #(#names: #stored,)*
                marker: #marker,
            }

            struct __RcfgParser #parameters #bounds {
                values: __RcfgValues #arguments,
                bytes: &'input [u8],
                frames: __rcfg::Stack<'__buffers, __RcfgFrame>,
                /// The end of the token before the latest symbol.
                before: usize,
                /// How far a scan has gone that may be made again.
                horizon: usize,
                memo: #memo_type,
                #(#gaps,)*
                /// Whether the driver has measured how deep the text nests.
                is_measured: bool,
                #(#forks,)*
            }

            impl #parameters __RcfgParser #arguments #bounds {
                #[inline]
                fn new(buffers: &'__buffers mut __rcfg::Buffers<#buffers>, input: #text, #(#names: #given),* #tree) -> Self {
                    let __rcfg::Buffers { frames, trail, values: [#(#fields),*] } = buffers;
                    let values = __RcfgValues {
                        input,
                        end: 0,
                        #(#fields: __rcfg::Stack::new(#fields),)*
                        trail: __rcfg::Stack::new(trail),
                        failure: __rcfg::None,
                        #(#more: #more_values,)*
                        #(#failed { reduction: u32::MAX, end: 0 },)*
                        #(#names: #initial,)*
                        marker: __rcfg::PhantomData,
                    };
                    Self { memo: #new_memo, values, bytes: #bytes, frames: __rcfg::Stack::new(frames), before: 0, horizon: 0, #new_gaps is_measured: false, #(#forks::hasty(),)* }
                }
            }
        }
    }

    fn helpers(&self) -> TokenStream {
        let (needs_before, frames) = (self.stacks.needs_before, self.frame_methods());
        let Gaps { indentation, reset, is_plain, .. } = &self.gaps;
        let peek = if *is_plain {
            quote!(peek(self, end))
        } else {
            quote!({
                let gap = self.gap;
                let found = peek(self, end);
                self.gap = gap;
                found
            })
        };
        quote! {
            #frames
            #[inline]
            fn advance(&mut self, end: usize) {
                if #needs_before { self.before = self.values.end; }
                self.values.end = end;
                #reset
            }
            #[inline]
            fn or_best(&mut self, found: (u32, usize), best: (u32, usize)) -> (u32, usize) {
                if found.0 != __rcfg::NO_LEXEME || best.0 == __rcfg::NO_LEXEME { return found; }
                self.scanned(found);
                best
            }
            #[inline]
            fn scanned(&mut self, found: (u32, usize)) -> (u32, usize) {
                if found.1 > self.horizon { self.horizon = found.1; }
                found
            }
            #[inline]
            fn has_scanned(&self, at: usize) -> bool {
                at + __rcfg::SHORT_SCAN < self.horizon
            }
            #[cold]
            fn scan_again(&mut self, set: u32, at: usize) -> (u32, usize) {
                let end = self.values.end;
                let found = __rcfg_scanning(self.values.input, &mut self.memo, |scanner| { scanner.forget_before(end); scanner.longest(set, at).found });
                found.unwrap_or((__rcfg::NO_LEXEME, at))
            }
            fn judge(&mut self, verdict: u32, at: usize) -> __rcfg::Option<u32> {
                let end = self.values.end;
                __rcfg_scanning(self.values.input, &mut self.memo, |scanner| { scanner.forget_before(end); scanner.judge(verdict, at) })
            }
            fn piece(&mut self, lexeme: u32, start: usize, end: usize) -> __rcfg::Option<usize> {
                __rcfg_scanning(self.values.input, &mut self.memo, |scanner| scanner.piece_once(lexeme, __rcfg::Span { start, end }))
            }
            fn finish(&mut self, function: u32, start: usize, end: usize) -> __rcfg::Option<usize> {
                __rcfg_scanning(self.values.input, &mut self.memo, |scanner| scanner.input.finish(function, __rcfg::Span { start, end }))
            }
            #[inline]
            fn decide(&mut self, row: u32, end: usize, peek: fn(&mut Self, usize) -> (u32, usize)) -> u32 {
                if self.has_scanned(end) { return self.decide_again(row, end); }
                let found = #peek;
                self.scanned(found).0
            }
            #[cold]
            fn decide_again(&mut self, row: u32, end: usize) -> u32 {
                let start = self.values.end;
                __rcfg_scanning(self.values.input, &mut self.memo, |scanner| { scanner.forget_before(start); __rcfg::decide(scanner, row, end, &#indentation) }).unwrap_or(__rcfg::UNDECIDED)
            }
        }
    }
}
