"""What columns of time are usually called. Names are compared as `table.name_key` gives them."""

import re


def _words(text: str) -> frozenset[str]:
    return frozenset(word.replace("_", " ") for word in text.split())


PARTS = {
    "year": _words("year years yr yyyy jahr année annee año ano anno jaar år rok год 年"),
    "quarter": _words("quarter qtr quartal trimestre"),
    "month": _words("month mon mo mm mth monat mois mes mês mese maand месяц 月"),
    "week": _words("week wk woche semaine semana"),
    "day": _words("day dy dd doy tag jour día dia giorno dag 日"),
    "hour": _words("hour hr hh stunde heure hora"),
    "minute": _words("minute min"),
    "period": _words("period periode période periodo"),
}
DATES = _words(
    "date dates datetime date_time timestamp datum fecha дата 日付 日期 ds yyyymm yyyymmdd "
    "yearmonth year_month observation_date time_period ref_date"
)
# These may also name a measurement, such as the time that a task took.
TIMES = _words("time t zeit temps tiempo tempo step epoch seconds").union(*PARTS.values())
COUNTERS = _words(
    "index idx id obs observation row rownames row.names unnamed:_0 ...1 # no no. nr nr. level_0"
)
# These divide time further, so they do not tell one series from another.
SUBPERIODS = _words("season seas half semester dekad pentad term shift hr:mn").union(TIMES)
SERIES = _words("id series series_id unique_id subject station site group run chain sensor")
FREQUENCIES = _words("freq frequency periodicity frequenz fréquence period_type")

#: The label of a row that sums up others.
SUMMARY = re.compile(
    r"(?i)(?:grand |sub-?|year(?:ly)? |annual )?(?:totals?|sum|summe|gesamt|insgesamt|average|avg"
    r"|mean|annual|ann|year|yearly|jahr|année|jan(?:uary)?\W+dec(?:ember)?|合计|合計|年計|全年)\W*"
)
#: The label of a row that describes each column, where a time would otherwise be.
ATTRIBUTE = re.compile(
    r"(?i).*\b(?:units?|preunit|multiplier|scale|decimals|tickers?|symbol|update[ds]?|release"
    r"|notes?|comments?|source|frequency|currency|code|cdid|type|no\. obs|base|series (?:start|end)"
    r"|einheit|dimension|stand vom|quelle|unité)\b.*"
)
#: What stands under a column's name: its unit, its format or its width.
UNIT = re.compile(
    r"(?i)[(\[].*[)\]]|.*[%°‰$€£].*|\w{1,4} ?/ ?\w{1,4}|\d+[sdn]|\d{4} ?= ?100|deg ?[cfk]"
    r"|[kcm]?m[23²³]?|kg|[kmg]wh?|hpa|ppm|cfs|usd|eur|gbp|per ?cent|days|hours|tonnes"
    r"|(?:thousand|million|billion)s?|y{4}[-/]mm[-/]dd|-"
)


def names_time(key: str) -> bool:
    return key in DATES or key in TIMES
