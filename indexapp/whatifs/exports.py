"""A definition as a file that `python -m methodologies` runs."""

from django.http import HttpResponse

from indexapp.core.downloads import download
from methodologies import Definition
from methodologies.host import to_yaml


def yaml_download(definition: Definition, stem: str) -> HttpResponse:
    response = download(f"{stem}.yaml", to_yaml(definition).encode())
    response["Content-Type"] = "application/yaml; charset=utf-8"
    return response
