"""Prints the imported gram.y with its tokens: the keywords of kwlist.h, and the rules of tokens.rcfg.

Usage: fill_in.py IMPORTED.rcfg KWLIST.h
"""

import re
import sys
from pathlib import Path

draft, keyword_list = (Path(name).read_text() for name in sys.argv[1:])
tokens = Path(__file__).with_name("tokens.rcfg").read_text()
keywords: dict[str, str] = {name: text for text, name in re.findall(r'PG_KEYWORD\("(\w+)", (\w+)', keyword_list)}


def rule(stub: re.Match[str]) -> str:
    if re.search(f"^{stub[1]} =", tokens, re.MULTILINE):
        return ""
    # The others are no text at all: the server puts one first to parse a part of PL/pgSQL.
    return f'{stub[1]} = "{keywords[stub[1]]}"i;' if stub[1] in keywords else f'{stub[1]} = "\\0{stub[1]}";'


without_header = re.sub(r"(?m)^(layout =|pub grammar|#\[rcfg).*", "", draft)
print(re.sub(r"(?m)^(\w+) = .*// stub$", rule, without_header) + tokens)
