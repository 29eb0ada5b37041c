"""Compares the `java` example with javac's parser: counts on real files, and verdicts on damaged copies."""

import argparse
import os
import random
import re
import subprocess
import sys
import tempfile
import zipfile
from collections import Counter
from pathlib import Path

CHECKS = Path(__file__).resolve().parent
SAMPLES = CHECKS.parent.parent / "examples/java/samples"
MODULES = ["java.base", "jdk.compiler", "java.sql", "java.net.http"]
BATCH = 500
# Comments come first, so that nothing inside one is damaged.
TOKEN = re.compile(r"""(//.*|/\*[\s\S]*?\*/)|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])+'|\w+|\S""")
INSERTS = "( ) [ ] { } < > , . ; : ? = + - & | ! @ :: -> ++ ... \" x 1 int new this final class else".split()

# What javac's parser refuses although the grammar of the specification takes it, with the section that forbids it.
NOT_GRAMMAR = {
    "compiler.err.int.number.too.large": "3.10.1, the range of a literal",
    "compiler.err.repeated.modifier": "8.1.1, 8.3.1 and 8.4.3, a modifier twice",
    "compiler.err.invalid.meth.decl.ret.type.req": "8.8, a constructor has the name of its class",
    "compiler.err.varargs.must.be.last": "8.4.1, only the last parameter has a variable arity",
    "compiler.err.restricted.type.not.allowed.array": "14.4, `var` with brackets",
    "compiler.err.restricted.type.not.allowed.compound": "14.4, `var` with several variables",
}


def is_valid(verdict: str) -> bool:
    return verdict.startswith("types=")


def example_verdicts(example: str, paths: list[Path]) -> list[str]:
    """For each file its counts, or its fault."""
    verdicts = []
    for start in range(0, len(paths), BATCH):
        command, variables = [example, *paths[start : start + BATCH]], {**os.environ, "JAVA_COUNTS": "1"}
        run = subprocess.run(command, capture_output=True, text=True, env=variables, timeout=900)
        if run.returncode not in (0, 1):
            sys.exit(f"the example ended with status {run.returncode}: {run.stderr[-2000:]}")
        counts = filter(is_valid, run.stderr.splitlines())
        said = (line.partition(":")[2] for line in run.stdout.splitlines())
        verdicts += [next(counts) if verdict == " ok" else verdict for verdict in said]
    return verdicts


def javac_verdicts(paths: list[Path]) -> list[str]:
    command, names = ["java", CHECKS / "JavaJudge.java"], "\n".join(map(str, paths))
    return subprocess.run(command, input=names, stdout=subprocess.PIPE, text=True, check=True).stdout.splitlines()


def damage(text: str, rng: random.Random) -> str:
    """Deletes, inserts or replaces a token."""
    token = rng.choice([token for token in TOKEN.finditer(text) if not token[1]])
    new = f" {rng.choice(INSERTS)} "
    return text[: token.start()] + rng.choice([" ", new + token[0], new]) + text[token.end() :]


def compare(example: str, paths: list[Path]) -> Counter[str]:
    outcomes: Counter[str] = Counter()
    for path, ours, theirs in zip(paths, example_verdicts(example, paths), javac_verdicts(paths), strict=True):
        if ours == theirs:
            outcomes["the same counts"] += 1
        elif not is_valid(ours) and theirs.startswith("breaks "):
            outcomes[f"only the example refuses ({theirs.removeprefix('breaks ')})"] += 1
        elif not is_valid(ours) and not is_valid(theirs):
            outcomes["both refuse"] += 1
        elif is_valid(ours) and (section := NOT_GRAMMAR.get(theirs.partition(" ")[2])):
            outcomes[f"only javac refuses ({section})"] += 1
        else:
            outcomes["disagree"] += 1
            print(f"{path}\n    example: {ours}\n    javac: {theirs}")
    return outcomes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("example")
    parser.add_argument("sources", help="the JDK's src.zip")
    parser.add_argument("--modules", nargs="+", default=MODULES)
    parser.add_argument("--files", type=int, default=300, help="the size of the sample, or 0 for all")
    parser.add_argument("--damages", type=int, default=300)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--keep", type=Path, help="a folder in which to leave the files")
    options = parser.parse_args()

    rng = random.Random(options.seed)
    with zipfile.ZipFile(options.sources) as archive, tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        names = sorted(name for name in archive.namelist() if name.endswith(".java"))
        names = [name for name in names if name.partition("/")[0] in options.modules]
        names = rng.sample(names, min(options.files or len(names), len(names)))
        sources = [Path(archive.extract(name, folder)) for name in names]
        whole = compare(options.example, sources + sorted(SAMPLES.glob("*.java")))
        print(f"{whole.total()} files: {dict(whole)}")

        copies = []
        for number, source in enumerate(rng.choices(sources, k=options.damages)):
            copies.append(folder / f"{number}-{source.name}")
            copies[-1].write_text(damage(source.read_text("utf-8"), rng), "utf-8")
        damaged = compare(options.example, copies)
        print(f"{len(copies)} damaged copies: {dict(damaged)}")
    if set(whole) != {"the same counts"} or damaged["disagree"]:
        sys.exit("the example and javac must agree")


if __name__ == "__main__":
    main()
