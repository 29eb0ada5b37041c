"""Compares the `python` example with the `ast` of the CPython that runs this, on its standard library."""

import argparse
import ast
import io
import itertools
import random
import re
import sys
import sysconfig
import tempfile
import tokenize
import warnings
from collections import Counter
from collections.abc import Callable
from pathlib import Path

from outlines import Verdict, compare, damaged_copies, saved_copies, verdicts

SAMPLES = Path(__file__).resolve().parent.parent.parent / "examples/python/samples"
TOKEN = re.compile(rb"""(#.*|\"\"\"[\s\S]*?\"\"\")|\w+|\n *|\S""")
INSERTS = [b"\n", b"\t", b" ", b"\\\n"] + [
    b" %s " % it for it in b"( ) [ ] { } , . ; : = * ** / - @ := -> ' f' x 1 if else for in not as lambda match".split()
]
# The example refuses a backslash that has no token before it or none after it. Copies with one are left out.
LONE_BACKSLASH = re.compile(rb"(?m)^[ \t]*\\\n|(?<!\\)\\\n[ \t]*(#.*)?$")
NOT_GRAMMAR = {"unknown Unicode character name": "the name in `\\N{...}`"}
# The ways in which people save a file.
SAVINGS: list[Callable[[bytes], bytes]] = [
    lambda text: text.replace(b"\n", b"\r\n"),
    lambda text: text.replace(b"\n", b"\r"),
    lambda text: b"\xef\xbb\xbf" + text.rstrip(),
    lambda text: re.sub(rb"(?m)^(    )+", lambda blanks: b"\t" * (len(blanks[0]) // 4), text),
    lambda text: re.sub(rb"(?m)^( *(def|class) )", b"\f\n\f\\1", text),
    lambda text: b"#!/bin/python\n# -*- coding: latin-1 -*-\n'\xe9'; \xe9 = 1\n" + text,
]


def name(node: ast.AST) -> str:
    details = [type(it).__name__ for it in getattr(node, "ops", [node.op] if hasattr(node, "op") else [])]
    if isinstance(getattr(node, "ctx", None), ast.Store | ast.Del):
        details.append("target")
    if isinstance(node, ast.ImportFrom):
        details.append(str(node.level))
    return ".".join([type(node).__name__, *details])


def judge(path: Path) -> Verdict:
    source = path.read_bytes()
    try:
        pending = [(0, ast.parse(source))]
    except (SyntaxError, ValueError) as error:
        return Verdict([], str(error))
    encoding, _ = tokenize.detect_encoding(io.BytesIO(re.sub(rb"\r\n?", b"\n", source)).readline)
    lines = source.decode(encoding).encode().splitlines(keepends=True)
    starts, nodes = [0, 0, *itertools.accumulate(map(len, lines))], []
    while pending:
        depth, node = pending.pop()
        if hasattr(node, "lineno"):
            start, end = starts[node.lineno] + node.col_offset, starts[node.end_lineno] + node.end_col_offset
            nodes.append(f"{depth} {name(node)} {start} {end}")
            depth += 1
        pending += [(depth, child) for child in reversed(list(ast.iter_child_nodes(node)))]
    return Verdict(nodes)


def excuse(fault: str) -> str | None:
    return next((rule for words, rule in NOT_GRAMMAR.items() if words in fault), None)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("example")
    parser.add_argument("--library", type=Path, default=sysconfig.get_path("stdlib"))
    parser.add_argument("--files", type=int, default=200, help="the size of the sample, or 0 for all")
    parser.add_argument("--damages", type=int, default=300)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--keep", type=Path, help="a folder in which to leave the copies")
    options = parser.parse_args()
    if sys.version_info[:2] != (3, 12):
        sys.exit("this needs CPython 3.12")
    warnings.simplefilter("ignore")

    def run(title: str, paths: list[Path]) -> Counter[str]:
        outcomes = compare(paths, verdicts([options.example], paths), map(judge, paths), excuse)
        print(f"{len(paths)} {title}: {dict(outcomes)}")
        return outcomes

    rng, samples = random.Random(options.seed), sorted(SAMPLES.glob("*.py"))
    sources = sorted(path for path in options.library.rglob("*.py") if "site-packages" not in path.parts)
    sources = rng.sample(sources, min(options.files or len(sources), len(sources)))
    small = [path for path in sources if path.stat().st_size < 20_000]
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        saved = saved_copies(samples + small[:10], SAVINGS, folder)
        damaged = damaged_copies(small + samples * len(small), options.damages, TOKEN, INSERTS, folder, rng)
        damaged = [path for path in damaged if not LONE_BACKSLASH.search(path.read_bytes())]
        outcomes = run("files", sources) + run("samples and files saved in other ways", samples + saved)
        outcomes += run("damaged copies", damaged)
    if outcomes["disagree"] or not sources:
        sys.exit("the example and CPython must agree")


if __name__ == "__main__":
    main()
