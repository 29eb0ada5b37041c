//! Hands diagnostics to the compiler.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};
use rcfg_core::compile::Compiled;
use rcfg_core::diagnostic::{Diagnostic, Remark};
use rcfg_core::syntax::Header;

/// A diagnostic, with the first and last token of its place.
struct Located {
    first: Span,
    last: Span,
    diagnostic: Diagnostic,
}

/// The items come first. To complete a word, rust-analyzer expands the call with and without a marker in it, and
/// expects an action at the same offset in both, although only one of them may have errors.
pub(crate) fn with_diagnostics(items: TokenStream, compiled: &Compiled) -> proc_macro::TokenStream {
    let (mut errors, mut warnings) = (Vec::new(), TokenStream::new());
    for diagnostic in &compiled.diagnostics {
        let own = located(compiled, diagnostic.clone());
        // A macro cannot give one message several places.
        for mark in diagnostic.marks.iter().filter(|mark| mark.place != diagnostic.place) {
            let mark = Diagnostic::warning(mark.place, format!("{} (see: {})", mark.message, diagnostic.message));
            warnings.extend(warning(&located(compiled, mark)));
        }
        if diagnostic.is_error() { errors.push(own) } else { warnings.extend(warning(&own)) }
    }
    let reports = TokenStream::from(with_errors(warnings, errors));
    // A grammar that a `#[cfg]` removes has no faults.
    match compiled.source.header.as_ref().map(Header::conditions).filter(|conditions| !conditions.is_empty()) {
        Some(conditions) => quote!(#items #conditions const _: () = { #reports };).into(),
        None => quote!(#items #reports).into(),
    }
}

fn located(compiled: &Compiled, mut diagnostic: Diagnostic) -> Located {
    let range = &compiled.source.places[diagnostic.place];
    // The tokens of an included file have no place that rustc could show.
    let Some(include) = range.include.map(|index| &compiled.source.includes[index]) else {
        return Located { first: range.first, last: range.last, diagnostic };
    };
    diagnostic.remarks.insert(0, Remark::Note(format!("in this file, at `{}`", range.excerpt)));
    Located { first: include.span, last: include.span, diagnostic }
}

/// On stable Rust, the use of a deprecated item is the only warning that a macro can cause.
fn warning(&Located { first: span, ref diagnostic, .. }: &Located) -> TokenStream {
    let (note, name) = (diagnostic.to_string(), Ident::new("rcfg_warning", span));
    quote_spanned! {span=>
        const _: () = {
            #[deprecated(note = #note)]
            const fn #name() {}
            #name();
        };
    }
}

#[cfg(feature = "proc-macro-error2")]
fn with_errors(items: TokenStream, errors: Vec<Located>) -> proc_macro::TokenStream {
    use proc_macro_error2::{Level, SpanRange};

    if errors.is_empty() {
        return items.into();
    }
    let report = std::panic::AssertUnwindSafe(|| {
        for Located { first, last, diagnostic } in errors {
            use proc_macro_error2::DiagnosticExt;
            let error = proc_macro_error2::Diagnostic::spanned_range(
                SpanRange { first, last },
                Level::Error,
                diagnostic.message,
            );
            let add = |error: proc_macro_error2::Diagnostic, remark| match remark {
                Remark::Note(text) => error.note(text),
                Remark::Help(text) => error.help(text),
            };
            diagnostic.remarks.into_iter().fold(error, add).emit();
        }
        proc_macro::TokenStream::new()
    });
    [items.into(), proc_macro_error2::entry_point(report, false)].into_iter().collect()
}

/// The same messages, laid out as `proc-macro-error2` does it.
#[cfg(not(feature = "proc-macro-error2"))]
fn with_errors(mut items: TokenStream, errors: Vec<Located>) -> proc_macro::TokenStream {
    for Located { first, last, diagnostic } in errors {
        let mut message = diagnostic.message;
        if !diagnostic.remarks.is_empty() {
            message.push_str("\n\n");
            for remark in diagnostic.remarks {
                message += &match remark {
                    Remark::Note(text) => format!("  = note: {text}\n"),
                    Remark::Help(text) => format!("  = help: {text}\n"),
                };
            }
            message.push('\n');
        }
        let ends: TokenStream =
            [first, last].map(|span| proc_macro2::TokenTree::from(Ident::new("_", span))).into_iter().collect();
        items.extend(syn::Error::new_spanned(ends, message).into_compile_error());
    }
    items.into()
}
