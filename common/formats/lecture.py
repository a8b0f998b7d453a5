"""What the lectures' two formats share: // comments, and numbers between commas and brackets."""

import re

from common.formats.text import FileError, Text, quoted

SEPARATORS = b" \t\n,()[]{}"
# 0,2 0,5 or 0,2; 0,5 or 0,2, 0,5: a pair of whole numbers held together by a comma alone.
_DECIMAL_COMMA = re.compile(rb"(?<![\w.,(\[{+-])[-+]?\d+,\d+(?![\w.]|,[^\s])")


def without_comments(text: Text) -> Text:
    return Text(text.path, re.sub(rb"//[^\n]*", b"", text.data))


def whole(text: Text, at: int, value: float, what: str, low: int, high: int) -> int:
    """A count from a header."""
    if value > high:
        raise text.error(at, f"expected {what}, found {value:,.0f}: the limit is {high:,}")
    if value < low or value != int(value):
        raise text.error(at, f"expected {what}, a whole number from {low}, found {value:g}")
    return int(value)


def blame_commas(text: Text, error: FileError, start: int = 0) -> FileError:
    """A decimal comma makes two numbers of one, which shows only later, as a wrong count."""
    match = _DECIMAL_COMMA.search(text.data, start)
    if not match or error.path != text.path or text.line(match.start()) > (error.line or 0):
        return error
    more = f". Taken as two numbers, line {error.line} fails: {error.cause}"
    return _comma_error(text, match.start(), match[0], more)


def refuse_decimal_commas(text: Text) -> None:
    """Three in a row are surely x, y and z, even if the file's counts would happen to fit."""
    three = rb"(%s)(?:[ \t,;]+%s){2}" % (_DECIMAL_COMMA.pattern, _DECIMAL_COMMA.pattern)
    if match := re.search(three, text.data):
        raise _comma_error(text, match.start(), match[1], "")


def _comma_error(text: Text, at: int, word: bytes, more: str) -> FileError:
    return text.error(
        at,
        f"expected a decimal point, found {quoted(word)}: a comma separates numbers here, "
        f"so decimal commas cannot be read{more}",
    )
