"""What a request may send."""

import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart
from rest_framework import parsers

from indexapp.accounts.services import issue_token
from indexapp.marketdata.models import Upload
from methodologies.data import limits
from tests.engine.reading import oversized
from tests.routes.walk import routes

WAYS_IN = [("/data/upload/", {}), ("/api/v1/uploads/", {}), ("/api/v1/uploads/", {"Idempotency-Key": "one"})]


@pytest.fixture
def send(analyst):
    """Gives the answer, and how many bytes of the body were read."""
    client = Client(enforce_csrf_checks=True)
    client.force_login(analyst)
    client.get("/data/upload/")

    def sent(address, headers, body, content_type=MULTIPART_CONTENT, **meta):
        if address.startswith("/api/"):
            headers = headers | {"Authorization": f"Bearer {issue_token(None, analyst)}"}
        stream = io.BytesIO(body)
        meta = {"wsgi.input": stream, "CONTENT_LENGTH": str(len(body)), "CONTENT_TYPE": content_type} | meta
        return client.generic("POST", address, headers=headers, **meta), stream.tell()

    return sent


def files(*sizes):
    chosen = [SimpleUploadedFile(f"prices-{at}.csv", b"1" * size) for at, size in enumerate(sizes)]
    return encode_multipart(BOUNDARY, {"files": chosen})


@pytest.mark.parametrize(("address", "headers"), WAYS_IN)
def test_an_oversized_upload_is_refused_before_it_has_arrived(send, monkeypatch, address, headers):
    answer, read = send(address, headers, files(10), CONTENT_LENGTH=str(3 * 1024**3))
    assert (answer.status_code, read) == (413, 0)
    assert "The upload has 3,072 MB; the limit is 2,048 MB" in answer.text

    monkeypatch.setattr(limits, "FILE_BYTES", limits.MB)
    answer, read = send(address, headers, files(10, 4 * limits.MB))
    assert answer.status_code == 413 and read < 1.2 * limits.MB
    assert "prices-1.csv has more than 1 MB, which is the limit" in answer.text

    answer, read = send(address, headers | {"Transfer-Encoding": "chunked"}, files(10), CONTENT_LENGTH="")
    assert (answer.status_code, read) == (411, 0)

    answer, _ = send(address, headers, files(*[1] * 101))
    assert answer.status_code == 400 and "more than 100 files, which is the limit" in answer.text
    assert not Upload.objects.exists()


@pytest.mark.parametrize("headers", [{}, {"Idempotency-Key": "one"}])
@pytest.mark.parametrize(
    ("body", "message"),
    [
        (b"[" * 100_000, "nested more than 50 deep"),
        (b'{"option":' + b"[" * 900 + b"]" * 900 + b"}", "nested more than 50 deep"),
        (b" " * 3_000_000, "more than 2.5 MB, which is the limit"),
    ],
    ids=["deep", "just short of the stack", "long"],
)
def test_json_over_a_limit_is_a_bad_request(send, headers, body, message):
    answer, _ = send("/api/v1/uploads/", headers, body, "application/json")
    assert answer.status_code == 400 and message in answer.json()["detail"]


def test_no_route_parses_json_without_the_limit():
    views = {each.callback.cls for each in routes() if hasattr(each.callback, "cls")}
    assert len(views) > 20 and not [view for view in views if parsers.JSONParser in view.parser_classes]


def test_a_small_file_that_stands_for_too_much_is_refused_in_the_preview(api, analyst, run_jobs):
    client, content = api(analyst), oversized.diagonal(10_000)
    sent = client.post("/api/v1/uploads/", {"files": SimpleUploadedFile("prices.csv", content)}, format="multipart")
    run_jobs()
    preview = client.get(f"/api/v1/uploads/{sent.json()['id']}/").json()
    assert preview["status"] == "refused" and "The limit is 50,000,000 cells" in preview["files"][0]["error"]
