"""The encoding of a text file. Digits are the same in every code page, but names and totals not."""

import codecs
import re
from collections.abc import Iterator
from itertools import islice

from grouprange.reading.formats.sources import Content, opened

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_BYTES_SEEN, _NEARLY_ALL = 400, 0.9
_CODE_PAGES = ["cp1250", "cp1251", "cp1253", "cp932", "euc_kr", "cp950", "gbk"]
_WORDS_SEEN, _WORD_LENGTH, _ENOUGH_TEXT = 200, 100, 256
# Western text has few accents in a row, and of the signs only those that measurements need.
_NOT_WESTERN = r"[^\0-\x7fÀ-ÿŒœŠšŽž\xa0°µ±²³¼½¾ªº§·€£‰©®™«»¿¡\xb4–—\u2018\u2019“”„•…]|[^\0-\x7f]{4}"
_CHINESE = r"[\u4e00-\u9fff\uf900-\ufaff]"


def encodings_of(content: Content) -> Iterator[str]:
    """Those to try, in order. Any but the first is a guess."""
    with opened(content) as file:
        start = file.read(_BYTES_SEEN)
    if wide := _wide_encoding(start):
        yield wide
        return
    yield "utf-8"
    yield from code_pages_of(content)


def _wide_encoding(start: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    # In UTF-16 with no mark, one of a digit's two bytes is 0.
    for encoding, high in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high.count(0) > max(len(high) / 2, _NEARLY_ALL * start.count(0)):
            return encoding
    return None


def code_pages_of(content: Content) -> list[str]:
    """The detector is made for prose. Among digits it errs, so it is shown the words alone."""
    words, likeliest = b" ".join(islice(_foreign_words(content), _WORDS_SEEN)) + b" ", []
    if re.search(_NOT_WESTERN, words.decode("cp1252", "replace")):
        from charset_normalizer import from_bytes

        prose = words * (_ENOUGH_TEXT // len(words) + 1)
        # Chinese is valid in the Korean code page too, where Chinese letters are rare.
        likeliest = [
            match.encoding
            for match in from_bytes(prose, cp_isolation=_CODE_PAGES)
            if match.encoding != "euc_kr" or not re.search(_CHINESE, str(match))
        ]
    return [*likeliest[:1], "cp1252", "latin-1"]


def _foreign_words(content: Content) -> Iterator[bytes]:
    """The distinct words that aren't ASCII. No code page has a digit or a comma within a letter."""
    seen = set()
    with opened(content) as file:
        for line in file:
            for word in () if line.isascii() else re.findall(rb"[@-\xff]+", line):
                if not word.isascii() and word not in seen and len(word) <= _WORD_LENGTH:
                    seen.add(word)
                    yield word
