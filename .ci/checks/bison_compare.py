"""Compares the verdicts and trees of imported grammars with those of Bison's own parsers.

Usage: bison_compare.py RCFG GRAMMAR.y...
       bison_compare.py RCFG --random COUNT [FIRST_SEED]
"""

import ast
import bisect
import random
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from bison_driver import Node, Parser, Sentences, run_bison

# The nonterminals of a tree in preorder, each with its depth and how many tokens it spans.
Outline = list[tuple[int, str, int]]

STUB = re.compile(r'^(?:#\[label\((".*")\)\]\n)?(\w+) = ".*"; // stub$', re.MULTILINE)
# What the manual says that an import refuses.
REFUSALS = ["reduced for ever", "alternatives together", "names the end of the input", "has `@end`", "`%merge`"]
REFUSALS += ["with `canonical-lr`"]


class Differs(Exception):
    pass


def fill_in(draft: str, parser: Parser) -> tuple[str, dict[str, str]]:
    """Spells each stub as a keyword, many of which begin others. Returns the text of each of Bison's tokens too."""
    texts: dict[str, str] = {}

    def keyword(stub: re.Match[str]) -> str:
        text = "k" + stub[2].lower()
        while text in texts.values():
            text += "_"
        texts['"' + ast.literal_eval(stub[1]) if stub[1] else stub[2]] = text
        return f'{stub[2]} = "{text}";'

    def text_of(token: str) -> str:
        if token[0] not in "'\"":
            return texts[token]
        written: str = ast.literal_eval(token)
        unquoted = re.sub(r"^['`](.+)'$", r"\1", written)
        return texts.get('"' + written, unquoted) if token[0] == '"' else written

    return STUB.sub(keyword, draft), {token: text_of(token) for token in parser.tokens}


def plain(name: str) -> str:
    return "action" if re.fullmatch(r"\$?@\d+|\w+_action\d+", name) else re.sub(r"\W", "_", name).strip("_")


def token_rules(parser: Parser) -> set[str]:
    """The rules that are only a choice of tokens. In rcfg's trees they may be leaves."""
    found: set[str] = set()
    while True:
        tokens = found | set(parser.tokens)
        others = {rule.left for rule in parser.rules.values() if len(rule.right) != 1 or rule.right[0] not in tokens}
        if (more := {rule.left for rule in parser.rules.values()} - others) == found:
            return {plain(name) for name in found}
        found = more


def bisons_outline(tree: Node, nonterminals: set[str], leaves: set[str]) -> Outline:
    outline, pending = [], [(0, tree)]
    while pending:
        depth, node = pending.pop()
        if node.name in nonterminals:
            outline.append((depth, plain(node.name), node.tokens))
            pending += [(depth + 1, child) for child in reversed(node.children) if plain(node.name) not in leaves]
    return outline


