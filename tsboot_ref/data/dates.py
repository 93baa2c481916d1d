"""Read one written date, or one time of day."""

import re
import unicodedata
from datetime import date
from functools import lru_cache

from tsboot_ref.data.numbers import is_number, unflagged
from tsboot_ref.data.options import DATE_ORDERS

# English, German, French, Spanish, Italian, Portuguese and Dutch; any clear abbreviation counts.
_MONTH_NAMES = (
    "january januar janner janvier enero gennaio janeiro januari",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz maerz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_MONTHS = {
    name[:letters]: month
    for month, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for letters in range(3, len(name) + 1)
    if name[:letters] != "jui"
}
_FILLER = re.compile(
    r"(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?|st|nd|rd|th|of|de|er"
)
_CLOCK = re.compile(
    r"(?:^|(?<=[\sT_:]))(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*(?:([ap])\.?m\.?)?"
    r"\s*(?:z|utc|gmt)?\s*(?:([+-])(\d\d):?(\d\d)?)?$",
    re.IGNORECASE,
)
# The months in a numbered part of a year: 1950M01, 1950Q1, 1950H1.
_PERIOD_MONTHS = {"m": 1, "q": 3, "qtr": 3, "quarter": 3, "t": 3, "k": 3, "h": 6, "s": 6}
YEAR = re.compile(r"(1\d|2[01])\d\d")
_PARTS = {
    "month": re.compile(r"(?i)m(0[1-9]|1[0-3])|(\d\d?)[月월]"),
    "quarter": re.compile(r"(?i)(?:q|qtr|quarter)[ .]*0?([1-5])|([1-4])(?:st|nd|rd|th)?[ .]*q\w*"),
}
SHORT_YEARS_FROM = 4000  # a two-digit year is held as 40yy, until its century is known


def month_number(name: str) -> int | None:
    return _MONTHS.get(_unaccented(name).rstrip("."))


def part_of_year(cell: str) -> tuple[str, int] | None:
    """("month", 3) for Mar or M03, and ("quarter", 3) for Q3. M13 and Q5 stand for the year."""
    if month := month_number(cell):
        return "month", month
    for kind, pattern in _PARTS.items():
        if match := pattern.fullmatch(cell):
            return kind, int(match[1] or match[2])
    return None


def plain_digits(cell: str) -> str:
    """A year or a date in digits, without a spreadsheet's formatting: 201,901 or 2019.0."""
    text = unicodedata.normalize("NFKC", cell)
    text = re.sub(r"(?<=\d)[.,' ](?=\d{3}(?!\d))", "", text)
    return re.sub(r"(?<=\d{4})[.,]0$|(?<=\d{6})[.,]00$", "", text)


def has_clock(cell: str) -> bool:
    """A quick sign of a time of day: a digit after a colon."""
    at = cell.find(":")
    return at > 0 and cell[at + 1 : at + 2].isdigit()


def split_clock(cell: str) -> tuple[str, float | None]:
    """The text before a time of day, and that time in seconds, in UTC if it has an offset."""
    match = _CLOCK.search(cell) if ":" in cell else None
    if not match:
        return cell, None
    hour, minute, second, half, sign, zone_hours, zone_minutes = match.groups()
    hours = int(hour) % 12 + 12 * (half.lower() == "p") if half else int(hour)
    seconds = hours * 3600 + int(minute) * 60 + float((second or "0").replace(",", "."))
    if sign:
        seconds -= int(sign + "1") * (int(zone_hours) * 3600 + int(zone_minutes or 0) * 60)
    return cell[: match.start()].rstrip("T_:, "), seconds


def is_date(cell: str) -> bool:
    """Whether `cell` is a date, a time of day, or both."""
    day, clock = split_clock(cell)
    if not day:
        return clock is not None
    return any(read_day(day, order) for order in DATE_ORDERS)


def is_datum(cell: str) -> bool:
    return is_number(cell) or is_date(cell)


def period_kind(cell: str) -> str | None:
    """The span of time that a cell names: "day" (or less), "month", "quarter", "half" or "year"."""
    text = unflagged(cell)
    if YEAR.fullmatch(text):
        return "year"
    if not is_date(text):
        return None
    words, numbers = _words_and_numbers(text)
    if ":" in text or len(numbers) > 2 or len(numbers[0]) == 8:
        return "day"
    if words and words[0] in _PERIOD_MONTHS:
        return {1: "month", 3: "quarter", 6: "half"}[_PERIOD_MONTHS[words[0]]]
    return "day" if words and len(numbers) == 2 else "month"


@lru_cache(maxsize=4096)
def read_day(text: str, order: str) -> date | None:
    """The first day of what `text` names. `order` matters only where the text leaves it open."""
    if len(text) > 40:
        return None
    words, numbers = _words_and_numbers(unflagged(text))
    try:
        if not words:
            return _from_numbers(numbers, order)
        return _with_word(words[0], numbers, order) if len(words) == 1 else None
    except (ValueError, OverflowError):  # no such day
        return None


def _words_and_numbers(text: str) -> tuple[list[str], list[str]]:
    tokens = re.findall(r"[a-z]+|[0-9]+", _unaccented(text))
    words = [token for token in tokens if token.isalpha() and not _FILLER.fullmatch(token)]
    return words, [token for token in tokens if token.isdigit()]


def _unaccented(text: str) -> str:
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text)).lower()


def _year(digits: str) -> int:
    if len(digits) == 2:
        return SHORT_YEARS_FROM + int(digits)
    if len(digits) != 4 or int(digits) > 3000:
        raise ValueError
    return int(digits)


def _from_numbers(numbers: list[str], order: str) -> date | None:
    sizes = [len(number) for number in numbers]
    if sizes in ([6], [8]):
        digits = numbers[0]
        return date(_year(digits[:4]), int(digits[4:6]), int(digits[6:] or 1))
    if len(sizes) == 2 and 4 in sizes and min(sizes) <= 2:
        month, year = sorted(numbers, key=len)
        return date(_year(year), int(month), 1)
    if len(sizes) != 3:
        return None
    parts = dict(zip("ymd" if sizes[0] == 4 else order, numbers, strict=True))
    return date(_year(parts["y"]), int(parts["m"]), int(parts["d"]))


def _with_word(word: str, numbers: list[str], order: str) -> date | None:
    month = _MONTHS.get(word)
    if month and len(numbers) == 1:
        return date(_year(numbers[0]), month, 1)
    if len(numbers) != 2:
        return None
    if month:
        year_first = len(numbers[0]) == 4 or (order == "ymd" and len(numbers[1]) < 4)
        year, day = numbers if year_first else numbers[::-1]
        return date(_year(year), month, int(day))
    part, year = sorted(numbers, key=len)
    if word == "w" and len(year) == 4:
        return date.fromisocalendar(_year(year), int(part), 1)
    if word in _PERIOD_MONTHS and len(part) < len(year):
        return date(_year(year), (int(part) - 1) * _PERIOD_MONTHS[word] + 1, 1)
    return None
