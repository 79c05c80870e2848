"""`sensorproof simulate`."""

import os
import sys
from pathlib import Path
from typing import Annotated

from typer import Option

from sensorproof.cli.options import Asking, Json, Running, Sensors, Source, Timeout, require_sensors
from sensorproof.cli.output import progress, say, say_json, warn
from sensorproof.cli.precision import Recording
from sensorproof.model.errors import InputError
from sensorproof.runtime.files import require_writable, write_atomically


def run(
    source: Source,
    asking: Asking,
    recording: Recording,
    sensors: Sensors = None,
    out: Annotated[
        Path | None, Option(metavar="FILE", help="Write the record here, not to standard output.")
    ] = None,
    signal: Annotated[
        Path | None, Option(metavar="FILE", help="Write the input signal to apply, on its own.")
    ] = None,
    seed: Annotated[int, Option(metavar="N", help="Seed of the noise.")] = 0,
    timeout: Timeout = 60.0,
    json: Json = False,
) -> None:
    """Write the record that the experiment of `precision` would give, as CSV for `fit`."""
    from sensorproof.fitting import simulate

    written = [path for path in (out, signal) if path]
    for path in written:
        require_writable(path)
        if path.suffix.lower() in (".xlsx", ".xls", ".gz", ".zip"):
            raise InputError(f"cannot write {path}: the table is plain CSV, so name it FILE.csv")
    read = [name for name in (source.network, asking.question) if name and os.path.isfile(name)]
    if len({os.path.realpath(path) for path in (*written, *read)}) < len(written) + len(read):
        raise InputError("--out and --signal must differ from each other and from the files read")
    if json and not out:
        raise InputError("--json describes the experiment; name a file for the record with --out")
    network = source.read()
    keywords = asking.keywords(network, sensors=sensors)
    require_sensors(keywords)
    keywords |= recording.keywords()
    with progress():
        left = Running(timeout, seed).keywords()["timeout"]
        result = simulate(network, seed=seed, timeout=left, **keywords)
        if signal:
            write_atomically(signal, result.to_csv(sensors=False))
        if out:
            write_atomically(out, result.to_csv())
    if not out:
        for note in result.notes:
            warn(note)
        sys.stdout.write(result.to_csv())
    elif json:
        say_json(result.to_dict())
    else:
        say(str(result))
