"""Quick looks over a whole text, which spare most files a slower treatment."""

from __future__ import annotations

import re
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from .threads import on_threads

_Codes = NDArray[np.uint8]
_BLOCK = 1 << 18
_BLOCKS_A_TASK = 16
_PLUS = re.compile(rb"\+(?<![eE\d]\+)")
_MINUS_ZERO = re.compile(rb"-0(?<![eE\d]-0)(?!\.)")


def _blocks_where(text: bytes, start: int, test: Callable[[_Codes], NDArray[np.bool_]]) -> list[int]:
    """The offsets of the blocks in which `test` finds anything. Blocks overlap by two bytes."""
    codes, starts = np.frombuffer(text, np.uint8), range(start, len(text), _BLOCK)

    def look(some: range) -> list[int]:
        return [each for each in some if test(codes[each : each + _BLOCK + 2]).any()]

    tasks = [starts[first : first + _BLOCKS_A_TASK] for first in range(0, len(starts), _BLOCKS_A_TASK)]
    return [each for found in on_threads(look, tasks) for each in found]


def _are_digits(codes: _Codes) -> NDArray[np.bool_]:
    return codes - np.uint8(ord("0")) <= 9


def end_of_words(text: bytes) -> int:
    """An offset after which every line begins with a digit and has no quote. Searches for remarks can stop there."""
    if b'"' in text:
        return len(text)
    wordy = _blocks_where(text, 0, lambda codes: (codes[:-1] == ord("\n")) > _are_digits(codes[1:]))
    return text.find(b"\n", wordy[-1] + _BLOCK + 1 if wordy else 0) + 1 or len(text)


def may_disguise_integers(text: bytes, start: int, delimiter: str) -> bool:
    """Whether a cell begins like 007, +7 or -0, all of which pandas would take for plain integers."""

    def leading_zeros(codes: _Codes) -> NDArray[np.bool_]:
        opens_cell = (codes[:-2] <= ord('"')) | (codes[:-2] == ord(delimiter))
        return opens_cell & (codes[1:-1] == ord("0")) & _are_digits(codes[2:])  # type: ignore[no-any-return]

    if text.find(b"+", start) >= 0 and _PLUS.search(text, start):
        return True
    if text.find(b"-", start) >= 0 and _MINUS_ZERO.search(text, start):
        return True
    return bool(re.match(rb"0\d", text[start : start + 2]) or _blocks_where(text, start, leading_zeros))


def only_blank(text: bytes) -> str | None:
    """A space or a tab, if the text has only that one, and never two of it together or one at an end of a line."""
    blanks = [blank for blank in " \t" if blank.encode() in text]
    is_blank = np.frombuffer(text, np.uint8) <= ord(" ")
    return blanks[0] if len(blanks) == 1 and not is_blank[0] and not (is_blank[:-1] & is_blank[1:]).any() else None
