"""Compares the `lua` example with luac, on real files and on copies with one character damaged."""

import argparse
import random
import re
import statistics
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

# What luac refuses for a reason that no grammar states. It stops there, so it says nothing on the rest of the file.
NOT_SYNTAX = re.compile(
    r"no visible label|label '.*' already defined|jumps into the scope|break outside a loop|outside a vararg function"
    r"|assign to const variable|multiple to-be-closed|too many|overflow"
)
CHARACTERS = b"()[]{}<>=~+-*/%^#&|.,:;'\"\\ \n\r\t_aeExpuz0159$\xe9"
BATCH = 100


def damage(text: bytes, rng: random.Random) -> bytes:
    """Deletes, inserts or replaces a character: half the time at a symbol, where it matters most."""
    at = rng.randrange(len(text))
    symbol = re.compile(rb"[^\sA-Za-z]").search(text, at)
    if symbol and rng.random() < 0.5:
        at = symbol.start()
    new = bytes([rng.choice(CHARACTERS)])
    inserted, removed = rng.choice([(b"", 1), (new, 0), (new, 1)])
    return text[:at] + inserted + text[at + removed :]


def example_faults(example: str, paths: list[Path]) -> dict[Path, list[str]]:
    run = subprocess.run([example, *paths], capture_output=True, text=True, errors="replace", timeout=300)
    if run.returncode not in (0, 1):
        sys.exit(f"the example ended with status {run.returncode}: {run.stderr}")
    lines: dict[Path, list[str]] = {}
    for line in run.stdout.rstrip("\n").split("\n"):
        name, _, verdict = line.partition(":")
        lines.setdefault(Path(name), []).extend([] if verdict == " ok" else [verdict])
    return lines


def luac_fault(luac: str, path: Path) -> str | None:
    run = subprocess.run([luac, "-p", path], capture_output=True, text=True, errors="replace")
    return run.stderr.strip() if run.returncode else None


def compare(example: str, luac: str, paths: list[Path]) -> list[tuple[str, int]]:
    """For each file, the outcome and how many faults the example reported."""
    faults, outcomes = example_faults(example, paths), []
    for path in paths:
        ours, theirs = faults[path], luac_fault(luac, path)
        if theirs and NOT_SYNTAX.search(theirs):
            outcome = "not syntax"
        elif bool(ours) == bool(theirs):
            outcome = "both refuse" if ours else "both accept"
        else:
            outcome = "disagree"
            print(f"{path}: example: {ours[:1] or 'ok'}; luac: {theirs or 'ok'}")
        outcomes.append((outcome, len(ours)))
    return outcomes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("example")
    parser.add_argument("luac")
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--damages", type=int, default=4000)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()

    def compare_all(paths: list[Path]) -> list[tuple[str, int]]:
        batches = [paths[start : start + BATCH] for start in range(0, len(paths), BATCH)]
        with ThreadPoolExecutor(2) as pool:
            return sum(pool.map(lambda batch: compare(options.example, options.luac, batch), batches), [])

    found = (path for folder in options.folders for path in folder.rglob("*"))
    sources = sorted(path for path in found if path.suffix in (".lua", ".nse") and not path.is_symlink())
    whole = Counter(outcome for outcome, _ in compare_all(sources))
    print(f"{len(sources)} files: {dict(whole)}")
    if set(whole) != {"both accept"}:
        sys.exit("every file must be accepted")

    rng = random.Random(options.seed)
    with tempfile.TemporaryDirectory() as folder:
        copies = []
        for number, source in enumerate(rng.choices(sources, k=options.damages)):
            copies.append(Path(folder, f"{number}-{source.name}"))
            copies[-1].write_bytes(damage(source.read_bytes(), rng))
        outcomes = compare_all(copies)
    damaged = Counter(outcome for outcome, _ in outcomes)
    print(f"{len(copies)} damaged copies: {dict(damaged)}")
    counts = [count for outcome, count in outcomes if outcome == "both refuse"]
    print(f"errors for one damage: exactly one in {counts.count(1)}, {statistics.mean(counts):.2f} on average")
    if damaged["disagree"]:
        sys.exit("the example and luac must agree")


if __name__ == "__main__":
    main()
