// Prints the node client's public API as JSON, for clients/api/render.py.

import { fileURLToPath } from "node:url";
import { API } from "typescript/sync";
import * as ast from "typescript/ast";

/** @typedef {{ name: string, signature: string, doc: string, members: Item[] }} Item */

/** @param {ast.Node} node */
function docOf(node) {
  // The text starts with any line comments that come before the doc comment.
  const text = node.jsDoc?.at(-1)?.getText() ?? "";
  const comment = /\/\*\*(.*)\*\//s.exec(text)?.[1] ?? "";
  return comment.replace(/^ *\* ?/gm, "").trim();
}

/**
 * The declaration's source, up to the start of its body.
 * @param {ast.Node} node
 * @param {number | undefined} end
 */
function signatureOf(node, end = node.end) {
  const source = node.getSourceFile().text.slice(node.getStart(), end);
  const text = source.replace(/^(export|override) |\s*[;={]\s*$/g, "").trim();
  return ast.isSourceFile(node.parent) ? text : text.replaceAll("\n  ", "\n");
}

/**
 * Overloads become one item, without the signature of their implementation.
 * @param {string} name
 * @param {ast.Node[]} declarations
 * @returns {Item}
 */
function itemOf(name, declarations) {
  const nodes = declarations.length > 1 ? declarations.slice(0, -1) : declarations;
  const parts = nodes.map(partsOf);
  return {
    name,
    signature: parts.map((it) => it.signature).join("\n"),
    doc: parts.every((it) => it.doc) ? parts.map((it) => it.doc).join("\n\n") : "",
    members: parts.flatMap((it) => it.members ?? []),
  };
}

/**
 * @param {ast.Node} node
 * @returns {{ signature: string, doc: string, members?: Item[] }}
 */
function partsOf(node) {
  const doc = docOf(node);
  if (ast.isClassDeclaration(node) || ast.isInterfaceDeclaration(node)) {
    return {
      signature: signatureOf(node, node.members.pos),
      doc,
      members: membersOf(node.members),
    };
  }
  if (ast.isVariableDeclaration(node)) {
    const signature = `const ${signatureOf(node, node.initializer?.pos)}`;
    return { signature, doc: docOf(node.parent.parent) };
  }
  const { body } = /** @type {{ body?: ast.Node }} */ (node);
  return { signature: signatureOf(node, body?.pos), doc };
}

/** @param {Iterable<ast.Node & { name?: ast.Node }>} members */
function membersOf(members) {
  /** @type {Map<string, ast.Node[]>} */
  const named = new Map();
  for (const member of members) {
    // A constructor has no name, and users call none.
    const name = member.name?.getText();
    if (name && !name.startsWith("#") && !docOf(member).includes("@internal")) {
      named.set(name, [...(named.get(name) ?? []), member]);
    }
  }
  return [...named].map(([name, declarations]) => itemOf(name, declarations));
}

const index = fileURLToPath(new URL("../src/index.ts", import.meta.url));
const api = new API();
try {
  const program = api.createProgram([index], {});
  const { checker } = program.getProject();
  const source = program.getSourceFile(index);
  const module = source && checker.getSymbolAtLocation(source);
  if (!module) throw new Error(`${index} is not a module`);
  const items = checker.getExportsOfModule(module).map((symbol) => {
    const { declarations } = checker.getAliasedSymbol(symbol);
    const nodes = declarations.flatMap((it) => it.resolve() ?? []);
    return itemOf(symbol.name, nodes);
  });
  console.log(JSON.stringify(items));
} finally {
  api.close();
}
