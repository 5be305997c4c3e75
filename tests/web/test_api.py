import base64
import io
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import httpx
import openpyxl
import pytest
from fastapi.testclient import TestClient

import selector
from selector.hydraulics.laws.specific_speed import TYPES
from selector.selection.request.system_file import parse_system
from selector.web.app import create_app
from selector.web.guards import LARGEST_BODY, Access
from selector.web.system_rows import file_of_rows, rows_of_file
from tests.helpers import HEADER, pump_a, run_json, run_ok, start, write_rows
from tests.many_pumps import random_pumps, write_catalog_file

DUTY = {"flow": "100 m3/h", "head": "30 m"}
UPLOAD = {"name": "a.csv", "data": base64.b64encode("\n".join([HEADER, *pump_a()]).encode()).decode(), "confirm": "all"}


def client_of(db, loopback=True, token=None):
    return TestClient(create_app(selector.open_catalog(db), Access(loopback, token)), "http://localhost")


@pytest.fixture
def client(copy):
    with client_of(copy) as opened:
        yield opened


def test_select_is_the_commands_json(client, copy):
    answer = client.get("/api/select", params=DUTY | {"vfd": "true"}).json()
    assert answer == run_json("select", "--flow", "100 m3/h", "--head", "30 m", "--vfd", "--db", copy)
    described = client.get("/openapi.json").json()["paths"]["/api/select"]["get"]
    schema = described["responses"]["200"]["content"]["application/json"]["schema"]["properties"]
    assert schema["candidates"]["items"]["properties"].keys() == answer["candidates"][0].keys()
    assert "static_head" in [parameter["name"] for parameter in described["parameters"]]


def test_pumps_and_sheet(client):
    listing = client.get("/api/pumps", params={"q": "gear", "limit": 5, "page": 2}).json()
    assert (listing["total"], len(listing["pumps"])) == (7, 2)
    assert client.get("/api/pump", params={"model": "GP 100"}).json()["type"] == "displacement"
    sheet = client.get("/api/sheet", params=DUTY | {"pick": 2, "tag": '../"x"'})
    assert sheet.content.startswith(b"%PDF") and sheet.headers["content-disposition"].endswith("''x.pdf")


@pytest.mark.parametrize(
    ("field", "value"),
    [("flow", "-1 m3/h"), ("head", "nan"), ("limit", "1e99"), ("model", "a\0b"), ("db", "other.db"), ("plot", "x.svg")],
)
def test_bad_input_names_its_field(client, field, value):
    answer = client.get("/api/select", params=DUTY | {field: value})
    assert (answer.status_code, answer.json()["error"]["field"]) == (400, field)


def test_no_request_names_a_file(client, tmp_path):
    (path := tmp_path / "system.toml").write_text('[delivery]\nlevel = "30 m"')
    assert client.get("/api/select", params={"flow": "100 m3/h", "system": path.read_text()}).status_code == 200
    assert (
        client.get("/api/select", params={"flow": "100 m3/h", "system": str(path)}).json()["error"]["field"] == "system"
    )
    workbook = client.post(
        "/schedule", files={"file": ("d.csv", f"tag,flow [m3/h],head [m],system\nA,100,,{path}\nB,100,30,")}
    ).content
    assert [row[2] for row in openpyxl.load_workbook(io.BytesIO(workbook)).active.values][1:] == ["bad row", "selected"]


@pytest.mark.parametrize(
    "headers",
    [
        {"origin": "http://other.invalid"},
        {"origin": "null"},
        {"sec-fetch-site": "cross-site"},
        {"host": "other.invalid"},
    ],
)
def test_foreign_changes_are_refused(client, headers):
    assert client.post("/import", data=UPLOAD, headers=headers).status_code == 403
    assert client.get("/api/pump?model=A").status_code == 400
    assert client.post("/import", data=UPLOAD, headers={"origin": "http://localhost"}).status_code == 200
    assert client.get("/api/pump?model=A").status_code == 200


@pytest.mark.parametrize(
    ("token", "given", "status"),
    [(None, "", 403), ("t0ken", "", 403), ("t0ken", "wrong", 403), ("t0ken", "t0ken", 200)],
)
def test_off_loopback_an_import_needs_the_token(copy, token, given, status):
    with client_of(copy, False, token) as client:
        assert client.post("/import", data=UPLOAD | {"token": given}).status_code == status
        assert client.get("/api/select", params=DUTY).json()["candidates"][0]["generic"] == (status != 200)


def test_upload_limit(client):
    answer = client.post("/import", files={"file": ("big.csv", b"0" * LARGEST_BODY)})
    assert answer.status_code == 413 and "20 MB" in answer.text


def test_command_line_import_shows_on_the_next_request(client, copy, tmp_path):
    client.get("/", params=DUTY)
    run_ok("catalog", "import", write_rows(tmp_path / "a.csv", pump_a("<b>A</b>")), "--db", copy)
    for path in ("/", "/why", "/catalog", "/catalog/pump"):
        page = client.get(path, params=DUTY | {"model": "<b>A</b>"}).text
        assert "&lt;b&gt;A" in page and "<b>A" not in page


