"""Bison's own parser for a grammar, as a driver over the automaton that `bison --xml` writes."""

import random
import subprocess
import xml.etree.ElementTree as ElementTree
from dataclasses import dataclass, field
from pathlib import Path

END = "$end"
# A parser that makes this many moves for each token is in a loop of reductions.
MOVES = 1_000


@dataclass
class Rule:
    left: str
    right: list[str]


@dataclass
class State:
    targets: dict[str, int] = field(default_factory=dict)
    errors: set[str] = field(default_factory=set)
    # By token, or `$default`. Rule 0 accepts.
    reductions: dict[str, int] = field(default_factory=dict)


@dataclass
class Node:
    name: str
    tokens: int
    children: list["Node"]


@dataclass
class Parser:
    rules: dict[int, Rule]
    states: list[State]
    tokens: list[str]

    def parse(self, sentence: list[str]) -> Node | None:
        stack: list[tuple[int, Node]] = [(0, Node("", 0, []))]
        at = 0
        for _ in range(MOVES * (len(sentence) + 1)):
            token, state = sentence[at] if at < len(sentence) else END, self.states[stack[-1][0]]
            if token in state.errors:
                return None
            if state.reductions.get("$default") == 0:
                return stack[1][1]
            if token in state.targets:
                stack.append((state.targets[token], Node(token, int(token != END), [])))
                at += 1
                continue
            number = state.reductions.get(token, state.reductions.get("$default"))
            if number is None:
                return None
            rule = self.rules[number]
            height = len(stack) - len(rule.right)
            children = [node for _, node in stack[height:]]
            node = Node(rule.left, sum(child.tokens for child in children), children)
            stack[height:] = [(self.states[stack[height - 1][0]].targets[rule.left], node)]
        return None


def run_bison(grammar: Path, work: Path) -> Parser | None:
    """`None` if Bison refuses the grammar."""
    header = ["--header"] if "api.header.include" in grammar.read_text("latin-1") else []
    command = ["bison", "-Wnone", *header, "--xml=automaton.xml", str(grammar.resolve())]
    if subprocess.run(command, cwd=work, capture_output=True).returncode != 0:
        return None
    parser, end = Parser({}, [], []), END
    for _, element in ElementTree.iterparse(work / "automaton.xml"):
        if element.tag == "rule" and element.get("usefulness") != "useless-in-grammar":
            right = [symbol.text or "" for symbol in element.iter("symbol")]
            end = right[-1] if element.get("number") == "0" else end
            right = [END if symbol == end else symbol for symbol in right]
            parser.rules[int(element.attrib["number"])] = Rule(element.findtext("lhs", ""), right)
        elif element.tag == "state":
            parser.states.append(read_state(element, end))
            element.clear()
    lefts = {rule.left for rule in parser.rules.values()}
    parser.tokens = sorted({symbol for rule in parser.rules.values() for symbol in rule.right} - lefts - {END, "error"})
    return parser


def read_state(element: ElementTree.Element, end: str) -> State:
    state = State()
    for action in element.iterfind("actions/*/*"):
        symbol = END if action.attrib["symbol"] == end else action.attrib["symbol"]
        if action.tag == "transition":
            state.targets[symbol] = int(action.attrib["state"])
        elif action.tag == "error":
            state.errors.add(symbol)
        elif action.get("enabled") == "true":
            state.reductions[symbol] = 0 if action.get("rule") == "accept" else int(action.attrib["rule"])
    return state


class Sentences:
    """Derives sentences from the rules, and damages every second one."""

    def __init__(self, parser: Parser, chance: random.Random) -> None:
        self.parser, self.chance = parser, chance
        self.rules: dict[str, list[Rule]] = {}
        # The least height of a tree for each symbol. One that needs `error` has none.
        self.heights = {token: 0 for token in [END, *parser.tokens]}
        while fresh := {
            rule.left: height
            for rule in parser.rules.values()
            if rule.left not in self.heights and (height := self.height(rule)) is not None
        }:
            self.heights.update(fresh)
        for rule in parser.rules.values():
            if self.height(rule) is not None:
                self.rules.setdefault(rule.left, []).append(rule)

    def height(self, rule: Rule) -> int | None:
        if all(symbol in self.heights for symbol in rule.right):
            return 1 + max((self.heights[symbol] for symbol in rule.right), default=0)
        return None

    def derive(self) -> list[str]:
        sentence: list[str] = []
        pending, steps = ["$accept"] * ("$accept" in self.rules), self.chance.choice([5, 15, 40, 100])
        while pending:
            symbol = pending.pop()
            if symbol not in self.rules:
                sentence += [symbol] * (symbol != END)
                continue
            steps -= 1
            rules = [rule for rule in self.rules[symbol] if steps > 0 or self.height(rule) == self.heights[symbol]]
            pending += reversed(self.chance.choices(rules, [1 + 2 * bool(rule.right) for rule in rules])[0].right)
        return sentence

    def take(self, count: int) -> list[list[str]]:
        sentences = [self.derive() for _ in range(count)]
        for sentence in sentences[1::2]:
            at = self.chance.randint(0, len(sentence))
            pool = self.chance.choice([sentence, self.parser.tokens]) or self.parser.tokens
            added = self.chance.sample(pool, min(len(pool), self.chance.randint(0, 1)))
            sentence[at : at + (self.chance.randint(0, 1) if added else 1)] = added
        return sentences
