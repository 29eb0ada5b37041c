"""Compares the `javascript` example with acorn, on npm's own files and on test262-parser-tests."""

import argparse
import itertools
import random
import re
import sys
import tempfile
from collections import Counter
from collections.abc import Callable
from pathlib import Path

from outlines import compare, damaged_copies, saved_copies, verdicts

CHECKS = Path(__file__).resolve().parent
SAMPLES = CHECKS.parent.parent / "examples/javascript/samples"
SUFFIXES = [".js", ".cjs", ".mjs"]
TOKEN = re.compile(rb"(//.*|/\*[\s\S]*?\*/)|[\w$]+|\n|[!-~]")
INSERTS = [b"\n"] * 8 + [
    b" %s " % it for it in b"( ) [ ] { } , . ; : = * / + ++ => ... ?. ` x 1 in of let async yield await get new".split()
]
# The words of acorn's errors that the specification leaves to its early errors.
EARLY_ERRORS = {
    "strict mode": "strict code",
    r"Invalid number \S+ at 0\d": "strict code",
    "'await' outside an async function .* at await": "strict code",
    "is reserved": "strict code",
    "'use strict' directive": "strict code",
    "Invalid regular expression": "the pattern and flags of a regular expression",
    "already been declared": "declarations",
    "Argument name clash": "declarations",
    "Duplicate": "declarations",
    "is not defined": "declarations",
    "must be declared": "declarations",
    "Redefinition of __proto__": "declarations",
    "let is disallowed": "declarations",
    "Unsyntactic": "`break` and `continue`",
    "'super' keyword outside": "`super`, `new.target` and `import.meta`",
    r"super\(\) call outside": "`super`, `new.target` and `import.meta`",
    "'new.target' can only": "`super`, `new.target` and `import.meta`",
    "'import.meta' outside": "`super`, `new.target` and `import.meta`",
    "cannot be a default value": "`yield` and `await` in parameters",
    "as identifier inside an async function": "`yield` and `await` in parameters",
    "Constructor can't": "the names of class elements",
    "Classes may not": "the names of class elements",
    "Classes can't": "the names of class elements",
    "Bad escape sequence in untagged": "escapes in templates and names",
    "Invalid Unicode escape": "escapes in templates and names",
    "Escape sequence in keyword": "escapes in templates and names",
}
# This one is in `fail` for a letter that acorn's Unicode has and the example's has not.
NEWER_UNICODE = "c060a3014ad24dfd.js"
# The ways in which people save a file.
SAVINGS: list[Callable[[bytes], bytes]] = [
    lambda text: text.replace(b"\n", b"\r\n"),
    lambda text: text.replace(b"\n", b"\r"),
    lambda text: b"\xef\xbb\xbf" + text.rstrip(),
    lambda text: text.replace(b"\n\n", b"\n\f\n").replace(b"  ", b"\t"),
]


def excuse(fault: str) -> str | None:
    return next((rule for words, rule in EARLY_ERRORS.items() if re.search(words, fault)), None)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("example")
    parser.add_argument("packages", type=Path, help="a folder with acorn, npm and test262-parser-tests")
    parser.add_argument("--files", type=int, default=200, help="the size of the sample of npm, or 0 for all")
    parser.add_argument("--damages", type=int, default=300)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--keep", type=Path, help="a folder in which to leave the copies")
    options = parser.parse_args()
    acorn = ["node", str(CHECKS / "acorn_judge.js"), str((options.packages / "acorn").resolve())]

    def run(title: str, paths: list[Path], goal: str = "") -> Counter[str]:
        ours, theirs = (verdicts(["env", f"GOAL={goal}", *it], paths) for it in ([options.example], acorn))
        outcomes = compare(paths, ours, theirs, excuse)
        print(f"{len(paths)} {title}: {dict(outcomes)}")
        return outcomes if paths else Counter(["disagree"])

    rng, samples = random.Random(options.seed), sorted(SAMPLES.glob("*js"))
    sources = sorted(it for it in (options.packages / "npm").rglob("*js") if it.is_file() and it.suffix in SUFFIXES)
    sources = rng.sample(sources, min(options.files or len(sources), len(sources)))
    outcomes = run("files of npm", sources)
    for folder, goal in itertools.product(["pass", "fail"], ["script", "module"]):
        tests = sorted((options.packages / "test262-parser-tests" / folder).glob("*.js"))
        tests = [path for path in tests if path.name != NEWER_UNICODE]
        outcomes += run(f"{goal}s of {folder}", [it for it in tests if (".module" in it.name) == (goal == "module")], goal)
    small = [path for path in sources if path.stat().st_size < 20_000]
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        saved = saved_copies(samples + small[:10], SAVINGS, folder)
        outcomes += run("samples and files saved in other ways", samples + saved)
        originals = small + samples * len(small)
        outcomes += run("damaged copies", damaged_copies(originals, options.damages, TOKEN, INSERTS, folder, rng))
    if outcomes["disagree"]:
        sys.exit("the example and acorn must agree")


if __name__ == "__main__":
    main()
