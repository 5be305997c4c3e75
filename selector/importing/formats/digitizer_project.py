"""A WebPlotDigitizer project, as JSON or TAR, as the table that the program itself would export."""

import io
import posixpath
import tarfile
from itertools import zip_longest
from typing import Any

from selector.errors import SelectorError, quote
from selector.importing.formats.tables import Cell, Table
from selector.importing.headers import MEASURED
from selector.importing.labels import read_label


def is_tar(data: bytes) -> bool:
    return data[257:262] == b"ustar"


def project_in_tar(name: str, data: bytes) -> bytes:
    """Nothing is unpacked to disk."""
    try:
        with tarfile.open(fileobj=io.BytesIO(data), mode="r:") as archive:
            for member in archive:
                plain = member.isreg() and not member.issparse() and not posixpath.basename(member.name).startswith(".")
                wanted = member.name.lower().endswith(".json") and not member.name.endswith("info.json")
                if plain and wanted and (file := archive.extractfile(member)):
                    return file.read()
    except (tarfile.TarError, EOFError, ValueError) as error:
        raise SelectorError(f"{name}: cannot be read as a TAR file ({error}); save the project again") from None
    raise SelectorError(f"{name}: holds no WebPlotDigitizer project; unpack it, and import the folder")


def project_table(name: str, document: Any) -> Table | None:
    """Return None if the document is no such project. Versions 3 and 4 are read."""
    top = _keys(document)
    data_sets = top.get("datasetcoll", _keys(top.get("wpd")).get("dataseries"))
    if not isinstance(data_sets, list):
        return None
    filled = [each for each in map(_keys, data_sets) if isinstance(each.get("data"), list) and each["data"]]
    several_axes = len({str(each.get("axesname")) for each in filled}) > 1
    columns: list[list[Cell]] = []
    for each in filled:
        title, axes = str(each.get("name", "")), str(each.get("axesname", ""))
        # On axes of their own, data sets that only give a diameter need not be heads.
        if read_label(title).field not in MEASURED and (several_axes or read_label(axes).field in MEASURED):
            title = f"{axes} {title}"
        values = [_keys(point).get("value") for point in each["data"]]
        points = [value for value in values if isinstance(value, list) and list(map(type, value)) == [float, float]]
        if len(points) < len(values):
            advice = "calibrate XY axes for it in WebPlotDigitizer, and save the project again"
            raise SelectorError(f"{name}: the data set {quote(title)} has points without X and Y; {advice}")
        columns += [[title, "X", *(x for x, _ in points)], ["", "Y", *(y for _, y in points)]]
    return Table(name, None, "WebPlotDigitizer project", None, enumerate(zip_longest(*columns, fillvalue=""), 1))


def _keys(node: Any) -> dict[str, Any]:
    return {key.lower(): value for key, value in node.items()} if isinstance(node, dict) else {}
