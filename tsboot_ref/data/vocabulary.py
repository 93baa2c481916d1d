"""What columns of time are usually called. Names are compared as `table.name_key` gives them."""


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
    "yearmonth year_month observation_date time_period"
)
# These may also name a measurement, such as the time that a task took.
TIMES = _words("time t zeit temps tiempo tempo step epoch seconds").union(*PARTS.values())
COUNTERS = _words(
    "index idx id obs observation row rownames row.names unnamed:_0 ...1 # no no. nr nr. level_0"
)


def names_time(key: str) -> bool:
    return key in DATES or key in TIMES
