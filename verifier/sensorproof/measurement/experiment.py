"""The experiment: a multisine, recorded in the steady state.

Each tone fits a whole number of periods into the record and lies below half the sampling rate. The
sampled tones are then orthogonal, to each other and to a constant offset, whatever their phases.
So `N` samples of a tone of amplitude `a` under white noise `sigma` measure the real and the
imaginary part of the frequency response independently, each with variance `2 sigma^2 / (N a^2)`.

The tones are spread evenly on a logarithmic scale, from an octave below the network's slowest mode
to an octave above its fastest, as far as the rate and the duration allow.
"""

import math
from collections.abc import Iterator

import numpy as np

from sensorproof.measurement.plant import Plant, Sweep
from sensorproof.measurement.result import Experiment
from sensorproof.measurement.settings import Settings
from sensorproof.model.errors import InputError

TONES = 64
DEFAULT_PERIODS = 20
DEFAULT_SAMPLES_A_PERIOD = 10
FEWEST_DEFAULT_SAMPLES, MOST_DEFAULT_SAMPLES = 100, 1_000_000
FEWEST_SAMPLES, MOST_SAMPLES = 3, 10**15


def design(plant: Plant, settings: Settings) -> tuple[Experiment, list[str]]:
    """The experiment, with what the user left open fitted to the network, and its shortcomings."""
    slowest, fastest = plant.band()
    rate, duration = _record(settings, slowest, fastest)
    samples = math.floor(rate * duration * (1 + 1e-15))
    if not FEWEST_SAMPLES <= samples <= MOST_SAMPLES:
        raise InputError(
            f"{duration:g} s at {rate:g} Hz give {samples:g} samples; "
            f"choose --rate and --duration for {FEWEST_SAMPLES} to {MOST_SAMPLES:g}"
        )
    frequencies = _tones(samples, rate, slowest / 2, fastest * 2)
    noise = settings.noise
    if settings.relative:
        gain = math.sqrt(np.mean(Sweep(plant, frequencies).driving_point ** 2))
        noise *= settings.amplitude * gain
    record = rate, samples / rate, samples
    experiment = Experiment(settings.amplitude, noise, *record, frequencies, settings.assumed)
    return experiment, list(_shortcomings(experiment, slowest, fastest))


def signal_to_noise(experiment: Experiment) -> float:
    """One over the standard deviation of a measured real or imaginary part."""
    share = experiment.samples / len(experiment.frequencies)
    return experiment.amplitude * math.sqrt(share) / experiment.noise


def _record(settings: Settings, slowest: float, fastest: float) -> tuple[float, float]:
    rate, duration = settings.rate, settings.duration
    if duration is None:
        duration = _round_up(
            max(DEFAULT_PERIODS / slowest, FEWEST_DEFAULT_SAMPLES / rate if rate else 0)
        )
    if rate is None:
        wanted = max(DEFAULT_SAMPLES_A_PERIOD * fastest, FEWEST_DEFAULT_SAMPLES / duration)
        rate = min(_round_up(wanted), MOST_DEFAULT_SAMPLES / duration)
    return rate, duration


def _round_up(value: float) -> float:
    """The next of ..., 0.5, 1, 2, 5, 10, ..."""
    decade = math.floor(math.log10(value))
    return next(x for digit in (1, 2, 5, 10, 20) if (x := float(f"{digit}e{decade}")) >= value)


def _tones(samples: int, rate: float, low: float, high: float) -> tuple[float, ...]:
    """Harmonics of the record in the band, or in the nearest decade that can be recorded."""
    spacing, last = rate / samples, (samples - 1) // 2
    top = min(last, max(high / spacing, 10))
    bottom = max(1, min(low / spacing, top / 10))
    harmonics = np.unique(np.rint(np.geomspace(bottom, top, TONES)))
    return tuple((harmonics * rate / samples).tolist())


def _shortcomings(experiment: Experiment, slowest: float, fastest: float) -> Iterator[str]:
    if experiment.rate / 2 < fastest:
        yield f"The fastest mode, at {fastest:.3g} Hz, lies above half the sampling rate."
    if 1 / experiment.duration > slowest:
        yield f"The slowest mode, at {slowest:.3g} Hz, has a period longer than the record."
