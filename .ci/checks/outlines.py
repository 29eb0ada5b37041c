"""Compares an example's outlines, which list the nodes of a tree, with those of a language's own parser."""

import os
import random
import re
import subprocess
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import product, zip_longest
from pathlib import Path

BATCH = 200


@dataclass
class Verdict:
    nodes: list[str]
    fault: str | None = None


def verdicts(command: list[str], paths: list[Path]) -> Iterator[Verdict]:
    """Runs a program that prints each file's nodes, and then `PATH: ok` or `PATH:FAULT`."""
    for start in range(0, len(paths), BATCH):
        batch, variables = paths[start : start + BATCH], {**os.environ, "OUTLINE": "1"}
        run = subprocess.run([*command, *batch], capture_output=True, env=variables, timeout=900)
        if run.returncode not in (0, 1):
            sys.exit(f"{command} ended with status {run.returncode}: {run.stderr[-2000:]!r}")
        lines = iter(run.stdout.decode().split("\n"))
        for path in batch:
            nodes = []
            while not (line := next(lines)).startswith(f"{path}:"):
                nodes.append(line)
            yield Verdict(nodes, None if line == f"{path}: ok" else line.removeprefix(f"{path}:"))


def compare(
    paths: list[Path], ours: Iterator[Verdict], theirs: Iterator[Verdict], excuse: Callable[[str], str | None]
) -> Counter[str]:
    """`excuse` names the rule behind a fault of the judge's, if that rule is not a matter of grammar."""
    outcomes: Counter[str] = Counter()
    for path, example, judge in zip(paths, ours, theirs, strict=True):
        if example.fault and judge.fault:
            outcomes["both refuse"] += 1
        elif example == judge:
            outcomes["the same nodes"] += 1
        elif judge.fault and (rule := excuse(judge.fault)):
            outcomes[f"only the judge refuses ({rule})"] += 1
        else:
            outcomes["disagree"] += 1
            pairs = [(example.fault, judge.fault), *zip_longest(example.nodes, judge.nodes)]
            print("{}\n    example: {}\n    judge: {}".format(path, *next(it for it in pairs if it[0] != it[1])))
    return outcomes


def damaged_copies(
    sources: list[Path], count: int, token: re.Pattern[bytes], inserts: list[bytes], folder: Path, rng: random.Random
) -> list[Path]:
    """Copies in which one `token` is deleted, inserted or replaced. A match of the first group is left alone."""
    copies = []
    while len(copies) < count:
        source = rng.choice(sources)
        text = source.read_bytes()
        if tokens := [it for it in token.finditer(text) if not it[1]]:
            old, new = rng.choice(tokens), rng.choice(inserts)
            copies.append(folder / f"{len(copies)}-{source.name}")
            copies[-1].write_bytes(text[: old.start()] + rng.choice([b"", new + old[0], new]) + text[old.end() :])
    return copies


def saved_copies(sources: list[Path], savings: list[Callable[[bytes], bytes]], folder: Path) -> list[Path]:
    """Each source saved in each way."""
    copies = []
    for source, save in product(sources, savings):
        copies.append(folder / f"saved-{len(copies)}-{source.name}")
        copies[-1].write_bytes(save(source.read_bytes()))
    return copies
