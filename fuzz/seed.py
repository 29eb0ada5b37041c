#!/usr/bin/env python3
"""Fills fuzz/corpus from the repository's own grammars and samples, and writes a dictionary for each target."""

import hashlib
import re
import subprocess
from collections.abc import Iterable, Iterator
from pathlib import Path

FUZZ = Path(__file__).resolve().parent
ROOT = FUZZ.parent
# Large seeds make every run slow, and show nothing that small ones do not.
LARGEST = 6000

STRING = re.compile(r"""'(?:\\.|[^\\'])'|\br(#*)"(.*?)"\1|"((?:\\.|[^\\"])*)"|//[^\n]*""", re.S)
ESCAPES = {"n": "\n", "r": "\r", "t": "\t", "0": ""}
GRAMMAR_WORDS = """grammar pub layout recover until( @span => =>? -/- ** ++ ..= [_] [^ () {2} {0,3} {1000} 'a' "a" "a"i
r"a+" b"a" #[left(1)] #[right(2)] #[nonassoc(1)] #[word] #[word(soft("a"))] #[longest] #[tight] #[spaced] #[inline]
#[scan(f)] #[label("a")] #[rcfg(bytes)] #[rcfg(fuse=false)] #[rcfg(max_depth=2)] #[rcfg(method=nslr)] nlalr lalr lr0
lr1 ,lookahead=2 XID_Start 'input :() :u8 Vec< #[rule( #[try_rule( rules! * + ? | "" <'a'*> <[_]+> <()> until("ab") r"\\w{9}"
layout='\\n'; S#"a"; S-/-"a"; "a"-/-['a']; L(X)=X**","; L(S) =>|a|a"""
READER_WORDS = r"""SOAP <BOF> <EOF> -/- Default "\s" "\n" \= %% %{ %} %token %left %right %nonassoc %precedence %prec
%start %empty %dprec %merge %expect %? error YYEOF _(" '\x41' '\0' /* */"""
TABLE_WORDS = """ahead scan new from empty open close leaf token node nests opener guard bytes none ?0 =p =r =s
1114111 255 65535 4294967295"""


def strings(source: str) -> Iterator[str]:
    """The string literals of Rust source, roughly."""
    for match in STRING.finditer(source):
        if match[2] or match[3]:
            yield match[2] or re.sub(r"\\(?:\n\s*|(.))", lambda it: ESCAPES.get(it[1], it[1] or ""), match[3])


def blocks(source: str, head: str) -> Iterator[tuple[re.Match[str], str]]:
    """Each match of `head`, which ends in a brace, with the text up to the brace that closes it."""
    masked = STRING.sub(lambda it: " " * len(it[0]), source)
    for match in re.finditer(head, source):
        depth = 1
        for brace in re.compile("[{}]").finditer(masked, match.end()):
            depth += 1 if brace[0] == "{" else -1
            if depth == 0:
                yield match, source[match.end() : brace.start()]
                break


def read(*patterns: str) -> list[str]:
    return [path.read_text() for pattern in patterns for path in sorted(ROOT.glob(pattern))]


def literals(*patterns: str) -> list[str]:
    return [text for source in read(*patterns) for text in strings(source)]


def grammars() -> Iterator[str]:
    for source in read("tests/**/*.rs", "examples/**/*.rs", "rcfg-cli/tests/**/*.rs", "docs/*.md"):
        yield from (body for _, body in blocks(source, r"rcfg! *\{"))
        for head, body in blocks(source, r"#\[rcfg::grammar(\(.*\))\]\s*(.*mod \w+ \{)"):
            yield f"{head[1]} {head[2]}{body}}}"
        for text in strings(source):
            if re.search(r"pub \w+.*=.*;", text):
                yield text if "grammar " in text else f"grammar G; {text}"


def tables(texts: Iterable[str]) -> Iterator[str]:
    subprocess.run(["cargo", "build", "--quiet", "-p", "rcfg-cli"], cwd=ROOT, check=True)
    for text in texts:
        made = subprocess.run([ROOT / "target/debug/rcfg", "tables", "-"], input=text, capture_output=True, text=True)
        if made.returncode == 0:
            yield made.stdout


def samples() -> Iterator[str]:
    """Each begins with the letter by which targets/compiled.rs picks a language."""
    sources = {
        "j": literals("tests/examples/json.rs"),
        "pe": read("examples/pascal/samples/*") + literals("tests/examples/pascal/*.rs"),
        "m": literals("tests/examples/modula2.rs"),
        "t": literals("tests/examples/toml/mod.rs"),
        "lr": literals("tests/examples/lua.rs"),
    }
    return (letter + text for letters, texts in sources.items() for letter in letters for text in texts)


def write(target: str, seeds: Iterable[str], words: Iterable[str]) -> None:
    folder = FUZZ / "corpus" / target
    folder.mkdir(parents=True, exist_ok=True)
    kept = {seed.encode() for seed in seeds if len(seed) <= LARGEST}
    for seed in kept:
        (folder / hashlib.sha1(seed).hexdigest()).write_bytes(seed)
    entries = ("".join(f"\\x{byte:02x}" for byte in word.encode()) for word in sorted(set(words)))
    folder.with_suffix(".dict").write_text("".join(f'"{entry}"\n' for entry in entries))
    print(f"{target}: {len(kept)} seeds")


def main() -> None:
    small = {re.sub(r"\n +", "\n", text) for text in grammars() if len(text) < 2000}
    foreign = [text for text in literals("rcfg-cli/tests/cli/*.rs") if "%%" in text or "SOAP 1" in text]
    write("grammar", small, GRAMMAR_WORDS.split())
    write("readers", foreign + read("rcfg-cli/tests/cli/grammars/*.soap"), READER_WORDS.split())
    write("tables", (text + "\0a\0ab" for text in tables(small)), TABLE_WORDS.split())
    write("compiled", samples(), (word for word in literals("examples/*/grammar.rs") if len(word) < 16))


if __name__ == "__main__":
    main()
