"""The transfer functions that the user gave, parsed, and any data cut to the question's order."""

from collections.abc import Iterable, Mapping
from typing import Any

from sensorproof.model.errors import InputError
from sensorproof.model.question import Question
from sensorproof.recovery.labels import by_channel, label
from sensorproof.recovery.responses import Channel, Data, Series, channels, expand
from sensorproof.recovery.transfer_parser import read_transfer

_MANY_DECIMALS = 10_000


def transfer_texts(question: Question, given: Any) -> dict[Channel, str]:
    """Expressions in the order of the inputs and sensors, or each with its name."""
    if isinstance(given, Mapping):
        return by_channel(question, ((name, str(text)) for name, text in given.items()))
    single = isinstance(given, str) or not isinstance(given, Iterable)
    texts, keys = [str(text) for text in ([given] if single else given)], channels(question)
    if any("=" in text for text in texts):
        if not all("=" in text for text in texts):
            raise InputError("name every transfer function, as in 4=1/s, or none")
        return by_channel(question, (text.rpartition("=")[::2] for text in texts))
    if len(texts) != len(keys):
        raise InputError(
            f"the inputs and sensors call for {len(keys)} transfer function{'s' * (len(keys) > 1)}"
            f", not {len(texts)}; give --transfer once for each"
        )
    return dict(zip(keys, texts, strict=True))


def parse_transfers(question: Question, texts: dict[Channel, str]) -> Data:
    """Runs in a worker. Two responses agree if as many orders do as they have poles together."""
    data: Data = {}
    for channel, text in texts.items():
        data[channel] = response = read_transfer(text)
        poles = response.bottom.degree() + len(question.network.nodes)
        if question.order is not None and question.order < poles:
            data[channel] = expand(response, question.order + 1)
    return data


def cut(question: Question, data: Data) -> Data:
    if question.order is None:
        return data
    for channel, seen in data.items():
        if isinstance(seen, Series) and len(seen.parameters) <= question.order:
            raise InputError(
                f"order {question.order} was asked for, but the data of "
                f"{label(question, channel)} end at order {len(seen.parameters) - 1}"
            )
    return {channel: expand(seen, question.order + 1) for channel, seen in data.items()}


def look_rounded(data: Data) -> bool:
    """Whether some number is a decimal with many digits, as a float or an instrument gives."""
    for seen in data.values():
        numbers = seen.parameters if isinstance(seen, Series) else seen.bottom.coeffs()
        for number in numbers:
            ends = 10 ** number.q.bit_length() % number.q == 0
            if ends and number.q >= _MANY_DECIMALS and number.q % 5 == 0:
                return True
    return False
