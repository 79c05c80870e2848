"""Read the numbers that describe an experiment, or say what is wrong with them."""

from dataclasses import dataclass
from fractions import Fraction

from sensorproof.model.errors import InputError
from sensorproof.model.numbers import rational

DEFAULT_NOISE = "0.1%"

_DECADES = 30


@dataclass(frozen=True)
class Settings:
    """`None` leaves a choice to the network. A `relative` noise is a share of the response."""

    amplitude: float
    noise: float
    relative: bool
    rate: float | None
    duration: float | None
    goal: float | None
    assumed: tuple[str, ...] = ()

    @classmethod
    def read(
        cls, amplitude: object, noise: object, rate: object, duration: object, goal: object
    ) -> "Settings":
        share = None if goal is None else _share(goal, "the goal")
        if share is not None and share >= 1:
            raise InputError(f"the goal must lie below 100%, as in 5% or 0.05, not {goal}")
        given = {"noise": noise, "rate": rate, "duration": duration}
        noise = DEFAULT_NOISE if noise is None else noise
        return cls(
            _positive(amplitude, "the amplitude"),
            _share(noise, "the noise"),
            str(noise).strip().endswith("%"),
            None if rate is None else _positive(rate, "the sampling rate"),
            None if duration is None else _positive(duration, "the duration"),
            share,
            tuple(name for name, value in given.items() if value is None),
        )


def as_float(value: Fraction, what: str) -> float:
    """A positive number whose products and squares stay within floating point."""
    if not Fraction(1, 10**_DECADES) <= value <= 10**_DECADES:
        raise InputError(f"{what} must be positive, between 1e-{_DECADES} and 1e{_DECADES}")
    return float(value)


def _positive(value: object, what: str) -> float:
    return as_float(rational(value, what), what)


def _share(value: object, what: str) -> float:
    text = str(value).strip()
    return as_float(rational(text.removesuffix("%"), what) / (100 if "%" in text else 1), what)
