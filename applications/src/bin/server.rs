//! A language server for scripts, on standard input and output: diagnostics, an outline and completion.
//!
//! Any text has a tree, so all three work while the text is faulty.

use std::collections::{BTreeMap, HashMap};

use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{
    DidChangeTextDocument, DidCloseTextDocument, DidOpenTextDocument, Notification as _, PublishDiagnostics,
};
use lsp_types::request::{Completion, DocumentSymbolRequest, Request as _};
use lsp_types::{
    CompletionItem, CompletionItemKind, CompletionOptions, CompletionParams, Diagnostic, DiagnosticSeverity,
    DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams, DocumentSymbol,
    DocumentSymbolParams, OneOf, Position, PublishDiagnosticsParams, Range, ServerCapabilities, SymbolKind,
    TextDocumentSyncKind, TextEdit, Uri,
};
use rcfg::{BoxedError, Expected, Span};
use rcfg_applications::{Node, Script, ScriptKind as Kind};
use serde_json::{from_value, to_value};

struct Document {
    text: String,
    line_starts: Vec<usize>,
}

impl Document {
    fn new(text: String) -> Self {
        // The protocol ends a line at a lone carriage return too, so `ParseError::line` would not do.
        let ends = text.match_indices(['\n', '\r']).map(|(at, _)| at).filter(|&at| !text[at..].starts_with("\r\n"));
        let line_starts = [0].into_iter().chain(ends.map(|at| at + 1)).collect();
        Self { text, line_starts }
    }

    /// rcfg counts bytes, and the protocol counts units of UTF-16.
    fn position(&self, offset: usize) -> Position {
        let line = self.line_starts.partition_point(|&start| start <= offset) - 1;
        Position::new(line as u32, self.text[self.line_starts[line]..offset].encode_utf16().count() as u32)
    }

    fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start), self.position(span.end))
    }

    /// A position past the end of its line means that end.
    fn offset(&self, position: Position) -> usize {
        let start = self.line_starts.get(position.line as usize).copied().unwrap_or(self.text.len());
        let mut units = 0;
        let is_past = |letter: char| {
            units += letter.len_utf16();
            units > position.character as usize || matches!(letter, '\n' | '\r')
        };
        self.text[start..].find(is_past).map_or(self.text.len(), |len| start + len)
    }

    /// The message of a tree's error names its repair.
    fn diagnostics(&self) -> Vec<Diagnostic> {
        let diagnostic = |error: &rcfg::ParseError| Diagnostic {
            severity: Some(DiagnosticSeverity::ERROR),
            ..Diagnostic::new_simple(self.range(error.span()), error.message().to_string())
        };
        Script::parse_file_tree(&self.text).errors().iter().map(diagnostic).collect()
    }

    fn outline(&self) -> Vec<DocumentSymbol> {
        self.symbols(Script::parse_file_tree(&self.text).root())
    }

    /// The declarations in a node. Only blocks nest them, so `max_depth` bounds the recursion.
    fn symbols(&self, node: Node<'_>) -> Vec<DocumentSymbol> {
        let (mut symbols, mut cursor) = (Vec::new(), node.walk());
        while let Some(visit) = cursor.next() {
            if let rcfg::Visit::Enter(inner) = visit
                && inner != node
                && let Some(name) = declared_name(inner)
            {
                cursor.skip_children();
                #[expect(deprecated, reason = "the field `deprecated` has no default")]
                symbols.push(DocumentSymbol {
                    name: name.text().to_owned(),
                    kind: if inner.kind() == Kind::Function { SymbolKind::FUNCTION } else { SymbolKind::VARIABLE },
                    range: self.range(inner.span()),
                    selection_range: self.range(name.span()),
                    children: Some(self.symbols(inner)),
                    detail: None,
                    tags: None,
                    deprecated: None,
                });
            }
        }
        symbols
    }

    /// The grammar says which keywords may come and whether a variable may, and the tree says which there are.
    fn completions(&self, position: Position) -> Vec<CompletionItem> {
        let (cursor, tree) = (self.offset(position), Script::parse_file_tree(&self.text));
        let mut items = Vec::new();
        for suggestion in Script::complete_file(&self.text, cursor) {
            let words = match &suggestion.expected {
                Expected::Literal { text, .. } if text.starts_with(char::is_alphabetic) => {
                    BTreeMap::from([(text.as_str(), CompletionItemKind::KEYWORD)])
                }
                Expected::Token(rule) if rule == "Variable" => names_in_scope(tree.root(), cursor),
                _ => continue,
            };
            let begun = &self.text[suggestion.span.range()];
            for (word, kind) in words.into_iter().filter(|(word, _)| word.starts_with(begun)) {
                items.push(CompletionItem {
                    label: word.to_owned(),
                    kind: Some(kind),
                    text_edit: Some(TextEdit::new(self.range(suggestion.span), word.to_owned()).into()),
                    ..CompletionItem::default()
                });
            }
        }
        items
    }
}

