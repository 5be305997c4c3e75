"""No pump does better than its ceiling, which is what lets a search stop early."""

from itertools import product

import numpy as np
import pytest

import selector
from selector.catalog.database import reading
from selector.catalog.shortlist import load_ratings, shortlist_of
from selector.hydraulics.laws.trim import FLOW_EXPONENT_RANGE, HEAD_EXPONENT_RANGE
from selector.selection import search
from selector.selection.request import read_request
from selector.selection.search.energy import Running
from tests.many_pumps import random_duties, random_pumps, roughened, write_catalog_file

ENERGY, LOADS = {"rank": "energy"}, {"rank": "energy", "profile": "blue-angel"}
SEARCHES = [
    {},
    {"static_head": 0.97, "trim_step": "5 mm"},
    {"static_head": -1, "tolerance": "30 %", "trim_law": "affinity"},
    {"vfd": True, "static_head": 0.5},
    {"frequency": 50, "series": 2, "head_ratio": 0.8, "efficiency_ratio": 0.9},
    {"viscosity": 150},
    {"viscosity": 40, "vfd": True},
    {"also": "more: flow={more}", "tolerance": "30 %"},
    ENERGY,
    ENERGY | {"vfd": True, "motor": "nema", "altitude": 2500},
    ENERGY | {"speed": 2700, "control": "speed", "profile": "100:10 70:60 20:30"},
    LOADS,
    LOADS | {"vfd": True, "static_head": 0.6},
    LOADS | {"vfd": True, "frequency": 50, "static_head": -0.3},
    LOADS | {"vfd": True, "viscosity": 60},
    LOADS | {"control": "bypass", "static_head": 0.7, "density": "1300 kg/m3"},
    LOADS | {"parallel": 3, "static_head": 0.5, "viscosity": 20},
    LOADS | {"speed": "42 Hz", "rules": "api610"},
    LOADS | {"vfd": True, "also": "more: flow={more}"},
]


@pytest.fixture(scope="module")
def rough(tmp_path_factory):
    folder, random = tmp_path_factory.mktemp("rough"), np.random.default_rng(5)
    pumps = [roughened(pump, random) for pump in random_pumps(900, seed=21)]
    for part, stages in ((pumps[:700], {}), (pumps[700:], {"min_stages": 1, "max_stages": 6})):
        path = write_catalog_file(folder / "pumps.csv", part)
        selector.import_files(folder / "rough.db", path, skip_invalid=True, **stages)
    return folder / "rough.db"


def merits_and_ceilings(connection, flow, head, options, exponents):
    """Yield them for every pump that passes, with its energy as the ranking first bounds it."""
    options = options | {"static_head": head * options.get("static_head", 0), "type": "any", "units": "metric"}
    options["also"] = options.get("also", "").format(more=1.1 * flow)
    request = read_request({"flow": flow, "head": head, **options})
    shortlist, (duty,) = shortlist_of(connection, request.filters), search.pump_duties(request)
    _, pump_id, ceiling = search._trials(shortlist, request, [duty])
    ratings = load_ratings(connection, shortlist.scope)
    if exponents:
        ratings.impellers.flow_exponent[:], ratings.impellers.head_exponent[:] = exponents
    for pumps in search.fit(ratings, request, duty, shortlist.ranges):
        if not len(rows := np.flatnonzero(pumps.miss_except() == 0)):
            continue
        merits = bounds = (pumps := pumps.take(rows)).points.efficiency
        if request.rank == "energy":
            running = Running.of(pumps)
            merits, bounds = -np.log([running.kwh(np.arange(len(rows))), running.least_kwh()])
        for own, merit, bound in zip(pumps.curves.ratings.pump_id, merits, bounds):
            if not np.isnan(merit):
                yield merit, bound, ceiling[pump_id == own].max(initial=-np.inf)


def hold_for(db, duties, options, at_least, exponents=None):
    with selector.open_catalog(db) as catalog, reading(catalog) as connection:
        found = np.array([row for duty in duties for row in merits_and_ceilings(connection, *duty, options, exponents)])
    assert len(found) >= at_least
    assert (found[:, 1:] - found[:, :1]).min() > -1e-9
    return found


@pytest.mark.slow
@pytest.mark.parametrize("options", SEARCHES, ids=str)
def test_ceilings_hold_on_rough_curves(rough, options):
    hold_for(rough, random_duties(6, seed=22), options, at_least=30)


@pytest.mark.slow
@pytest.mark.parametrize("exponents", list(product(FLOW_EXPONENT_RANGE, HEAD_EXPONENT_RANGE)), ids=str)
@pytest.mark.parametrize("options", [{}, {"viscosity": 150}, LOADS], ids=str)
def test_ceilings_hold_whatever_law_is_fitted(rough, options, exponents):
    hold_for(rough, random_duties(6, seed=27), options, at_least=30, exponents=exponents)


@pytest.mark.slow
@pytest.mark.parametrize("options", SEARCHES, ids=str)
def test_ceilings_hold_with_minimum_flows_several_speeds_and_every_type(generic, options):
    hold_for(generic, random_duties(15, seed=26), options, at_least=10)


@pytest.mark.parametrize("options", SEARCHES, ids=str)
def test_ceilings_hold_on_real_curves(schneider, options):
    duties = [(flow**0.6, 8 + head / 2) for flow, head in random_duties(25, seed=23)]
    hold_for(schneider, duties, options, at_least=3)


@pytest.mark.slow
@pytest.mark.parametrize("options", [{}, {"vfd": True}, LOADS, LOADS | {"vfd": True}], ids=str)
def test_ceilings_of_smooth_curves_are_close_enough_to_be_of_use(sqlite, tmp_path, options):
    selector.import_files(sqlite, write_catalog_file(tmp_path / "pumps.csv", random_pumps(400, seed=24)))
    merit, _, ceiling = hold_for(sqlite, random_duties(6, seed=25), options, at_least=100).T
    assert np.percentile(ceiling - merit, 25) < (0.1 if "rank" in options else 0.05)
