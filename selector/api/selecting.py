"""The jobs that answer a duty.

Each takes an open catalog, or what `open_catalog` takes. A quantity is text with its unit, such as flow="100 m3/h".
Bad input raises `SelectorError`; a pump that does not fit is an ordinary answer.
"""

from collections.abc import Iterable, Mapping
from typing import Literal, Unpack

from selector.api.catalogs import Location, snapshot
from selector.api.options import completed, spelt_out
from selector.api.results import OperateResult, SelectResult, WhyResult
from selector.catalog.database import Catalog
from selector.errors import OptionError
from selector.selection import operate as operating
from selector.selection import select as selecting
from selector.selection import why as explaining
from selector.selection.request import Request, read_request
from selector.selection.request.options import OPERATE_OPTIONS, OperateOptions, SelectOptions, WhyOptions
from selector.text.options import Number, Option, as_texts

ARRANGEMENT = Option("arrangement", "text", "By default parallel.", choices=("parallel", "series"))


@spelt_out
def select(catalog: Catalog | Location, **options: Unpack[SelectOptions]) -> SelectResult:
    """Rank the catalog's pumps for a duty."""
    request = read_request(completed(options))
    with snapshot(catalog) as connection:
        return SelectResult(**vars(selecting.select(connection, request)))


@spelt_out
def why(catalog: Catalog | Location, model: str, **options: Unpack[WhyOptions]) -> WhyResult:
    """Work one pump through step by step and, if it fails, find what would pass."""
    request = _about_one_pump({**options, "model": model})
    with snapshot(catalog) as connection:
        return WhyResult(**vars(explaining.why(connection, request)))


def try_pump(catalog: Catalog | Location, options: Mapping[str, object]) -> WhyResult:
    """As `why`, but quick enough to follow a slider, as it looks for no remedies."""
    with snapshot(catalog) as connection:
        return WhyResult(**vars(explaining.why(connection, _about_one_pump(options), with_remedies=False)))


def _about_one_pump(options: Mapping[str, object]) -> Request:
    request = read_request(completed(options))
    if request.filters.model is None:
        raise OptionError("model", "is missing; name the pump")
    return request


@spelt_out
def operate(
    catalog: Catalog | Location,
    models: str | Iterable[str],
    *more: str,
    speed: Number | Iterable[Number] = None,
    diameter: Number | Iterable[Number] = None,
    arrangement: Literal["parallel", "series"] | None = None,
    **options: Unpack[OperateOptions],
) -> OperateResult:
    """Find where given pumps run on a system. Give one `speed` and `diameter` for all, or a list of one for each."""
    as_texts(OPERATE_OPTIONS, options)  # those of a search would be ignored in silence
    request = read_request(completed(options), needs_flow=False)
    names, arranged = [*_listed(models), *map(str, more)], arrangement and ARRANGEMENT.read(arrangement)
    with snapshot(catalog) as connection:
        operation = operating.operate(connection, request, names, _listed(speed), _listed(diameter), arranged)
    return OperateResult(**vars(operation))


def _listed(values: Number | Iterable[Number]) -> list[str]:
    if values is None:
        return []
    several = values if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    return ["" if value is None else str(value) for value in several]