/// The name that a `fn` or `let` declares, unless a repair has made it up.
fn declared_name(node: Node<'_>) -> Option<Node<'_>> {
    let declares = matches!(node.kind(), Kind::Function | Kind::Let);
    node.children().find(|child| declares && child.kind() == Kind::Name && !child.is_missing())
}

/// A function is known in all of its block, a variable after its `let`, and a parameter in its function.
fn names_in_scope(root: Node<'_>, cursor: usize) -> BTreeMap<&str, CompletionItemKind> {
    // A block that is not closed yet reaches to the cursor.
    let holds_cursor = |scope: Node<'_>| {
        let is_open = || scope.leaves().last().is_some_and(Node::is_missing);
        scope == root || scope.span().start < cursor && (cursor < scope.span().end || is_open())
    };
    let in_scope = |name: Node<'_>| {
        let owner = name.parent()?;
        let (scope, kind) = match owner.kind() {
            Kind::Function => (owner.parent()?, CompletionItemKind::FUNCTION),
            Kind::Let if owner.span().end < cursor => (owner.parent()?, CompletionItemKind::VARIABLE),
            Kind::Parameters => (owner.parent()?, CompletionItemKind::VARIABLE),
            _ => return None,
        };
        holds_cursor(scope).then_some(kind)
    };
    let names = root.leaves().filter(|leaf| leaf.kind() == Kind::Name && !leaf.is_missing());
    names.filter_map(|name| Some((name.text(), in_scope(name)?))).collect()
}

#[derive(Default)]
struct Server {
    documents: HashMap<Uri, Document>,
}

impl Server {
    fn document(&self, uri: &Uri) -> Result<&Document, String> {
        self.documents.get(uri).ok_or_else(|| format!("{} is not open", uri.as_str()))
    }

    /// `None` for a method that it does not have.
    fn result(&self, method: &str, params: serde_json::Value) -> Result<Option<serde_json::Value>, BoxedError> {
        Ok(Some(match method {
            DocumentSymbolRequest::METHOD => {
                let params: DocumentSymbolParams = from_value(params)?;
                to_value(self.document(&params.text_document.uri)?.outline())?
            }
            Completion::METHOD => {
                let place = from_value::<CompletionParams>(params)?.text_document_position;
                to_value(self.document(&place.text_document.uri)?.completions(place.position))?
            }
            _ => return Ok(None),
        }))
    }

    fn answer(&self, Request { id, method, params }: Request) -> Response {
        match self.result(&method, params) {
            Ok(Some(result)) => Response::new_ok(id, result),
            Ok(None) => Response::new_err(id, ErrorCode::MethodNotFound as i32, format!("no method {method}")),
            Err(error) => Response::new_err(id, ErrorCode::InvalidParams as i32, error.to_string()),
        }
    }

    /// Gives the diagnostics of a document that has changed.
    fn take(&mut self, Notification { method, params }: Notification) -> serde_json::Result<Option<Notification>> {
        let (uri, text) = match method.as_str() {
            DidOpenTextDocument::METHOD => {
                let document = from_value::<DidOpenTextDocumentParams>(params)?.text_document;
                (document.uri, Some(document.text))
            }
            DidChangeTextDocument::METHOD => {
                let mut params: DidChangeTextDocumentParams = from_value(params)?;
                let Some(change) = params.content_changes.pop() else { return Ok(None) };
                (params.text_document.uri, Some(change.text))
            }
            DidCloseTextDocument::METHOD => (from_value::<DidCloseTextDocumentParams>(params)?.text_document.uri, None),
            _ => return Ok(None),
        };
        match text {
            Some(text) => self.documents.insert(uri.clone(), Document::new(text)),
            None => self.documents.remove(&uri),
        };
        let diagnostics = self.documents.get(&uri).map(Document::diagnostics).unwrap_or_default();
        let params = PublishDiagnosticsParams::new(uri, diagnostics, None);
        Ok(Some(Notification::new(PublishDiagnostics::METHOD.to_owned(), params)))
    }
}

fn main() -> Result<(), BoxedError> {
    let (connection, threads) = Connection::stdio();
    connection.initialize(to_value(ServerCapabilities {
        text_document_sync: Some(TextDocumentSyncKind::FULL.into()),
        document_symbol_provider: Some(OneOf::Left(true)),
        completion_provider: Some(CompletionOptions::default()),
        ..ServerCapabilities::default()
    })?)?;
    let mut server = Server::default();
    for message in &connection.receiver {
        match message {
            Message::Request(request) if connection.handle_shutdown(&request)? => break,
            Message::Request(request) => connection.sender.send(server.answer(request).into())?,
            Message::Notification(notification) => match server.take(notification) {
                Ok(Some(diagnostics)) => connection.sender.send(diagnostics.into())?,
                Ok(None) => {}
                Err(error) => eprintln!("a notification cannot be read: {error}"),
            },
            Message::Response(_) => {}
        }
    }
    // The writing thread ends only once its channel is closed.
    drop(connection);
    Ok(threads.join()?)
}
