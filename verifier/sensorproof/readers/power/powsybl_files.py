"""The formats that PowSyBl reads: how to tell them, and their files packed as it wants them."""

import io
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from sensorproof.model.errors import InputError
from sensorproof.readers.common.source import Source, archive, check_size, damaged, file_bytes
from sensorproof.readers.common.values import some


class Format(NamedTuple):
    """PowSyBl goes by the extension. `sign` is what the start or the end of such a file holds."""

    title: str
    suffixes: tuple[str, ...]
    sign: bytes


FORMATS = {
    "psse": Format("PSS/E", (".raw", ".rawx"), rb'(?i)^ ?0 */ *END OF \w[\w -]* DATA|"caseid"\s*:'),
    "cgmes": Format("CIM/CGMES", (".cim",), rb"xmlns:\w+=.https?://(iec.ch/TC57|cim.ucaiug.io)"),
    "iidm": Format(
        "IIDM",
        (".xiidm", ".iidm", ".jiidm", ".biidm"),
        rb'xmlns:?\w*=.http://[\w./]+/schema/iidm/|"forecastDistance"\s*:|\ABinary IIDM',
    ),
    "ucte": Format("UCTE", (".uct", ".ucte"), rb"\A##C 20\d\d\.\d\d\.\d\d"),
    "ieee-cdf": Format("IEEE common data", (".cdf",), rb"^BUS DATA FOLLOWS"),
    "powerfactory": Format("PowerFactory DGS", (".dgs",), rb"^\$\$General;"),
}

_SAMPLE = 20_000
_PROFILE = re.compile(r"(?<![A-Za-z])(EQ|TP|SSH|SV)(?![A-Za-z])")
_BOUNDARY = re.compile(r"(EQ|TP)_?BD")


def recognise(source: Source) -> str | None:
    """The name of the file's format, if it is one of these. A zip archive may hold it."""
    if not source.data.startswith(b"PK\x03\x04"):
        return _by_content(source.data) or _by_suffix(source.suffix)
    if b"xl/" in source.data or b".npy" in source.data:
        return None
    found = (_by_content(data) or _by_suffix(Path(name).suffix) for name, data in _members(source))
    return next(filter(None, found), None)


def _by_content(data: bytes) -> str | None:
    sample = data[:_SAMPLE] + b"\n" + data[-_SAMPLE:]
    return next((n for n, each in FORMATS.items() if re.search(each.sign, sample, re.M)), None)


def _by_suffix(suffix: str) -> str | None:
    return next((name for name, each in FORMATS.items() if suffix.lower() in each.suffixes), None)


def _members(source: Source) -> Iterator[tuple[str, bytes]]:
    """The files in an archive, and in the archives within it, as CGMES is often shipped."""
    size = 0
    with damaged("archive"), archive(source.data) as outer:
        for name in outer.namelist():
            members = [(name, data := outer.read(name))]
            if name.lower().endswith(".zip"):
                with archive(data) as inner:
                    members = [(each, inner.read(each)) for each in inner.namelist()]
            check_size(size := size + sum(len(data) for _, data in members), " after decompression")
            yield from (each for each in members if each[1] and "__MACOSX" not in each[0])


def model_in(folder: Path) -> Path | None:
    """The equipment file, if the folder holds one CGMES model."""
    named = [p for p in folder.glob("*.xml") if "EQ" in _PROFILE.findall(p.stem)]
    found = [path for path in named if not _BOUNDARY.search(path.stem)]
    return found[0] if len(found) == 1 else None


def parts(source: Source, format: str) -> dict[str, bytes]:
    """The files of the one network, under names by which PowSyBl knows their format."""
    if source.data.startswith(b"PK\x03\x04"):
        members = list(_members(source))
        files = [
            (n, d) for n, d in members if format in (_by_content(d), _by_suffix(Path(n).suffix))
        ]
    else:
        files = [(source.name, source.data), *(_profiles(source) if format == "cgmes" else ())]
    if any(re.search(rb"<!(DOCTYPE|ENTITY)", data.replace(b"\0", b"")) for _, data in files):
        raise InputError("the XML declares a document type or entities, which are never expanded")
    if format == "cgmes":
        if len(files) > 1:
            source.notes.append(
                f"read {len(files)} files of the model ({some([n for n, _ in files])})"
            )
        return {f"network_{k}_{Path(name).stem}.xml": data for k, (name, data) in enumerate(files)}
    if len(files) != 1:
        raise InputError(f"the archive holds {len(files)} {FORMATS[format].title} files, not one")
    inner = Source(files[0][1], "", notes=source.notes)
    if inner.data.startswith(b"Binary IIDM") or source.suffix == ".biidm":
        return {"network.biidm": inner.data}
    is_json = inner.text.lstrip().startswith("{")
    suffix = {"psse": "rawx" if is_json else "raw", "iidm": "jiidm" if is_json else "xiidm"}
    suffix |= {"ucte": "uct", "ieee-cdf": "txt", "powerfactory": "dgs"}
    is_xml = suffix[format] == "xiidm"
    return {f"network.{suffix[format]}": inner.data if is_xml else inner.text.encode()}


def _profiles(source: Source) -> Iterator[tuple[str, bytes]]:
    """The files beside this one whose names differ only in the profile, and the boundary's."""
    if source.path is None or not _PROFILE.search(source.path.name):
        return
    model, size = _PROFILE.sub("", source.path.name), len(source.data)
    for path in sorted(source.path.parent.glob("*.xml")):
        related = _PROFILE.sub("", path.name) == model or _BOUNDARY.search(path.stem)
        if related and path.name != source.path.name and path.is_file():
            data = file_bytes(path)
            check_size(size := size + len(data), " with its other profiles")
            yield path.stem, data


def zipped(files: dict[str, bytes]) -> io.BytesIO:
    from zipfile import ZipFile

    with ZipFile(buffer := io.BytesIO(), "w") as packed:
        for name, data in files.items():
            packed.writestr(name, data)
    return buffer
