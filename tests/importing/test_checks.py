import pytest

from tests.importing.test_layouts import messages, read

HEADER = "diameter [mm],flow [m3/h],head [m],efficiency [%],power [kW]\n"


def found_in(rows, **options):
    return read(HEADER + rows.replace(" ", "\n"), manufacturer="Acme", model="A", speed=2900, **options)


@pytest.mark.parametrize(
    ("rows", "level", "code", "shown"),
    [
        ("200,0,40,, 200,100,30,,7.5", "error", "efficiency_over_100", "109 %"),
        ("200,0,40,, 200,100,30,104,", "error", "efficiency_over_100", "104"),
        ("200,0,40,,-2 200,100,30,,11", "error", "negative_power", "-2.00 kW"),
        ("120,0,300,, 120,20,280,,", "error", "tip_speed", "300"),
        ("200,0,30,, 200,100,20,, 180,0,40,, 180,90,32,,", "error", "impeller_order", "200 mm"),
        ("200,50,37.5,60,11.4 200,100,30,80,13.68 200,150,17.5,60,15.95", "warning", "power_disagrees", "in hp"),
        ("200,0,32.4,, 200,20,29.9,, 200,40,22.4,, 200,60,22.4,, 200,80,22.4,,", "warning", "padded_tail", "digitizer"),
        (
            "200,0,40,, 200,20,39,, 200,40,38,, 200,60,46,, 200,80,33,, 200,100,30,, 200,120,26,,",
            "warning",
            "spike",
            "46.0 m",
        ),
        ("200,5,40,80, 200,10,38,92, 200,15,33,85,", "warning", "efficiency_too_high", "92.0 %"),
        ("200,0,40,, 200,4000,20,,", "warning", "flow_too_high", "4000"),
    ],
)
def test_finding_shows_its_row_and_arithmetic(rows, level, code, shown):
    (finding,) = (each for each in found_in(rows).log.findings if each.code == code)
    assert finding.level == level and finding.message.startswith("pumps.csv, row ") and shown in finding.message


def test_type_far_from_the_specific_speed():
    assert "stated as axial" in messages(found_in("200,0,40,, 200,150,18,,", type="axial"))


@pytest.mark.parametrize("heads", [(30, 33, 35, 34, 29), (40, 39.7, 39.9, 38.1, 35.2), (25, 25, 25, 24, 19)])
def test_drooping_noisy_and_flat_curves_are_sound(heads):
    assert found_in(" ".join(f"200,{20 * number},{head},," for number, head in enumerate(heads))).log.findings == []


def test_too_many_points_are_refused():
    assert "limit of 5000 points" in messages(
        found_in(" ".join(f"200,{number / 100},{40 - number / 999},," for number in range(5001)))
    )
