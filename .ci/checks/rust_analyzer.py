"""Asks rust-analyzer what an editor would: `rust_analyzer.py ANALYZER CRATE`, with tests/editor as the crate's src."""

import json
import signal
import subprocess
import sys
from pathlib import Path
from typing import Any, Callable

Message = dict[str, Any]

SECONDS = 600
# The server asks for a request to be sent again with these.
RETRY = (-32801, -32802)


class Server:
    def __init__(self, analyzer: str, crate: Path) -> None:
        self.process = subprocess.Popen([analyzer], cwd=crate, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.requests = 0

    def send(self, message: Message) -> None:
        assert self.process.stdin
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def wait_for(self, is_it: Callable[[Message], bool]) -> Message:
        assert self.process.stdout
        while header := self.process.stdout.readline():
            self.process.stdout.readline()
            message: Message = json.loads(self.process.stdout.read(int(header.split(b":")[1])))
            if is_it(message):
                return message
        sys.exit("rust-analyzer stopped")

    def ask(self, method: str, parameters: Message) -> Any:
        while True:
            self.requests += 1
            self.send({"id": self.requests, "method": method, "params": parameters})
            answer = self.wait_for(lambda message: "method" not in message and message["id"] == self.requests)
            if "error" not in answer:
                return answer["result"]
            if answer["error"]["code"] not in RETRY:
                sys.exit(f"{method}: {answer['error']}")

    def load(self, crate: Path) -> None:
        options = {"checkOnSave": False, "cachePriming": {"enable": False}, "cargo": {"allTargets": False}}
        capabilities = {"experimental": {"serverStatusNotification": True}}
        self.ask("initialize", {"rootUri": crate.as_uri(), "capabilities": capabilities, "initializationOptions": options})
        self.send({"method": "initialized", "params": {}})
        self.wait_for(lambda it: it.get("method") == "experimental/serverStatus" and it["params"]["quiescent"])

    def open(self, file: Path) -> Message:
        document = {"uri": file.as_uri(), "languageId": "rust", "version": 1, "text": file.read_text()}
        self.send({"method": "textDocument/didOpen", "params": {"textDocument": document}})
        return {"textDocument": {"uri": file.as_uri()}}

    def diagnostics(self, file: Path) -> list[tuple[int, str]]:
        items = self.ask("textDocument/diagnostic", self.open(file))["items"]
        return [(item["range"]["start"]["line"], item["message"]) for item in items]


def marked(file: Path, mark: str) -> tuple[int, str]:
    return next((index, line) for index, line in enumerate(file.read_text().splitlines()) if line.endswith(mark))


def check(server: Server, source: Path) -> None:
    found = server.diagnostics(source / "conflict.rs")
    line, _ = marked(source / "conflict.rs", "// the error")
    assert [at for at, _ in found] == [line], found
    assert "the grammar is ambiguous" in found[0][1] and '#[left(2)] Expr "*" Expr' in found[0][1], found
    print(f"conflict.rs:{line + 1}: {found[0][1].splitlines()[0]}")

    found = server.diagnostics(source / "good.rs")
    assert not found, found
    print("good.rs: nothing")

    line, text = marked(source / "typing.rs", "// the cursor")
    position = {"line": line, "character": text.index(".,") + 1}
    offered = server.ask("textDocument/completion", {**server.open(source / "typing.rs"), "position": position})
    labels = [item["label"] for item in (offered or {"items": []})["items"]]
    assert "weight" in labels, labels
    print("typing.rs: `leaf.` offers `weight`")


def main(analyzer: str, crate: Path) -> None:
    signal.signal(signal.SIGALRM, lambda *_: sys.exit("rust-analyzer did not answer"))
    signal.alarm(SECONDS)
    server = Server(analyzer, crate)
    try:
        server.load(crate)
        check(server, crate / "src")
    finally:
        server.process.kill()


main(sys.argv[1], Path(sys.argv[2]))