def rcfgs_outline(lines: list[str], starts: list[int], names: set[str], leaves: set[str]) -> Outline:
    outline: Outline = []
    above: list[tuple[int, str]] = []
    for node in filter(None, (re.match(r"( *)(?:\[(\d+)\] )?(\w+)(?:#\d+)? (\d+)\.\.(\d+)", line) for line in lines)):
        indentation, name = int(node[2] or len(node[1]) // 2), plain(node[3])
        above = [outer for outer in above if outer[0] < indentation]
        if name in names and not any(outer in leaves for _, outer in above):
            tokens = bisect.bisect_left(starts, int(node[5])) - bisect.bisect_left(starts, int(node[4]))
            outline.append((len(above), name, tokens))
            above.append((indentation, name))
    return outline


def parse_all(rcfg: str, work: Path, texts: list[str]) -> list[list[str] | None]:
    """The lines of each text's tree."""
    for index, text in enumerate(texts):
        (work / str(index)).write_bytes(text.encode())
    command = [rcfg, "parse", "--tree", "grammar.rcfg", *map(str, range(len(texts)))]
    run = subprocess.run(command, cwd=work, capture_output=True, text=True)
    trees: list[list[str] | None] = [None] * len(texts)
    # A random grammar may well have a token after the end of the input.
    told = (text for text in re.split(r"(?m)^(?=error|warning)", run.stderr) if "or looks forbid" not in text)
    if any("grammar.rcfg" in text for text in told) or run.returncode > 1:
        raise Differs(f"the import has errors or warnings:\n{run.stderr[:2000]}")
    lines: list[str] = []
    for line in run.stdout.split("\n"):
        lines.append(line)
        if verdict := re.fullmatch(r"(\d+): ok", line):
            trees[int(verdict[1])], lines = lines, []
    return trees


def compare(rcfg: str, grammar: Path, work: Path, count: int) -> tuple[str, int]:
    """How the grammar was imported, and how many of its sentences both parsers accept."""
    parser = run_bison(grammar, work)
    imported = subprocess.run([rcfg, "import", grammar], capture_output=True, text=True)
    if parser is None:
        if imported.returncode != 1:
            raise Differs(f"Bison refuses it, and the import ends with {imported.returncode}")
        return "refused by both", 0
    if imported.returncode != 0:
        if not (reasons := [reason for reason in REFUSALS if reason in imported.stderr]):
            raise Differs(imported.stderr)
        return f"refused ({reasons[0]})", 0
    filled, spellings = fill_in(imported.stdout, parser)
    (work / "grammar.rcfg").write_text(filled)
    blank: str = ast.literal_eval(re.findall(r"^layout = \[('.+?')", filled, re.MULTILINE)[0])
    sentences = Sentences(parser, random.Random(0)).take(count)
    texts = [blank.join(spellings[token] for token in sentence) for sentence in sentences]
    nonterminals, leaves = {rule.left for rule in parser.rules.values()}, token_rules(parser)
    names, accepted = {plain(name) for name in nonterminals}, 0
    stubs = {plain(stub[2]) for stub in STUB.finditer(imported.stdout)}
    for sentence, text, lines in zip(sentences, texts, parse_all(rcfg, work, texts)):
        starts = [0]
        for token in sentence:
            starts.append(starts[-1] + len(spellings[token].encode()) + 1)
        tree = parser.parse(sentence)
        expected = tree and bisons_outline(tree, nonterminals, leaves)
        found = lines and rcfgs_outline(lines, starts[:-1], names - stubs, leaves)
        if found != expected:
            raise Differs(f"on {text!r} Bison has\n{expected}\nand rcfg\n{found}")
        accepted += tree is not None
    is_marked = re.search(r"#\[(left|right|nonassoc)|_short -/-", filled)
    return "settled" if "(conflicts = yacc" in filled else "marked" if is_marked else "plain", accepted


def random_grammar(chance: random.Random) -> str:
    tokens = chance.sample(["'+'", "'-'", "'*'", "'('", "')'", "A", "AB", "B", '"++"'], chance.randint(2, 6))
    names = ["s", "t", "u", "v"][: chance.randint(1, 4)]
    rare = ["error", "YYEOF", "{ act(); }", "{ act(); }"] if chance.random() < 0.3 else []

    def alternative(name: str) -> str:
        operand, operator = chance.choice([name, name, *names]), chance.choice(tokens)
        anything = [chance.choice(tokens + names * 2 + rare) for _ in range(chance.randint(0, 4))]
        shapes = [[operand, operator, operand]] * 3 + [[operator, operand], [operand, operator], [operator]]
        shapes += [[operand]] * (operand != name)
        symbols = chance.choice(shapes + [anything] * chance.choice([1, 6]))
        return " ".join(symbols + ["%prec", chance.choice([*tokens, "P"])] * (chance.random() < 0.15))

    ranked = chance.sample([*tokens, "P"], chance.choice([0, len(tokens) + 1, chance.randint(0, len(tokens))]))
    lines = ["%token A AB B P"]
    options = ["%define lr.type ielr", "%define lr.type canonical-lr", "%no-default-prec", "%expect 0", "%expect 2"]
    lines += [chance.choice(options)] * (chance.random() < 0.3)
    while ranked:
        size, side = chance.randint(1, 2), chance.choice(["left", "left", "right", "nonassoc", "precedence"])
        lines, ranked = [*lines, f"%{side} {' '.join(ranked[:size])}"], ranked[size:]
    lines.append("%%")
    for name in names + chance.choices(names, k=chance.choice([0, 0, 2])):
        alternatives = [alternative(name) for _ in range(chance.randint(1, 4))]
        alternatives += [chance.choice(tokens)] * (chance.random() < 0.7)
        lines.append(f"{name}: {' | '.join(alternatives)};")
    return "\n".join(lines) + "\n"


def cases(arguments: list[str], work: Path) -> Iterator[tuple[str, Path, int]]:
    """Each grammar's name and file, and how many sentences to try."""
    if arguments[0] != "--random":
        yield from ((name, Path(name), 1_000) for name in arguments)
        return
    first = int(arguments[2]) if arguments[2:] else 0
    for seed in range(first, first + int(arguments[1])):
        (work / "random.y").write_text(grammar := random_grammar(random.Random(seed)))
        yield f"seed {seed}:\n{grammar}", work / "random.y", 60


def main(rcfg: str, *arguments: str) -> int:
    outcomes: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        for name, grammar, count in cases(list(arguments), Path(folder)):
            try:
                outcome, accepted = compare(str(Path(rcfg).resolve()), grammar, Path(folder), count)
            except Differs as difference:
                outcome, accepted = "DIFFERENT", 0
                print(f"{name}: {difference}")
            if arguments[0] != "--random":
                print(f"{'/'.join(grammar.parts[-2:])}: {outcome}; both accept {accepted} of {count} sentences")
            outcomes.update({outcome: 1, "sentences that both accept": accepted})
    print("bison:", ", ".join(f"{count} {outcome}" for outcome, count in sorted(outcomes.items())))
    return int(outcomes["DIFFERENT"] > 0 or outcomes["sentences that both accept"] == 0)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
