"""Files that invite a silent misreading."""

import io
import json

import numpy as np
import openpyxl
import pytest
from pytest import approx

from selector.api.options import SCHEDULE_OPTIONS, SHEET_OPTIONS
from selector.files import Source
from selector.importing.duties import read_duties
from selector.importing.findings import Log
from selector.importing.rig import RIG
from selector.text.options import read_options
from tests.importing.test_layouts import messages, read

POINTS = "Q [m3/h],H [m],Eff [%]\n0,50,0\n50,47,60\n100,40,75\n"
NAMED = {"manufacturer": "Acme", "model": "X", "speed": 2900}


def last_points(found):
    assert not found.log.count("error"), messages(found)
    curves = {pump.model: pump.curves[0] for pump in found.pumps}
    return {
        model: (curve.speed_rpm, *curve.points[curve.points[:, 1] > 0][-1, :2] * [3600, 1])
        for model, curve in curves.items()
    }


def test_details_below_do_not_hide_a_column():
    assert read(POINTS + "Manufacturer,Acme\nModel,A\nSpeed,2900,rpm").pumps[0].curves[0].points[-1, 2] == 0.75


@pytest.mark.parametrize(
    "header", ["Efficiency (overall) [%]", "Power (hydraulic) [kW]", "Power input [kW]", "P1", "NPSH (available) [m]"]
)
def test_qualified_header_is_not_taken_for_the_plain_one(header):
    found = read(POINTS.replace("Eff [%]", header), **NAMED)
    assert header in messages(found) and np.isnan(found.pumps[0].curves[0].points[:, 2:]).all()


def test_data_sheet_with_other_labels():
    details = "Name,Cooling pump\nModel,A\nStages,5\nType,Screw centrifugal\nSuction,DN 80\nImpeller,Cast iron\n"
    first, second = read(f"{details}{POINTS}Model,B\n{POINTS}", manufacturer="Acme", speed=2900).pumps
    assert (first.model, first.stages, first.type, second.stages) == ("A", 5, "radial", None)


def test_makers_table_with_later_speeds_columns_and_unlabelled_rows():
    rows = [
        "Speed,2900",
        "Model,kW,Q m3/h,0,10,20",
        "A,1.1,H ft,72,69,50",
        ",,P2 kW,1,1.5,2",
        ",,Current A,3,4,5",
        "B,2.2,,115,111,100",
    ]
    found = read("\n".join([*rows, "1450 rpm", "Model,Q l/s,0,1,2,5", "C,H m,9,8.8,8,6"]), manufacturer="Acme")
    assert last_points(found) == {
        "A": approx((2900, 20, 15.24)),
        "B": approx((2900, 20, 30.48)),
        "C": approx((1450, 18, 6)),
    }
    assert found.pumps[0].curves[0].points[:, 3].tolist().count(1500) == 1 and "'Current A'" in messages(found)


def test_a_title_says_that_heads_are_across_the_top():
    found = read("Capacity in GPM at total head in feet\nModel,10,20,30\nS,60,48,35", **NAMED, units="us")
    gpm_and_feet = found.pumps[0].curves[0].points[:, :2] / [6.30901964e-5, 0.3048]
    assert gpm_and_feet == approx(np.array([[35, 30], [48, 20], [60, 10]]))


def test_digitizer_names():
    found = read("Head ft 50Hz,,Head 2600,\nX,Y,X,Y\n0,164,0,40\n100,100,90,30", **NAMED, units="metric")
    assert last_points(found) == {"X": approx((2900, 100, 30.48))} and "'Head 2600' is not read" in messages(found)


def test_a_symbol_yields_to_its_unit():
    assert (RIG.header("T [Nm]").field, RIG.header("t [s]").field, RIG.header("T [°C]")) == ("torque", "time", None)
    assert last_points(read("Q,P\nm3/h,bar\n0,4\n9,3", **NAMED))["X"][2] == approx(30.65, abs=0.01)


def test_schedule_with_merged_cells_a_second_table_and_a_total():
    book = openpyxl.Workbook()
    rows = [
        ["Item", "Tag", "Flow [m3/h]", "Head [m]", "NPSHa [m]", "Service"],
        [1, "A", 100, 32, 3, "Duty"],
        [2, "B", 90, 30],
    ]
    for row in [*rows, ["Tag", "Flow [l/s]", "Head [m]"], ["C", 30, 60], ["Total", 30]]:
        book.active.append(row)
    book.active.merge_cells("E2:E3")
    book.save(data := io.BytesIO())
    first, second, third = (
        row.cells
        for row in read_duties(
            Source("d.xlsx", data.getvalue), SHEET_OPTIONS, read_options(SCHEDULE_OPTIONS, {}), Log()
        )
    )
    assert (first["tag"], first["service"], second["npsha"], third["flow"]) == ("A", "Duty", "3 m", "30 L/s")


def test_units_above_the_headers_and_electrical_power():
    rows = "60\t3.5\t2.2\t30\t134\t13\n60\t14\t2.2\t15\t133\t27\n60\t18\t1.7\t0\t100\t0"
    top = "# [V]\t[m]\t[A]\t[L/min]\t[W]\t[no unit]\nvoltage\ttdh\tcurrent\tflow\tpower\tefficiency\n"
    found = read(top + rows, **NAMED, units="metric")
    points = found.pumps[0].curves[0].points
    assert points[:, 0] * 60_000 == approx([0, 15, 30]) and np.isnan(points[:, 2:5]).all()
    assert points[:, 5].tolist() == [100, 133, 134] and "volts times amperes" in messages(found)


def test_a_discharge_pressure_is_no_flow():
    text = "cal_Flow,Head,Discharge_Pr,Eff\n0,50,91,0\n50,47,85,60\n100,40,76,75"
    found = read(text, **NAMED, units="metric", column="flow=cal_Flow")
    assert found.pumps[0].curves[0].points[:, [0, 2]] * [3600, 100] == approx(np.array([[0, 0], [50, 60], [100, 75]]))


def test_json_with_named_curves_and_figures_beside_them():
    curves = {
        name: {"Name": name, "x": [0, 10, 20], "xunit": "l/s", "y": values, "yunit": unit, "head_span": 10}
        for name, values, unit in (("HEAD", [50, 47, 40], "m"), ("POWER", [7, 8, 10], "kW"))
    }
    (pump,) = read(json.dumps(curves), **NAMED).pumps
    assert pump.model == "X" and np.nanmax(pump.curves[0].points[-2:, [0, 1, 3]], axis=0) == approx([0.02, 40, 10_000])


def test_labels_parted_by_dashes():
    lines = (f"Modelo: M1 - 230 - Ponto: Vazão: {q} m³/h - Pressão: {h} mca" for q, h in ((0, 20), (9, 18), (18, 12)))
    (pump,) = read("\n".join(lines), manufacturer="Acme", speed=1750).pumps
    assert pump.model == "M1 - 230" and pump.curves[0].points[:, 1].tolist() == [20, 18, 12]
