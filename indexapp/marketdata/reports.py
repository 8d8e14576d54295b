"""The files that the pages and the API hand out: problems, originals and templates."""

from django.http import Http404, HttpResponse, StreamingHttpResponse
from django.utils.http import content_disposition_header

from indexapp.core.downloads import download
from indexapp.marketdata.models import Delivery, Import, Upload
from indexapp.marketdata.uploads import chunks_of
from methodologies.host import csv_text, datasets_of


def problems(delivery: Delivery) -> HttpResponse:
    """Bad rows, open questions and unmatched rows, a line each."""
    rows = []
    for file in delivery.files:
        name = file["name"]
        rows += [
            [name, *(each[key] for key in ("row", "column", "value", "expected", "cause"))] for each in file["problems"]
        ]
        if file["error"] and not file["problems"]:
            rows.append([name, "", "", "", "", file["error"]])
        rows += [
            [name, each["row"], "", each["identifier"], "a known security", f"unmatched: {each['cause']}"]
            for each in file["unmatched"]
        ]
    text = csv_text(["file", "row", "column", "value", "expected", "problem"], rows)
    return download(f"upload-{delivery.pk}-problems.csv", text.encode("utf-8-sig"))


def original(record: Import, upload_id: int) -> StreamingHttpResponse:
    """Never under its own content type: a browser must save it, not show it."""
    if upload_id not in record.job.arguments["uploads"]:
        raise Http404
    upload = Upload.objects.get(pk=upload_id)
    response = StreamingHttpResponse(chunks_of(upload), content_type="application/octet-stream")
    response["Content-Disposition"] = content_disposition_header(True, upload.name) or "attachment"
    return response


def template(name: str) -> HttpResponse:
    if name not in (datasets := datasets_of()):
        raise Http404
    return download(f"{name}.csv", csv_text(datasets[name].names, []).encode("utf-8-sig"))
