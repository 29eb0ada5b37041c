// Prints acorn's nodes for each file, as the `javascript` example does: `node acorn_judge.js ACORN FILE...`.

const fs = require("fs");
const [acornPath, ...paths] = process.argv.slice(2);
const acorn = require(acornPath);

/** The error has what is wrong under each goal. @param {string} text @returns {object} */
function parse(text) {
  const faults = [];
  for (const sourceType of process.env.GOAL ? [process.env.GOAL] : ["script", "module"]) {
    try {
      return acorn.parse(text, { ecmaVersion: 2022, sourceType, allowHashBang: true });
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
      faults.push(`${error.message} at ${text.slice(error.pos, error.pos + 8)}`);
    }
  }
  throw new SyntaxError(faults.join("; "));
}

/** @param {object} node @returns {string} */
function name(node) {
  const kind = ["var", "let", "const", "get", "set"].includes(node.kind) && node.kind;
  const flags = ["async", "generator", "static", "await", "optional", "delegate"].filter((flag) => node[flag]);
  return [node.type, node.operator, kind, ...flags].filter(Boolean).join(".");
}

/** @param {object} node @returns {object[]} */
function children(node) {
  const all = Object.values(node).flat().filter((it) => it instanceof acorn.Node);
  return all.sort((a, b) => a.start - b.start || a.end - b.end);
}

/** acorn counts UTF-16 units. @param {string} text @returns {number[]} */
function byteOffsets(text) {
  const offsets = [0];
  for (const character of text) {
    const end = offsets.at(-1) + Buffer.byteLength(character);
    offsets.push(...Array(character.length).fill(end));
  }
  return offsets;
}

for (const path of paths) {
  const text = fs.readFileSync(path, "utf8").replace(/^\uFEFF/, "");
  const lines = [];
  try {
    const [pending, offsets] = [children(parse(text)).reverse().map((node) => [0, node]), byteOffsets(text)];
    while (pending.length > 0) {
      const [depth, node] = pending.pop();
      lines.push(`${depth} ${name(node)} ${offsets[node.start]} ${offsets[node.end]}`);
      children(node).reverse().forEach((child) => pending.push([depth + 1, child]));
    }
    lines.push(`${path}: ok`);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    lines.push(`${path}: ${error.message}`.replace(/[^ -~]/g, " "));
  }
  console.log(lines.join("\n"));
}
