"""Compares the `c` example with `gcc -fsyntax-only`: verdicts, and the functions that each file defines."""

import argparse
import random
import re
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from outlines import damaged_copies, verdicts

SAMPLES = Path(__file__).resolve().parent.parent.parent / "examples/c/samples"
GCC = ["gcc", "-std=c11", "-fmax-errors=1", "-Werror=implicit-int", "-DZ_HAVE_UNISTD_H"]
TOKEN = re.compile(rb"""(/\*[\s\S]*?\*/|//.*)|\w+|\S""")
INSERTS = [b" %s " % it for it in b"( ) [ ] { } , ; : = * + x T U int const typedef else".split()]
SYNTAX_ERROR = re.compile(r"error: (expected|unknown type name|two or more data types|.else. without)")
# A line of `-aux-info`: the name before the first parameter list.
FUNCTION = re.compile(r"(?m)^/\* .*:[NO][CF] \*/ .*?(\w+) \((?!\*)")


def compare(example: str, paths: list[Path], folder: Path) -> Counter[str]:
    outcomes: Counter[str] = Counter()
    for path, ours in zip(paths, verdicts([example], paths), strict=True):
        listing = folder / "functions"
        gcc = subprocess.run([*GCC, "-fsyntax-only", "-aux-info", listing, path], capture_output=True, text=True)
        functions = {line.removeprefix("Function ") for line in ours.nodes if line.startswith("Function ")}
        if gcc.returncode != 0 and ours.fault:
            outcomes["both refuse"] += 1
        elif gcc.returncode != 0 and not SYNTAX_ERROR.search(gcc.stderr):
            outcomes["only gcc refuses, and not for its syntax"] += 1
        elif gcc.returncode == 0 and not ours.fault and functions == set(FUNCTION.findall(listing.read_text())):
            outcomes["the same functions"] += 1
        elif gcc.returncode == 0 and ours.fault and needs_extension(path):
            outcomes["only the example refuses, as gcc does with -pedantic-errors"] += 1
        else:
            outcomes["disagree"] += 1
            print(f"{path}\n    example: {ours.fault or sorted(functions)[:20]}\n    gcc: {gcc.stderr[-600:]}")
    return outcomes


def needs_extension(path: Path) -> bool:
    return subprocess.run([*GCC, "-fsyntax-only", "-pedantic-errors", path], capture_output=True).returncode != 0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("example")
    parser.add_argument("folders", type=Path, nargs="+", help="each with C files and their headers")
    parser.add_argument("--damages", type=int, default=300)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--keep", type=Path, help="a folder in which to leave the files")
    options = parser.parse_args()

    with tempfile.TemporaryDirectory() as scratch:
        folder, samples = options.keep or Path(scratch), sorted(SAMPLES.glob("*.c"))
        sources, lacking = list(samples), []
        for source in sorted(path for own in options.folders for path in own.glob("*.c")):
            sources.append(folder / f"{source.stem}.i")
            subprocess.run([*GCC, "-E", source, "-o", sources[-1]], check=True)
        for text in (sample.read_text() for sample in samples):
            for line in re.findall(r".*// needed\n", text):
                lacking.append(folder / f"lacking-{len(lacking)}.c")
                lacking[-1].write_text(text.replace(line, "", 1))
        copies = damaged_copies(samples, options.damages, TOKEN, INSERTS, folder, random.Random(options.seed))
        whole, needed, damaged = (compare(options.example, paths, folder) for paths in (sources, lacking, copies))
    print(f"{len(sources)} files: {dict(whole)}\n{len(lacking)} without a needed line: {dict(needed)}")
    print(f"{len(copies)} damaged copies: {dict(damaged)}")
    if set(whole) != {"the same functions"} or set(needed) != {"both refuse"} or damaged["disagree"]:
        sys.exit("the example and gcc must agree")


if __name__ == "__main__":
    main()
