use std::io::BufReader;
use std::process::Child;
use std::sync::mpsc::{self, Receiver};

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

use crate::{PATIENCE, spawn};

const URI: &str = "file:///test.script";

/// Talks to the server over its standard input and output.
struct Editor {
    child: Child,
    messages: Receiver<Message>,
}

impl Editor {
    /// Also gives the diagnostics of the text.
    fn open(text: &str) -> (Self, Value) {
        let mut child = spawn(env!("CARGO_BIN_EXE_server"), &[]);
        let (mut output, (sender, messages)) = (BufReader::new(child.stdout.take().unwrap()), mpsc::channel());
        std::thread::spawn(
            move || while Message::read(&mut output).unwrap().is_some_and(|it| sender.send(it).is_ok()) {},
        );
        let mut editor = Self { child, messages };
        let capabilities = &editor.ask("initialize", json!({"capabilities": {}})).unwrap()["capabilities"];
        assert_eq!(
            *capabilities,
            json!({"textDocumentSync": 1, "documentSymbolProvider": true, "completionProvider": {}})
        );
        editor.tell("initialized", json!({}));
        let document = json!({"uri": URI, "languageId": "script", "version": 1, "text": text});
        editor.tell("textDocument/didOpen", json!({"textDocument": document}));
        let diagnostics = editor.diagnostics();
        (editor, diagnostics)
    }

    fn send(&mut self, message: impl Into<Message>) {
        message.into().write(self.child.stdin.as_mut().unwrap()).unwrap();
    }

    fn tell(&mut self, method: &str, params: Value) {
        self.send(Notification::new(method.to_owned(), params));
    }

    /// The result, or the code of the error.
    fn ask(&mut self, method: &str, params: Value) -> Result<Value, i32> {
        self.send(Request::new(1.into(), method.to_owned(), params));
        let Ok(Message::Response(response)) = self.messages.recv_timeout(PATIENCE) else { panic!("no response") };
        response.response_result.map_err(|error| error.code)
    }

    fn diagnostics(&self) -> Value {
        let Ok(Message::Notification(it)) = self.messages.recv_timeout(PATIENCE) else { panic!("no notification") };
        assert_eq!((&*it.method, &it.params["uri"]), ("textDocument/publishDiagnostics", &json!(URI)));
        it.params["diagnostics"].clone()
    }

    fn outline(&mut self) -> Result<Value, i32> {
        self.ask("textDocument/documentSymbol", json!({"textDocument": {"uri": URI}}))
    }

    fn complete(&mut self, line: u32, character: u32) -> Value {
        let params = json!({"textDocument": {"uri": URI}, "position": {"line": line, "character": character}});
        self.ask("textDocument/completion", params).unwrap()
    }

    /// The labels, sorted.
    fn offers(&mut self, line: u32, character: u32) -> String {
        let items = self.complete(line, character);
        let mut labels: Vec<_> = items.as_array().unwrap().iter().map(|it| it["label"].as_str().unwrap()).collect();
        labels.sort_unstable();
        labels.join(" ")
    }

    fn quit(mut self) {
        assert_eq!(self.ask("shutdown", Value::Null), Ok(Value::Null));
        self.tell("exit", Value::Null);
        assert!(self.child.wait().unwrap().success());
    }
}

fn range(line: u32, start: u32, end: u32) -> Value {
    json!({"start": {"line": line, "character": start}, "end": {"line": line, "character": end}})
}

#[test]
fn diagnostics_name_the_repair_at_its_utf16_position() {
    // The moon is four bytes, one character and two units.
    let (mut editor, diagnostics) = Editor::open("a = 1;\r\nb = 2;\rf(\"🌙é\", 1) ☾;\nf(1, 2);\nlet 𝑥 = 1 let y = 2;");
    let expected = json!([
        {"range": range(2, 12, 13), "severity": 1, "message": "syntax error: delete \"☾\""},
        {"range": range(4, 10, 10), "severity": 1, "message": "syntax error: insert \";\""},
    ]);
    assert_eq!(diagnostics, expected);

    let change = json!({"textDocument": {"uri": URI, "version": 2}, "contentChanges": [{"text": "a = 1;"}]});
    editor.tell("textDocument/didChange", change);
    assert_eq!(editor.diagnostics(), json!([]));
    editor.quit();
}

#[test]
fn faulty_text_has_an_outline() {
    let (mut editor, diagnostics) =
        Editor::open("/* 🌙 */ fn 𝑓(a b) { if a { let c = ; } }\nf(1, 2); fn () { f(1, 2); }\nlet d = 2");
    assert_eq!(diagnostics.as_array().unwrap().len(), 4, "{diagnostics}");
    let c =
        json!({"name": "c", "kind": 13, "range": range(0, 29, 38), "selectionRange": range(0, 33, 34), "children": []});
    let expected = json!([
        {"name": "𝑓", "kind": 12, "range": range(0, 9, 42), "selectionRange": range(0, 12, 14), "children": [c]},
        {"name": "d", "kind": 13, "range": range(2, 0, 9), "selectionRange": range(2, 4, 5), "children": []},
    ]);
    assert_eq!(editor.outline(), Ok(expected));
    editor.quit();
}

#[test]
fn completion_offers_keywords_and_the_names_in_scope_after_a_fault() {
    let lines = [
        "let rate = 1 let size = 2;",
        "fn root(rest) { let rough = 1; }",
        "fn area(radius) {",
        "    /* 🌙 */ r = 1;",
        "    if radius {} el",
    ];
    let (mut editor, _) = Editor::open(&lines.join("\r\n"));
    assert_eq!(editor.offers(3, 14), "radius rate return root");
    assert_eq!(editor.offers(3, 17), "area radius rate root size");
    assert_eq!(editor.offers(2, 4), "", "a new name is wanted");
    assert_eq!(editor.offers(3, 7), "", "in a comment");

    let edit = json!({"range": range(4, 17, 19), "newText": "else"});
    assert_eq!(editor.complete(4, 999), json!([{"label": "else", "kind": 14, "textEdit": edit}]));
    assert_eq!(editor.complete(3, 14)[0]["textEdit"]["range"], range(3, 13, 14));
    editor.quit();
}

#[test]
fn a_block_that_is_still_open_reaches_to_the_cursor() {
    let (mut editor, _) = Editor::open("fn f(a) {\n    let b = 1;\n    return ");
    assert_eq!(editor.offers(2, 11), "a b f");
    editor.quit();
}

#[test]
fn a_bad_request_gets_an_error_and_the_server_goes_on() {
    let (mut editor, _) = Editor::open("let");
    assert_eq!(editor.ask("textDocument/hover", json!({})), Err(-32601));
    assert_eq!(editor.ask("textDocument/completion", json!({})), Err(-32602));
    editor.tell("textDocument/didOpen", json!({}));
    editor.tell("textDocument/didClose", json!({"textDocument": {"uri": URI}}));
    assert_eq!(editor.diagnostics(), json!([]));
    assert_eq!(editor.outline(), Err(-32602));
    editor.quit();
}
