"""Random damage to a file, of the kinds that editors, spreadsheets and broken downloads do."""

import re

NUMBERS = (
    *("0", "-1", "1", "2", "13", "24", "25", "32", "61", "0.5", "-0.0", "1,5", "9999", "0000", "99999999", "9" * 19),
    *("9" * 400, "1e308", "-1e308", "1e-320", "1e999", "nan", "NaN", "inf", "-inf", "", "²", "\u0663", "0x10", "1_0"),
)
WORDS = (
    *NUMBERS,
    *(" ", "null", "true", "n/e", "-", "x", "*", "^a.*$", "{}", "[]", "[1, 2]", "{a: 1}", '"', '""', "{0}", "%s", "\0"),
    *("time", "value", "name", "source_row", "interval_start", "é\u202e", "a" * 300, "&a", "*a", "<<", "!!binary", "?"),
    *("2024-02-30", "0001-01-01T00:00+14:00", "9999-12-31T23:59-12:00", "2024-03-31 02:30", "2024-10-27 02:30"),
    *("24:00", "+99:99", "PT0M", "P1Y", "999999d", "Europe", "UTC+99", "\\ud800"),
)
MARKS = (b",", b";", b"\t", b'"', b"\n", b"\r", b"\0", b"\xff", b"\xef\xbb\xbf", b": ", b"- ", b"[", b"{", b"<", b"#")
_NUMBER = re.compile(rb"\d+(?:\.\d+)?")
_WORD = re.compile(rb"[\w.+-]+")
_CELL = re.compile(rb'[^,;\t\r\n"<>{}\[\]]+')


def mutated(data, random):
    for _ in range(random.choice((1, 1, 1, 2, 3))):
        data = random.choices((_token, _lines, _column, _bytes), (6, 2, 1, 1))[0](data or b"\n", random)
    return data


def _token(data, random):
    """A number, word or cell becomes an awkward one or another of the file, in one place or in all."""
    pattern = random.choice((_NUMBER, _WORD, _CELL))
    found = list(pattern.finditer(data))
    if not found:
        return data
    old = random.choice(found[:40] if random.random() < 0.2 else found)
    new = random.choice(NUMBERS if pattern is _NUMBER else WORDS).encode()
    new = random.choice(found)[0] if random.random() < 0.2 else new
    if random.random() < 0.2:
        return pattern.sub(lambda match: new if match[0] == old[0] else match[0], data)
    return data[: old.start()] + new + data[old.end() :]


def _lines(data, random):
    lines = data.splitlines(keepends=True)
    i, j = sorted(random.randrange(len(lines)) for _ in range(2))
    lost, cut, repeated = lines[:i] + lines[i + 1 :], lines[: i + 1], lines[: j + 1] + lines[i:]
    return b"".join(random.choice((lost, cut, repeated, lines[:i] + lines[j:], lines[:i] + lines[i:][::-1])))


def _column(data, random):
    """A column is lost, doubled or filled with one value."""
    separator = max((b",", b";", b"\t"), key=data.count)
    rows = [line.split(separator) for line in data.splitlines()]
    at, copies = random.randrange(len(random.choice(rows))), random.choice((0, 1, 2))
    word = random.choice(("", random.choice(WORDS))).encode()
    for number, row in enumerate(rows):
        row[at : at + 1] = [word] if copies == 1 and number else row[at : at + 1] * copies
    return b"\n".join(separator.join(row) for row in rows) + b"\n"


def _bytes(data, random):
    at = random.randrange(len(data))
    put = random.choice((b"", random.choice(MARKS), random.randbytes(1)))
    return data[:at] if random.random() < 0.2 else data[:at] + put + data[at + random.choice((0, 1, 8)) :]
