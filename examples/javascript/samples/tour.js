// The hard places of ECMAScript 2022's syntax. The file is to be parsed, not run.

var a = 1, [b, , c = 2, ...d] = e, { f, g: h = 3, [i]: [j], ...k } = l
let m
const n = /[/]\//g.test(a) / 2 / b
;[a.b, { c = 1, d: (e), ...f.g }] = [, ...h, { i, j() {}, get k() {}, set k(l) {}, async *m() {}, 1: 2, if: 3 }]

a = b
(c).d
a
++
b
a++
(b)
a = () => {}
(b)
a = b
/c/g
if (a) /b/.c; else d
{}
/a/.b
a = function () {}
/b/g
do a; while (b) c
outer: for (var a = 0 in b) for (let of of c) for (async of => 1; ;) continue outer
for (let in a) break
for ([a, b] of c);
for (a = (b in c); d; e) ;
if (a) let
b
let
z = 1
async
function f(a, { b } = {}, ...c) { return
  a }
yield = await / 2 / a
a = b ? .5 : c?.d?.[e]?.(f).g ?? -(h ** 2)
a = new new A.b(c)`d${e}f${`g${{ h }}`}$`, new A
a = (b, c) => d, (b, c), async (b, [c] = d) => await e, async (b, c), async b => c
a = 0x1Fn + 0b1 + 0o7 + 017 + 089.5 + 1_000.e-3 + "\u{10FFFF}\x41\
" + '\'' + \u0061b

async function* generator() {
  yield
  yield /a/g
  yield* b
  for await (a of b) await /c/g
  switch (a) { case 1: default: b; case 2: { function c() { yield / await / 2 } } }
  try { throw a } catch { debugger } finally { with (a) new.target }
}

class A extends (B, C) {
  static #a = 1
  get
  *b() { yield super.c }
  static
  c() { return #a in this && this.#a }
  async
  d = e
  ;[f]
  static { import("g") }
  get; set = 1; static static
}

a <!-- a comment
--> another
