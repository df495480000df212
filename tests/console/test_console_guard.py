"""Who may talk to the console's server, and what it lets them do."""

import json
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest
from support import eventually

from calrunner.console.server import console_server
from calrunner.definitions.loading import find_bench
from calrunner.jobs.bench_work import Options

RUN = {"procedure": "dc-voltage", "points": ["1 V"]}


class Client:
    def __init__(self, url):
        self.url = urlsplit(url)

    def open(self, method, path, body=None, query=None, **headers):
        connection = HTTPConnection("127.0.0.1", self.url.port)
        query = self.url.query if query is None else query
        connection.request(method, f"{path}?{query}", body and json.dumps(body), headers)
        return closing(connection)

    def status(self, *arguments, **options):
        with self.open(*arguments, **options) as connection:
            return connection.getresponse().status

    def prompt(self):
        with self.open("GET", "/api/events") as connection:
            data = next(line for line in connection.getresponse() if line.startswith(b"data:"))
        return (json.loads(data[5:])["live"] or {}).get("prompt")


@pytest.fixture
def client(lab):
    with console_server(find_bench("published"), Options(lab.records)) as url:
        assert url.startswith("http://127.0.0.1:")
        yield Client(url)


@pytest.mark.parametrize(
    "wrong",
    [
        {"query": ""},
        {"query": "token=guess"},
        {"Origin": "http://other.example"},
        {"Origin": "null"},
        {"Host": "other.example"},
    ],
    ids=str,
)
def test_a_request_with_no_token_or_from_elsewhere_is_refused(lab, client, wrong):
    assert client.status("GET", "/") == 200
    assert client.status("GET", "/", **wrong) == 403
    assert client.status("POST", "/api/start", RUN, **wrong) == 403
    assert not lab.records.exists()


def test_a_get_changes_nothing(client):
    for path in ("/api/start", "/api/stop", "/api/answer", "/api/runs/x/resume"):
        assert client.status("GET", path) == 405


def test_no_name_from_a_page_is_taken_as_a_path(lab, client):
    records, lab.records = lab.records, lab.folder / "elsewhere"
    outside = lab.run("dc-voltage", "1 V").folder
    records.mkdir()
    assert client.status("GET", f"/api/runs/..%2Felsewhere%2F{outside.name}/files/csv") == 404
    assert client.status("POST", "/api/start", RUN | {"as_left": str(outside)}) == 404
    path = lab.procedure("dc-voltage")
    assert client.status("POST", "/api/plan", {"procedure": str(path)}) == 400


def test_a_prompt_is_answered_once_and_never_by_a_stale_page(client):
    assert client.status("POST", "/api/start", RUN) == 200
    assert client.status("POST", "/api/start", RUN) == 400
    first = eventually(client.prompt)
    answer = {"prompt": first["id"], "answer": "yes"}
    assert client.status("POST", "/api/answer", answer) == 200
    second = eventually(client.prompt)
    assert client.status("POST", "/api/answer", answer) == 409
    assert client.prompt() == second
