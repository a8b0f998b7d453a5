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
    return text.error(
        match.start(),
        f"expected a decimal point, found {quoted(match[0])}: a comma separates numbers here, so "
        f"decimal commas cannot be read. "
        f"Taken as two numbers, line {error.line} fails: {error.cause}",
    )
