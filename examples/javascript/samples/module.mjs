import "a"
import b, * as c from "d"
import e, { f, g as h, "i" as j, default as k, } from "l"
import("m").then(import.meta.n)

export * from "a"
export * as o from "a"
export { b as default2, c as "p" }
export { if as q } from "a"
export const r = await /s/g, [t] = u
export async function v() {}
export default class {}
(w)
