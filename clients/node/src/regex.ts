// Spells a JavaScript regex for ttyproof's engine, so that it means the same or is refused.

import { TtyproofError } from "./errors.js";

const PAIR = String.raw`u[dD][89abAB]\w\w\\u[dD][c-fC-F]\w\w`;
const CODE = String.raw`x\p{AHex}{2}|${PAIR}|u\p{AHex}{4}|c[a-zA-Z]`;
const ESCAPE = String.raw`\\(?:${CODE}|[upP]\{.*?\}|0\d*|.)`;
const CLASS = String.raw`\[(?:\\.|[^\\\]])*\]`;
const TOKEN = new RegExp(
  String.raw`${ESCAPE}|${CLASS}|\{\d+(?:,\d*)?\}|\(\?(?:<?[=!]|<.*?>|.*?:)|.`,
  "gsu",
);
const MEMBER = new RegExp(String.raw`(${ESCAPE}|.)(?:-(${ESCAPE}|.))?`, "gsu");
const SET = /^\\[dDsSwWpP]/;

export function translate(regex: RegExp): string {
  const refuse = (what: string): never => {
    throw new TtyproofError(`ttyproof cannot read the regex ${String(regex)}: it has ${what}`);
  };

  function character(token: string): string {
    const name = token.slice(1);
    if (!token.startsWith("\\")) return literal(token);
    if (/^([1-9k]|0\d)/.test(name)) return refuse("a backreference or an octal escape");
    if (name === "0") return literal("\0");
    if (/^c./.test(name)) return literal(String.fromCharCode(name.charCodeAt(1) % 32));
    if (/^u\w/.test(name)) return [...(JSON.parse(`"${token}"`) as string)].map(literal).join("");
    if (/^([dDsSwWfnrtv]$|x.)/.test(name) || (regex.unicode && /^[upP]\{/.test(name))) return token;
    if (/^[a-zA-Z]/.test(name)) return refuse(`${token}, which is no escape with these flags`);
    return literal(name);
  }

  function members(inner: string): string {
    const member = (token: string) => (token === "\\b" ? "\\x08" : character(token));
    const ranges = [...inner.matchAll(MEMBER)].map(([, from = "", to]) => {
      if (to === undefined) return member(from);
      return member(from) + (SET.test(from) || SET.test(to) ? "\\-" : "-") + member(to);
    });
    return ranges.join("");
  }

  function spell(token: string): string {
    if (/^\(\?[=!]/.test(token)) return refuse("look-ahead");
    if (/^\(\?<[=!]/.test(token)) return refuse("look-behind");
    if (token === "[]") return refuse("a class with nothing in it");
    if (token === "[^]") return "(?s:.)";
    if (token.startsWith("[^")) return `[^${members(token.slice(2, -1))}]`;
    if (token.startsWith("[")) return `[${members(token.slice(1, -1))}]`;
    return /^([()|.^$*+?]|\{\d|\\[bB])/.test(token) ? token : character(token);
  }

  const unread = /[^dgimsu]/.exec(regex.flags);
  if (unread) return refuse(`the flag ${unread[0]}`);
  if (regex.source === "(?:)") return "";
  const flags = regex.flags.replace(/[^is]/g, "");
  return (flags && `(?${flags})`) + regex.source.replace(TOKEN, spell);
}

function literal(char: string): string {
  if ("\\.+*?()|[]{}^$&~-/".includes(char)) return "\\" + char;
  return /[\p{Cc}\p{Cs}]/u.test(char) ? `\\x{${char.charCodeAt(0).toString(16)}}` : char;
}