@pytest.mark.lowest
def test_16_clients_while_an_import_runs(db, serve, tmp_path):
    run_ok("catalog", "seed", "--db", db)
    address = serve(db, "--workers", 2 if "://" in db else 1)
    importing_file = write_catalog_file(tmp_path / "many.csv", random_pumps(1500))
    duties = [{"flow": f"{40 + 9 * number} m3/h", "head": "30 m", "limit": 3} for number in range(16)]

    def expected():
        with selector.open_catalog(db) as catalog:
            return [selector.select(catalog, **duty).to_dict() for duty in duties]

    def ask(duty):
        answers = []
        with httpx.Client(timeout=120, trust_env=False) as client:
            while importing.poll() is None or not answers:
                answers.append(client.get(f"{address}/api/select", params=duty).json())
            return [*answers, client.get(f"{address}/api/select", params=duty).json()]

    old, importing = expected(), start("catalog", "import", importing_file, "--db", db)
    with ThreadPoolExecutor(16) as pool:
        seen = list(pool.map(ask, duties))
    importing.communicate()
    assert importing.returncode == 0
    for answers, before, after in zip(seen, old, expected()):
        assert all(answer in (before, after) for answer in answers) and answers[-1] == after != before


@pytest.mark.slow
@pytest.mark.lowest
def test_large_upload_can_be_confirmed_with_its_file_still_chosen(client):
    data = "\n".join([HEADER, *pump_a(), *[" " * 100_000] * 135]).encode()
    answer = client.post(
        "/import", data=UPLOAD | {"data": base64.b64encode(data).decode()}, files={"file": ("a.csv", data)}
    )
    assert answer.status_code == 200 and "Imported as revision" in answer.text


def test_pickers_show_the_units_of_bare_numbers(client):
    page = client.get("/", params={"flow": 440, "head": 105, "npsha": 12, "units": "us"}).text
    assert "440.0 gpm at 105.0 ft" in page and "12.0 ft" in page
    assert re.search(r'name="flow_in".*?<option selected>([^<]*)', page, re.DOTALL)[1] == "gpm"


SAVE = {"query": "flow=100m3/h&head=32m", "project": "Harbour", "tag": "P-2"}
RANGES = {f"{kind}_{end}": ns for kind in TYPES for end, ns in (("from", 1), ("to", 99))}
CHANGES = {
    "/projects/save": SAVE,
    "/projects/remove": {"project": "Harbour", "tag": "P-1"},
    "/upkeep/undo": {"revision": "1"},
    "/upkeep/remove": {"family": "Gear"},
    "/upkeep/types": RANGES,
}


@pytest.mark.parametrize("path", CHANGES)
def test_every_change_needs_the_token_and_the_servers_own_page(copy, path):
    def state():
        return run_json("catalog", "history", "--db", copy), selector.list_projects(copy)

    selector.save_selection(copy, project="Harbour", tag="P-1", **DUTY)
    before, form = state(), CHANGES[path]
    with client_of(copy, False, "s3cret") as client, client_of(copy, False) as read_only:
        assert read_only.post(path, data=form).status_code == 403
        refused = client.post(path, data=form | {"token": "wrong"})
        assert refused.status_code == 403 and 'id="token-problem" role="alert">Is missing or wrong' in refused.text
        form = form | {"token": "s3cret"}
        assert client.post(path, data=form, headers={"origin": "http://localhost:1"}).status_code == 403
        assert state() == before and client.post(path, data=form).status_code == 200 and state() != before


def test_an_undo_from_a_stale_page_takes_back_nothing(client, copy):
    run_ok("catalog", "remove", "GP 100", "--db", copy)
    assert "no longer the newest" in client.post("/upkeep/undo", data={"revision": "1"}).text
    assert not any(each["undone_at"] for each in run_json("catalog", "history", "--db", copy)["revisions"])
    exported = client.get("/upkeep/export", params={"family": "Gear", "format": "csv"}).text
    assert "GP 200" in exported and "GP 100," not in exported


@pytest.mark.parametrize(
    "path", sorted(Path(__file__).parents[2].glob("docs/examples/*.toml")), ids=lambda path: path.name
)
def test_a_system_file_goes_through_the_form_unchanged(path):
    text = path.read_text(encoding="utf-8")
    assert parse_system(file_of_rows(rows_of_file(text), "us"), None) == parse_system(text, None)


def test_a_cookie_fills_in_a_form_but_never_changes_an_answer(client):
    plain = client.get("/", params=DUTY).text
    client.cookies.update({"units": "us", "frequency": "60"})
    assert client.get("/", params=DUTY).text == plain and '<option value="60" selected>' in client.get("/").text
    assert client.get("/switch", params={"page": "//elsewhere", "units": "us", **DUTY}).url.path == "/"


def test_switching_units_keeps_the_size_of_every_bare_number(client):
    query = {
        "flow": "100 m3/h",
        "also": "low: flow=60, static-head=1,5; hot: temperature=60 C\nb: npsha=9",
        "was": "metric",
    }
    given = client.get("/switch", params=query | {"units": "us", "system": "[delivery]\nlevel = 30"}).url.params
    assert given["also"] == "low: flow=60 m3/h, static-head=1,5 m; hot: temperature=60 C\nb: npsha=9 m"
    assert given["flow"] == "440.29 gpm" and 'level = "30 m"' in given["system"]
