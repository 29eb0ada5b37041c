"""Runs the `modula2` example on a folder, and counts the refused files by the extension at which it stopped."""

import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

HERE = "\0"
# Each pattern must match the line of the error, with HERE put in at its column.
EXTENSIONS = {
    "GNU: __FILE__, __BUILTIN__ and the like": rf"{HERE}__[A-Z]+__",
    "ISO: an underscore in a name": rf"[A-Za-z0-9]{HERE}_",
    'GNU: DEFINITION MODULE FOR "C"': rf"DEFINITION MODULE {HERE}FOR ",
    "GNU: an optional parameter": rf"{HERE}\[\w+: \w+( = [-\w]+)?\]\)",
    "GNU: EXPORT UNQUALIFIED": rf"EXPORT UNQUALIFIED {HERE}",
    "ISO: a pragma": rf"{HERE}<\*",
    "ISO: FINALLY": rf"{HERE}FINALLY\b",
}


def reason(verdict: str) -> str | None:
    if verdict.endswith(": ok"):
        return "accepted"
    path, row, column, _ = verdict.split(":", 3)
    line = Path(path).read_text(errors="replace").split("\n")[int(row) - 1]
    marked = line[: int(column) - 1] + HERE + line[int(column) - 1 :]
    return next((name for name, pattern in EXTENSIONS.items() if re.search(pattern, marked)), None)


def main(example: str, folder: str) -> None:
    paths = sorted(path for path in Path(folder).rglob("*") if path.suffix in (".def", ".mod"))
    run = subprocess.run([example, *paths], capture_output=True, text=True)
    verdicts = run.stdout.splitlines()
    if run.returncode not in (0, 1) or len(verdicts) != len(paths):
        sys.exit(f"the example ended with status {run.returncode} after {len(verdicts)} files: {run.stderr}")
    reasons = {verdict: reason(verdict) for verdict in verdicts}
    print(f"{len(paths):4} files")
    for name, count in Counter(reasons.values()).most_common():
        print(f"{count:4} {name or 'refused for no known reason'}")
    if unexplained := [verdict for verdict, name in reasons.items() if name is None]:
        sys.exit("\n".join(unexplained))


if __name__ == "__main__":
    main(*sys.argv[1:])
