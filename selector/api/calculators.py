"""Hand calculations."""

from collections.abc import Mapping

from selector.api.catalogs import Location, snapshot
from selector.api.options import completed
from selector.catalog.database import Catalog
from selector.errors import OptionError
from selector.selection.calculators import SIMILAR_OPTIONS as SIMILAR_OPTIONS
from selector.selection.calculators import SPECIFIC_SPEED_OPTIONS as SPECIFIC_SPEED_OPTIONS
from selector.selection.calculators import Similarity, scale_model, similar_pump
from selector.selection.calculators import specific_speed as specific_speed
from selector.selection.explain.duty import duty_notes, duty_of
from selector.selection.request import Request, read_request
from selector.selection.result import Duty, Remark


def similar(catalog: Catalog | Location, options: Mapping[str, object]) -> tuple[Similarity, Request]:
    if not options["model"]:
        return scale_model(options)
    with snapshot(catalog) as connection:
        return similar_pump(connection, options)


def system_head(options: Mapping[str, object]) -> tuple[Duty, list[Remark], Request]:
    if not options["system"]:
        raise OptionError("system", "is missing; name a system file, or print one to start from with --example")
    request = read_request(completed(options), needs_flow=not options["flow"])
    duty = duty_of(request, request.flow_m3s)
    return duty, list(duty_notes(request, duty)), request
