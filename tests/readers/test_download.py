"""Every address here is that of a server which the test runs on loopback."""

import gzip
import hashlib
import io
import subprocess
import sys
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest
import yaml

from oncoburden._core.errors import InputError
from oncoburden._settings.source_base import Download
from oncoburden._sources.download import checksums, fetch, terms

ROOT = Path(__file__).parents[2]
TABLE = b"a,b\n1,2\n"
BODY = gzip.compress(TABLE, mtime=0)
DIGEST = hashlib.sha256(BODY).hexdigest()


class Publisher(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests += 1
        self.server.meanwhile()
        status, body, length = self.server.answers.pop(0)
        self.send_response(status)
        if length == "chunked":
            self.send_header("Transfer-Encoding", length)
            body = b"%x\r\n%s\r\n0\r\n\r\n" % (len(body), body)
        elif length is not None:
            self.send_header("Content-Length", str(length))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


def answer(body=BODY, status=200):
    return status, body, len(body)


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Publisher) as running:
        running.answers, running.requests, running.meanwhile = [answer()], 0, lambda: None
        running.url = f"http://127.0.0.1:{running.server_port}/file.gz"
        threading.Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        yield running
        running.shutdown()


def test_a_download_outlasts_a_busy_server_and_a_broken_connection(server, tmp_path, capsys):
    server.answers = [answer(b"", 503), (200, BODY[:5], len(BODY)), answer()]
    target = tmp_path / "new" / "file.gz"
    fetch(Download(url=server.url, sha256=DIGEST, terms="Be kind."), target, pauses=(0, 0))
    assert list(target.parent.iterdir()) == [target]
    assert target.read_bytes() == BODY
    shown = capsys.readouterr().out
    assert all(text in shown for text in ("Be kind.", "100%", DIGEST))


@pytest.mark.parametrize(
    ("answers", "message"),
    [
        ([answer(b"", 403)], "answered 403"),
        ([answer(b"", 500)] * 2, "answered 500"),
        ([(200, b"a", 9)] * 2, "connection failed"),
        ([answer(b"<html>Log in")], "web page"),
        ([answer(b"other")], f"not {DIGEST}"),
    ],
)
def test_a_failure_leaves_nothing_behind(server, tmp_path, answers, message):
    server.answers = list(answers)
    with pytest.raises(InputError, match=f"(?s){message}.*with a browser"):
        fetch(Download(url=server.url, sha256=DIGEST), tmp_path / "file.gz", pauses=(0,))
    assert server.requests == len(answers)
    assert not list(tmp_path.iterdir())


def zipped(content):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("a.csv", content)
    return packed.getvalue()


PAGE = "<!DOCTYPE html><html>Log in"


@pytest.mark.parametrize(
    ("sent", "message"),
    [
        (answer(PAGE.encode("utf-8-sig")), "web page"),
        (answer(PAGE.encode("utf-16")), "web page"),
        (answer(f"<!-- portal -->\n{PAGE}".encode()), "web page"),
        (answer(gzip.compress(PAGE.encode())), "web page"),
        (answer(b'<?xml version="1.0"?>\n<Error>AccessDenied</Error>'), "message.*AccessDenied"),
        (answer(b"<Error>\n<Code>NoSuchKey</Code>"), "message.*NoSuchKey"),
        (answer(b'{\n"error": "no token"}'), "message.*no token"),
        (answer(b"Too many requests\n"), "message.*Too many"),
        (answer(b'{"dimension": {}, "value": [1,'), "cut short"),
        (answer(TABLE, 206), "answered 206"),
        (answer(BODY[:-4]), "cut short"),
        (answer(zipped(TABLE)[:-30]), "cut short"),
        (answer(zipped(TABLE).replace(b"1,2", b"1,3")), "damaged"),
        (answer(b"PAR1\x15 and no more"), "cut short"),
        ((200, TABLE, None), "did not say how long.*sha256"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_whole_file_of_data_is_never_saved(server, tmp_path, sent, message):
    server.answers = [sent]
    with pytest.raises(InputError, match=message):
        fetch(Download(url=server.url), tmp_path / "file", pauses=())
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("body", "length", "digest"),
    [
        (TABLE, "chunked", None),
        (TABLE, None, hashlib.sha256(TABLE).hexdigest()),
        (BODY, None, None),
        (zipped(TABLE), None, None),
        (b'{"dimension": {}, "value": [1]}', None, None),
    ],
    ids=["chunks", "checksum", "gzip", "zip", "JSON-stat"],
)
def test_a_file_of_unstated_length_is_saved_if_its_end_shows(
    server, tmp_path, body, length, digest
):
    server.answers = [(200, body, length)]
    fetch(Download(url=server.url, sha256=digest), tmp_path / "file", pauses=())
    assert (tmp_path / "file").read_bytes() == body


def test_what_a_killed_download_left_is_removed(server, tmp_path):
    killed, other = tmp_path / ".file.gz.download-x", tmp_path / ".other.gz.download-x"
    for folder in (killed, other):
        folder.mkdir()
        (folder / "part").write_bytes(BODY[:5])
    fetch(Download(url=server.url), tmp_path / "file.gz", pauses=())
    assert set(tmp_path.iterdir()) == {tmp_path / "file.gz", other}


@pytest.mark.parametrize("status", [200, 404])
def test_a_file_placed_during_the_download_is_kept(server, tmp_path, status):
    target = tmp_path / "file.gz"
    server.answers, server.meanwhile = [answer(status=status)], lambda: target.write_text("mine")
    fetch(Download(url=server.url), target, pauses=())
    assert target.read_text() == "mine"


def test_a_file_placed_by_hand_is_held_to_its_checksum(tmp_path):
    (tmp_path / "file.gz").write_text("mine")
    with pytest.raises(InputError, match=f"not {DIGEST}"):
        checksums(tmp_path, {"file.gz": DIGEST})


@pytest.mark.parametrize(
    ("host", "word"),
    [
        ("cdn.who.int", "WHO"),
        ("gco.iarc.who.int", "IARC"),
        ("population.un.org", "CC BY"),
        ("notwho.int", "Read the terms"),
    ],
)
def test_terms_go_by_the_host(host, word):
    assert word in terms(Download(url=f"https://{host}/file"))


def test_the_workflow_fetches_only_what_is_absent(server, tmp_path):
    data, listing = tmp_path / "data", tmp_path / "out" / "checksums.txt"
    data.mkdir()
    (data / "mine.csv").write_text("mine")
    readers = ("population", "death_rates", "survival", "covariates")
    sources = {name: {"reader": name, "path": "mine.csv"} for name in readers}
    sources["covariates"] |= {"columns": {"haq_index": "haq"}, "download": {"url": server.url}}
    sources["ci5"] = {"reader": "ci5", "path": "new/file.gz", "download": {"url": server.url}}
    study = {"data_dir": str(data), "output_dir": str(listing.parent), "sources": sources}
    (tmp_path / "study.yaml").write_text(yaml.safe_dump(study))
    command = [sys.executable, "-m", "snakemake", str(listing), "--cores", "1", "--forceall"]
    command += ["--snakefile", str(ROOT / "Snakefile"), "--configfile", "study.yaml"]

    def run():
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stderr
        return {path: path.stat().st_mtime_ns for path in [data, *data.rglob("*")]}

    first = run()
    assert f"{DIGEST}  new/file.gz" in listing.read_text()
    assert run() == first
    assert server.requests == 1
    assert (data / "mine.csv").read_text() == "mine"
