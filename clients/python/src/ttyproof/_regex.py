"""Spells a Python regex for ttyproof's engine, so that it means the same or is refused."""

from __future__ import annotations

import re
import unicodedata

from ._errors import Error

__tracebackhide__ = True

_ESCAPE = r"\\(?:x..|u.{4}|U.{8}|N\{.*?\}|0[0-7]{0,2}|[0-7]{3}|.)"
_CLASS = rf"\[\^?(?:{_ESCAPE}|[^\\])(?:{_ESCAPE}|[^\\\]])*\]"
_REPEAT = r"(?:[*+?]|\{(?:[0-9]+|[0-9]*,[0-9]*)\})[?+]?"
_GROUP = r"\(\?(?:\#.*?\)|P<.*?>|[a-zA-Z-]*[:)]|<?[=!]|P=|.)"
_TOKEN = re.compile(rf"{_ESCAPE}|{_CLASS}|{_REPEAT}|{_GROUP}|.", re.DOTALL)
_MEMBER = re.compile(rf"({_ESCAPE}|.)(?:-({_ESCAPE}|.))?", re.DOTALL)
_UNREAD_GROUPS = {
    "(?=": "look-ahead",
    "(?!": "look-ahead",
    "(?<=": "look-behind",
    "(?<!": "look-behind",
    "(?P=": "a backreference",
    "(?(": "a condition",
    "(?>": "an atomic group",
}


class _Unread(Exception):
    pass


def translate(regex: re.Pattern[str]) -> str:
    """What stands between the slashes."""
    if not isinstance(regex.pattern, str):
        raise Error("a regex has to be of text, and not of bytes")
    try:
        if regex.flags & re.ASCII:
            raise _Unread("the flag ASCII")
        body = _body(regex.pattern, bool(regex.flags & re.VERBOSE))
    except _Unread as what:
        raise Error(f"ttyproof cannot read the regex {regex.pattern!r}: it has {what}") from None
    flags = "i" * bool(regex.flags & re.IGNORECASE) + "s" * bool(regex.flags & re.DOTALL)
    return f"(?{flags}){body}" if flags and body else body


def _body(source: str, is_verbose: bool) -> str:
    parts, at = [], 0
    while found := _TOKEN.match(source, at):
        token, at = found[0], found.end()
        if is_verbose and token == "#":
            at = (source + "\n").index("\n", at)
        elif not (is_verbose and token in " \t\n\r\v\f"):
            parts.append(_token(token))
    return "".join(parts)


def _token(token: str) -> str:
    if token.startswith("(?"):
        return _group(token)
    if token[0] == "[":
        start = "[^" if token[1] == "^" else "["
        ranges = _MEMBER.findall(token[len(start) : -1])
        return start + "".join("-".join(map(_member, filter(None, it))) for it in ranges) + "]"
    if re.fullmatch(_REPEAT, token):
        if token[1:].endswith("+"):
            raise _Unread("a possessive repeat")
        return token.replace("{,", "{0,")
    if token in ("(", ")", "|", ".", "^", "$", r"\A", r"\b", r"\B"):
        return token
    return r"\z" if token in (r"\Z", r"\z") else _character(token)


def _group(opening: str) -> str:
    if opening in _UNREAD_GROUPS:
        raise _Unread(_UNREAD_GROUPS[opening])
    # A comment, or flags that the compiled pattern has anyway.
    if opening.endswith(")"):
        return ""
    if opening.endswith(":") and set(opening) & set("ax"):
        raise _Unread("the flag `a` or `x` for a group")
    return opening


def _member(token: str) -> str:
    if re.fullmatch(r"\\[1-7]", token):
        return _literal(chr(int(token[1])))
    return r"\x08" if token == r"\b" else _character(token)


def _character(token: str) -> str:
    name = token[1:]
    if not name:
        return _literal(token)
    if name[0] == "N":
        return _literal(unicodedata.lookup(name[2:-1]))
    if name[0] in "0123456789":
        if name[0] != "0" and len(name) < 3:
            raise _Unread("a backreference")
        return _literal(chr(int(name, 8)))
    return token if name.isascii() and name.isalnum() else _literal(name)


def _literal(char: str) -> str:
    if char in "\\.+*?()|[]{}^$&~-/":
        return "\\" + char
    return char if char.isprintable() else f"\\x{{{ord(char):x}}}"
