"""Choosing the pump of a sheet, and writing it."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Unpack

from sqlalchemy import Connection

from selector.api.catalogs import Location, snapshot
from selector.api.options import SHEET_OPTIONS, SheetOptions, completed, spelt_out
from selector.api.results import SelectResult
from selector.catalog.database import Catalog
from selector.catalog.names import find_one
from selector.errors import OptionError, SelectorError, quote
from selector.files import FilePath, read_bytes, user_path, write_bytes
from selector.hydraulics.pumps.published import name_key
from selector.reports.blocks.phrases import no_pump_phrase
from selector.reports.writers.epanet import FLOW_UNITS, epanet_text, usual_flow_units
from selector.reports.writers.sheet_record import TITLE_OPTIONS
from selector.selection.request import Request, read_request
from selector.selection.request.options import SELECT_OPTIONS
from selector.selection.result import Candidate, Result
from selector.selection.select import select
from selector.selection.why import why
from selector.text.options import as_texts, only_of, read_options


class NoPumpError(SelectorError):
    """There is no pump to write a sheet for. `result` has the reasons."""

    def __init__(self, result: SelectResult) -> None:
        super().__init__(f"Nothing was written. {no_pump_phrase(result)}")
        self.result = result


@spelt_out
def sheet(
    catalog: Catalog | Location,
    output: FilePath,
    pump: str | None = None,
    *,
    logo: FilePath | None = None,
    **options: Unpack[SheetOptions],
) -> Candidate:
    """Write the selection sheet of the top candidate, or of the `pump` named, as PDF. Return that pump."""
    from selector.reports.writers.sheet import LARGEST_LOGO, sheet_pdf

    if user_path(output).suffix.lower() != ".pdf":
        raise SelectorError(f"{output}: name a sheet that ends in .pdf")
    texts = as_texts(SHEET_OPTIONS, completed(options))
    result, chosen = choose(catalog, read_request(only_of(SELECT_OPTIONS, texts)), pump and str(pump))
    picture = read_bytes(logo, LARGEST_LOGO) if logo else None
    write_bytes(user_path(output), sheet_pdf(result, chosen, only_of(TITLE_OPTIONS, texts), picture))
    return chosen


def epanet(
    catalog: Catalog | Location, pump: str | None, pump_id: str, options: Mapping[str, object]
) -> tuple[str, list[str]]:
    """Return the chosen pump as EPANET curves, and the remarks on them."""
    units = read_options([FLOW_UNITS], only_of([FLOW_UNITS], options))["flow_units"]
    result, chosen = choose(catalog, read_request(completed(only_of(SELECT_OPTIONS, options))), pump)
    return epanet_text(chosen, result.request, (units or usual_flow_units(result.request.display)).upper(), pump_id)


def choose(catalog: Catalog | Location, request: Request, model: str | None) -> tuple[Result, Candidate]:
    """Return the ranking, and its top pump or the named one. With a given impeller, that need only run."""
    if model and request.filters.model and name_key(model) != name_key(request.filters.model):
        raise OptionError("model", f"names another pump than {quote(model)}; give one of them")
    with snapshot(catalog) as connection:
        if model is not None and request.diameter_m:
            request = read_request(request.options | {"model": model})
        result = own = select(connection, request)
        if not result.candidates and (given := as_given(connection, request)):
            return result, given
        if model is not None:
            find_one(connection, filters := replace(request.filters, model=model))
            own = select(connection, replace(request, filters=filters))
    if not own.candidates:
        raise NoPumpError(SelectResult(**vars(own)))
    return result, as_ranked(own.candidates[0], result)


def as_given(connection: Connection, request: Request) -> Candidate | None:
    """Return the pump whose impeller is given, whatever limits it misses, if it has an operating point."""
    if not request.diameter_m:
        return None
    pump = why(connection, request, with_remedies=False).pump
    return pump if pump.flow_m3s and request.stages in (None, pump.stages) else None


def as_ranked(pump: Candidate, result: Result) -> Candidate:
    same = (other for other in result.candidates if build_of(vars(other)) == build_of(vars(pump)))
    return next(
        (other for other in same if other.speed_rpm == pump.speed_rpm), replace(pump, rank=None, least_power=False)
    )


def build_of(pump: Mapping[str, Any]) -> tuple[Any, ...]:
    return pump["manufacturer"], pump["model"], pump["parallel"], pump["series"]
