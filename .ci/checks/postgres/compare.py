"""Compares the verdicts of the imported grammar with the server's, on the statements of its regression suite.

Usage: compare.py PARSER SOCKET POSTGRESQL_SRC
"""

import random
import re
import socket
import struct
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

# What psql needs to know to find the end of a statement.
PIECE = re.compile(
    r"""--[^\n]*|/\*.*?\*/|[eE]'(?:''|\\.|[^'\\])*'|'[^']*'|"[^"]*"|\$(\w*)\$.*?\$\1\$|\\[^\n]*|[\w$]+|.""", re.DOTALL
)
COPY_DATA = re.compile(r"(?ims)^(\\?copy [^;]*from stdin[^;\n]*;?[^\n]*\n).*?^\\\.$")
# The server reports these from `scanner_yyerror` too, but they are about a token's value.
ABOUT_A_VALUE = ["invalid Unicode", "parameter number too large"]


def statements(script: str) -> Iterator[str]:
    """psql's own commands are left out."""
    statement, depth = "", 0
    for piece in (match[0] for match in PIECE.finditer(COPY_DATA.sub(r"\1", script))):
        depth = max(0, depth + (piece == "(") - (piece == ")"))
        statement += "" if piece[0] == "\\" else piece
        if piece == ";" and depth == 0 or piece.startswith("\\g"):
            yield statement.strip()
            statement, depth = "", 0


def damaged(statement: str, chance: random.Random) -> str:
    pieces = [match[0] for match in PIECE.finditer(statement)] or [""]
    pieces[chance.randrange(len(pieces))] = chance.choice(["", chance.choice(pieces)])
    return "".join(pieces)


class Server:
    """In a transaction that has failed, the server parses a statement and then refuses to run it."""

    def __init__(self, path: str, grammar: str) -> None:
        of_actions = (text.replace('\\"', '"') for text in re.findall(r'parser_yyerror\("(.+)"\)', grammar))
        self.not_syntax = (*ABOUT_A_VALUE, *(text for text in of_actions if text != "syntax error"))
        connection = socket.socket(socket.AF_UNIX)
        connection.connect(path)
        self.stream = connection.makefile("rwb")
        self.exchange(b"", struct.pack("!I", 3 << 16) + b"user\0postgres\0\0")

    def exchange(self, kind: bytes, body: bytes) -> dict[str, str]:
        """The fields of the error that answers a message."""
        self.stream.write(kind + struct.pack("!I", len(body) + 4) + body)
        self.stream.flush()
        error: dict[str, str] = {}
        while True:
            kind, length = struct.unpack("!cI", self.stream.read(5))
            answer = self.stream.read(length - 4).decode(errors="replace")
            if kind == b"E":
                error = {field[:1]: field[1:] for field in answer.split("\0")}
            elif kind == b"Z":
                self.has_failed = answer == "E"
                return error

    def verdict(self, statement: str) -> str:
        if not self.has_failed:
            self.exchange(b"Q", b"begin; select 1/0\0")
        error = self.exchange(b"Q", b"select;" + statement.encode() + b"\0")
        if error["C"] == "25P02":
            return "valid"
        is_syntax = error["R"] == "scanner_yyerror" and not error["M"].startswith(self.not_syntax)
        return "invalid" if is_syntax else "refused by an action"


def main(parser: str, path: str, folder: str) -> int:
    scripts = (file.read_text(errors="replace") for file in sorted(Path(folder).glob("test/regress/sql/*.sql")))
    suite = [statement for script in scripts for statement in statements(script)]
    chance = random.Random(0)
    copies = [damaged(statement, chance) for statement in chance.sample(suite, 3_000)]
    with tempfile.NamedTemporaryFile("w", newline="") as file:
        file.write("\0".join(suite + copies))
        file.flush()
        ours = subprocess.run([parser, file.name], stdout=subprocess.PIPE, check=True).stdout.decode().split("\n")[:-1]
    server, counts = Server(path, Path(folder, "backend/parser/gram.y").read_text()), Counter[str]()
    for index, (statement, own) in enumerate(zip(suite + copies, ours, strict=True)):
        verdict = server.verdict(statement)
        if verdict == ("invalid" if own == "ok" else "valid"):
            print(f"{statement[-400:]}\nis {verdict}, but rcfg says: {own[:200]}\n")
            verdict = "DIFFERENT"
        counts[f"{'statements' if index < len(suite) else 'damaged copies'} {verdict}"] += 1
    print("postgres:", ", ".join(f"{count} {verdict}" for verdict, count in sorted(counts.items())))
    return int(any("DIFFERENT" in verdict for verdict in counts) or counts["statements valid"] == 0)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
