"""A definition as a file that `python -m methodologies` runs."""

from django.http import HttpResponse

from indexapp.core.downloads import download
from indexapp.indices.shelf import shelf
from methodologies import Definition, in_order
from methodologies.definitions.dependencies import ever_rests_on
from methodologies.definitions.exchange import to_yaml
from methodologies.phrases import listing


def yaml_download(definition: Definition, stem: str) -> HttpResponse:
    upstream = in_order(ever_rests_on(definition), with_upstream=True)
    remark = ""
    if changed := [index_id for index_id in upstream if index_id in shelf().changed]:
        remark = f"# The command line runs the catalogue's {listing(changed)}, without the committee's versions.\n"
    response = download(f"{stem}.yaml", (remark + to_yaml(definition)).encode())
    response["Content-Type"] = "application/yaml; charset=utf-8"
    return response
