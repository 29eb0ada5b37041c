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
use crate::grammar::{Grammar, Unit};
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
    asking: Option<Asking>,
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
    let (grammar, automaton, program) = (&compiled.grammar, &parser.construction.automaton, &parser.program);
    let stacks = Stacks::of(grammar, parser, types);
    let flow = flow::flow(automaton, program, &stacks, &Heat::of(automaton, program, grammar.settings.max_code));
    let emitter = Emitter {
        grammar,
        flat: &parser.lowered.flat,
        terminals: &parser.lowered.terminals,
        automaton,
        program,
        types,
        builders: super::builders::first_alike(grammar, &parser.lowered.flat, &stacks, types),
        stacks,
        flow,
        gaps: Gaps::of(program),
        asking: (answering(grammar, &compiled.source, parser).ok().filter(|_| !program.aspects.whens.is_empty()))
            .map(|answering| Asking::new(compiled, &program.aspects, answering, types)),
    };
    let (is_noncanonical, recovers) = (!automaton.pending.is_empty(), grammar.recovers());

    let mut scans = Scans::new(parser);
    let states = States::new(&emitter, &mut scans);
    let (cold_states, cold_flags) = emitter.cold_states(&mut scans);
    let has_tables = !cold_flags.is_empty();
    let mut tables = program.clone();
    let scanners = scans.functions(&mut tables.sets, &emitter.flow.inline);
    let looped = Vec::from_iter(emitter.flow.resumed.iter());
    let resumable = looped.iter().copied().chain(automaton.states.ids().filter(|&state| !emitter.is_code(state)));
    resumable.for_each(|state| tables.rows[RowId(state.0)].resumable = true);
    let by_tables = has_tables.then(|| {
        let last = number(automaton.states.len() - 1);
        quote!(0..=#last => self.run_by_tables(state, at),)
    });
    let (numbers, calls): (Vec<_>, Vec<_>) =
        looped.iter().map(|&state| (number(state.0), states.resume(state))).unzip();

    let replay = (is_noncanonical || recovers || has_tables).then(|| emitter.replay());
    let (holdings, builds) = replay.as_ref().map(|it| (it.holdings.clone(), it.builds.clone())).unwrap_or_default();
    let tables = tables.pack_with([(Column::Cold, cold_flags), (Column::Holdings, holdings), (Column::Builds, builds)]);
    let tables = Literal::byte_string(&tables);
    let generics = with_lifetime(&types.generics, "'__buffers");
    let (parameters, arguments, bounds) = split(&generics);
    let (data, helpers, functions) = (emitter.data(&generics), emitter.helpers(), states.functions());
    let start_forms = emitter.flat.starts.iter().take(program.starts.len()).map(|&start| emitter.start_form(start));
    let forms = program.reductions.all().values().map(|reduction| reduction.form).chain(start_forms);
    let forms: IdSet<FormId> = forms.map(|form| emitter.builders[form]).collect();
    let builders = forms.iter().map(|form| emitter.builder(form));
    let replay = replay.map(|Replay { methods, .. }| {
        quote!(impl #parameters __rcfg::Builder for __RcfgValues #arguments #bounds { #methods })
    });
    let run_inline = (program.starts.len() == 1).then_some(&emitter.flow.inline);
    let guide = recovers.then(|| super::guide::item(&program.recovery.guide()));
    let ahead = is_noncanonical.then(|| ahead(&emitter.gaps));
    let forks = program.forking.map(|_| super::forks::methods(&emitter.gaps));
    let aspects = (!emitter.gaps.is_plain).then(|| super::aspects::methods(program));
    let ask = emitter.asking.as_ref().map(|asking| &asking.method);
    let entries = grammar
        .starts()
        .enumerate()
        .map(|(index, rule)| emitter.entry_points(index, &types.result(&grammar.rules[rule].yields), recovers));
    quote! {
        static __RCFG_TABLES: __rcfg::Tables<'static> = __rcfg::Tables::new(#tables);
        #guide
        #data
        impl #parameters __RcfgValues #arguments #bounds {
            #[inline]
            fn pass(&mut self, step: u32, start: usize) {
                self.trail.push(__rcfg::Passage { step, start, end: self.end });
            }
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
        #(#entries)*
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
    fn ranks_failures(&self) -> bool {
        !self.program.recovery.guide().defaults.is_empty()
    }

    /// Notes in `values` that an action of this reduction has failed.
    pub(super) fn note_failure(&self, values: &TokenStream, reduction: impl ToTokens) -> Option<TokenStream> {
        let note = quote!(#values.failed = __rcfg::FailedReduction { reduction: #reduction, end: #values.end };);
        self.ranks_failures().then_some(note)
    }

    fn start_form(&self, start: crate::flat::NonterminalId) -> FormId {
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
                failure: __rcfg::Option<(__rcfg::Span, #error)>,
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
                fn new(buffers: &'__buffers mut __rcfg::Buffers<#buffers>, input: #text, #(#names: #given),*) -> Self {
                    let __rcfg::Buffers { frames, trail, values: [#(#fields),*] } = buffers;
                    let values = __RcfgValues {
                        input,
                        end: 0,
                        #(#fields: __rcfg::Stack::new(#fields),)*
                        trail: __rcfg::Stack::new(trail),
                        failure: __rcfg::None,
                        #(#failed { reduction: u32::MAX, end: 0 },)*
                        #(#names: #initial,)*
                        marker: __rcfg::PhantomData,
                    };
                    Self { values, bytes: #bytes, frames: __rcfg::Stack::new(frames), before: 0, horizon: 0, memo: #new_memo, #new_gaps is_measured: false, #(#forks::hasty(),)* }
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

    /// The functions behind a `pub` rule's public ones.
    fn entry_points(&self, index: usize, result: &TokenStream, recovers: bool) -> TokenStream {
        let types = self.types;
        let (generics, _, bounds) = split(&types.generics);
        let (text, error, start, turbofish) = (types.text(), types.parse_error(), number(index), types.turbofish());
        let names: Vec<_> = (0..types.parameters.len()).map(|index| name("parameter", index)).collect();
        let stored: Vec<_> = types.parameters.iter().map(|parameter| &parameter.stored).collect();
        let take = self.build_call(self.start_form(self.flat.starts[index]), &quote!(parser.values), None, None);
        let prepare = quote! {
            let mut buffers = __rcfg::Buffers::new();
            let mut parser = __RcfgParser #turbofish::new(&mut buffers, input, #(#names),*);
            let start = 0;
        };
        let (parse, recover) = (name("__rcfg_parse", index), name("__rcfg_recover", index));
        let recovering = recovers.then(|| {
            quote! {
                fn #recover #generics(input: #text, #(#names: #stored),*) -> (__rcfg::Option<#result>, __rcfg::Vec<#error>) #bounds {
                    #prepare
                    let (has_tree, errors) = __rcfg_scanning(input, &mut parser.memo, |scanner| {
                        let recovered = __rcfg::interpret_recovering(scanner.input, #start, &__RCFG_GUIDE, &mut parser.values);
                        (recovered.has_tree, recovered.errors(scanner.input, parser.values.failure.take()))
                    });
                    (has_tree.then(|| #take), errors)
                }
            }
        });
        let action_error = if self.ranks_failures() {
            quote!(__rcfg::first_error(scanner.input, #start, &__RCFG_GUIDE, parser.values.failed, (span, error)))
        } else {
            quote!(__rcfg::action_error(scanner.input, span, error))
        };
        let mut refusal = quote!(__rcfg::diagnose(scanner.input, #start));
        if self.program.forking.is_some() {
            refusal = quote!(parser.forks.error(scanner.input).unwrap_or_else(|| #refusal));
        }
        quote! {
            fn #parse #generics(input: #text, #(#names: #stored),*) -> __rcfg::Result<#result, #error> #bounds {
                #prepare
                if parser.run(#start) {
                    return __rcfg::Ok(#take);
                }
                __rcfg::Err(__rcfg_scanning(input, &mut parser.memo, |scanner| match parser.values.failure.take() {
                    __rcfg::Some((span, error)) => #action_error,
                    __rcfg::None => #refusal,
                }))
            }
            #recovering
        }
    }
}
