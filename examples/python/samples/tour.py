"""Each form of Python 3.12's syntax. The file is to be parsed, not run."""

import a.b as c, d
from ... import (e as f,
                 g,)
from .h.i import *

type Pair[T: int, *Ts, **P] = tuple[T, *Ts]
type = match = case = _ = 1; print(type, match);
(a), [b, *c], d.e[0], () = x = yield 1, 2
(x): int = 1
x.y[1:2, ::3, *z] //= 2
del (a), [b.c, (d,)], e[0],
assert not a < b is not c not in d, \
    -a ** ~b @ c << 1 | 2 ^ 3 & 4
numbers = 0x_f, 0b1, 0O7, 00, 1_0.e-1, .5j, 1if a else 2, 1..real, ...


@decorator(1)
@a if b else c
async def function[T](a, b=1, /, c: int = 2, *d: *Ts, e, f=3, **g,) -> None:
    global h, i
    nonlocal j
    async with (a as b, c as (d, e),): pass
    with (a, b): pass
    with (a, b) as c, (d): pass
    with (yield): pass
    async for a, *b in c, *d:
        await a.b(c, *d, e := 1, f=1, *g, **h, i=2)(j for j in k)
        continue
    else:  # a comment
  # in any column

        break
    return lambda a, /, b=lambda: 1, *, c, **d: (yield from a)


class Class[T](Base, metaclass=Meta):
    if a: b
    elif c:
        if d:
            e
    else: f; g
    while a := b: raise
    else: raise a from b
    try: pass
    except (A, B) as c: pass
    except: pass
    else: pass
    finally: pass
    try: pass
    except* A: pass


match [a]: int
match (a)
match -a, *b:
    case 1 | -2.0 | -3 + 4j | "a" 'b' | b"c" | None as d if e: pass
    case [a, *_], (b,), (c), (), *d: pass
    case {1: a, b.c: _, None: d, **e}: pass
    case a.B(c, d=1,) | case():
        case = 1

displays = [], [a, *b], {a}, {a: b, **c}, {}, (), (a,), [a async for a in b if c if d for e in f], {a for a in b}, {
    a: b for a, b in c  # free inside brackets
}
strings = "\x41\u0041\N{EM DASH}\
", r'\'', """a "b" ""c""", Rb'\x', ''
formatted = "a" f"b {{c}} {d!r:>{e}.{f:{g}}} { h = } {i=!s:j} {f"{"k"}"}" 'l' rf'\{m}' f'''{
    n  # a comment
}' {o, *p} { {1: 2}[1] } {(lambda: q)()} {r != s:=10}{t:}''', f""
