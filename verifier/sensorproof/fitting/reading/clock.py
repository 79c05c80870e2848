"""A column of times, dates or timestamps as seconds."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import datetime

import numpy as np

from sensorproof.fitting.records import GAP
from sensorproof.maths.modes import Array
from sensorproof.model.errors import InputError
from sensorproof.readers.common.values import BLANK

_DAY = 86400
_UNITS = {
    name: seconds
    for seconds, names in {
        1e-9: "ns nanosecond",
        1e-6: "us µs μs usec micro microsecond",
        1e-3: "ms msec milli millisecond",
        1.0: "s sec sek second",
        60.0: "min minute",
        3600.0: "h hr hour",
        _DAY: "d day",
    }.items()
    for name in names.split()
}
_CLOCK = re.compile(
    r"(?<![\d:+])(\d+):(\d\d)(?::(\d\d?))?(?:[.,:](\d+))?\s*(?:([ap])\.?m\.?)?"
    r"\s*(?:Z|UTC|GMT)?\s*(?:([+-])(\d\d):?(\d\d)?)?$",
    re.IGNORECASE,
)
_DATES = (
    *("%Y %m %d", "%d %m %Y", "%m %d %Y", "%d %m %y", "%m %d %y", "%Y%m%d"),
    *("%d %b %Y", "%d %b %y", "%b %d %Y", "%d %B %Y", "%B %d %Y", "%a %b %d %Y", "%a %d %b %Y"),
)


def is_stamp(cell: str) -> bool:
    return bool(_CLOCK.search(cell[:80]) or _day_numbers({cell[:80]}))


def from_numbers(times: Array, unit: str, notes: list[str]) -> float:
    """The seconds in one unit of the column. Without a unit, a Unix time tells by its size."""
    if scale := _UNITS.get(unit.lower()) or _UNITS.get(unit.lower().removesuffix("s")):
        return scale
    if unit:
        notes.append(f"took the time's unit {unit!r} for seconds")
    first, step = float(times[0]), float(np.median(np.abs(np.diff(times))))
    for name in ("ms", "us", "ns"):
        if 1e8 < first * _UNITS[name] < 1e10:
            notes.append(f"read the times as Unix times in {name}")
            return _UNITS[name]
    if 2e4 < first < 8e4 and step and _is_round(step * _DAY) and not _is_round(1 / step, step):
        notes.append("read the times as a spreadsheet's dates, in days")
        return _DAY
    return 1.0


def _is_round(*values: float) -> bool:
    return any(abs(float(f"{x:.2g}") / x - 1) < 1e-3 for x in values)


def from_stamps(cells: Sequence[str], where: Callable[[int], str], notes: list[str]) -> Array:
    """Seconds from the first day's midnight; NaN for a blank."""
    seconds, dates = np.full(len(cells), np.nan), [""] * len(cells)
    period = _DAY
    for row, cell in enumerate(cells):
        if cell.strip().lower() in BLANK:
            continue
        found = _CLOCK.search(cell := cell[:80].strip())
        dates[row] = (cell[: found.start()] if found else cell).rstrip(" ,T_-")
        seconds[row] = _of_day(found) if found else 0
        period = 3600 if found and found[4] and not found[3] else period
    stated = set(dates) - {""}
    if not stated:
        if period == _DAY and not np.nansum(seconds % 60):
            notes.append("read the times as hours and minutes")
        valid = np.isfinite(seconds)
        wraps = np.diff(seconds[valid], prepend=0) < -0.9 * period
        seconds[valid] += period * np.cumsum(wraps)
        return seconds
    if not (readings := _day_numbers(stated)):
        bad = next((d for d in dates if d and not _day_numbers({d})), None)
        row = dates.index(bad or min(stated))
        raise InputError(
            f"{where(row)}: cannot read the time {cells[row][:40]!r}; "
            "write seconds, or dates as in 2024-03-01 12:00:00.25"
        )
    days = min(readings, key=lambda each: max(each.values()))
    if any(each != days for each in readings):
        notes.append("day and month could be swapped; took the order that keeps the dates closest")
    return np.asarray(seconds + _DAY * np.array([days.get(date, 0) for date in dates]))


def _of_day(clock: re.Match[str]) -> float:
    """Two fields are hours and minutes, or with a fraction minutes and seconds."""
    first, second, third, fraction, half, sign, zone, zone_minutes = clock.groups()
    hours = int(first) % 12 + 12 * (half.lower() == "p") if half else int(first)
    whole = 60 * hours + int(second)
    whole = whole if fraction and not third else 60 * whole + int(third or 0)
    if sign:
        whole -= int(f"{sign}1") * (3600 * int(zone) + 60 * int(zone_minutes or 0))
    return whole + float(f"0.{fraction or 0}")


def _day_numbers(dates: set[str]) -> list[dict[str, int]]:
    """For each way to read all these dates, their days from the earliest."""
    if all(spans := [re.fullmatch(r"(\d+) days?", date) for date in dates]):
        return [{span[0]: int(span[1]) for span in spans if span}]
    readings = []
    for form in _DATES:
        with suppress(ValueError):
            spaced = {date: re.sub(r"[\s,./-]+", " ", date).strip() for date in dates}
            days = {d: datetime.strptime(text, form).toordinal() for d, text in spaced.items()}
            first = min(days.values())
            readings.append({date: day - first for date, day in days.items()})
    return readings


def unrounded(times: Array) -> Array:
    """Increasing times from the first on. Those that are an even grid, rounded, become that grid.

    Otherwise a step of 1/60 s, written to the millisecond, would pass for jitter.
    """
    elapsed, steps = times - times[0], np.diff(times)
    if len(steps) < 3:
        return np.asarray(elapsed)
    step = steps[steps <= GAP * np.median(steps)].mean()
    places = np.r_[0, np.cumsum(np.rint(steps / step))]
    for slack in _roundings(times):
        if slack.max() < step / 4 and np.diff(places).all():
            slope, start = np.polyfit(places, elapsed, 1, w=slack.min() / slack)
            if (np.abs(start + slope * places - elapsed) < 1.5 * slack + 1e-9 * step).all():
                return np.asarray(slope * places)
    return np.asarray(elapsed)


def _roundings(times: Array) -> list[Array]:
    """How far off each time may be, if written to fixed decimals, or to significant digits."""
    sizes = np.maximum(np.abs(times), np.diff(times).min())
    binary = np.spacing(sizes) * (2**29 if (times.astype(np.float32) == times).all() else 2)
    found = []
    for scale in (np.ones(len(times)), 10 ** np.ceil(np.log10(sizes))):
        for digits in range(17):
            unit = scale / 10.0**digits
            if (np.abs(times - np.rint(times / unit) * unit) <= 2 * np.spacing(sizes)).all():
                break
        found.append(unit / 2 + binary)
    return found
