import hashlib

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.utils.deprecation import MiddlewareMixin
from django.utils.http import parse_header_parameters

from indexapp.accounts.catalogue import entitleable_ids
from indexapp.accounts.models import Token, User
from indexapp.distribution.models import Download


class DownloadLogMiddleware(MiddlewareMixin):
    """Records every attachment as it leaves, so no route can forget to. One that cannot be recorded is not sent."""

    def process_response(self, request: HttpRequest, response: HttpResponseBase) -> HttpResponseBase:
        disposition = response.get("Content-Disposition", "")
        if response.status_code != 200 or request.method == "HEAD" or not disposition.startswith("attachment"):
            return response
        if isinstance(request.user, User):
            name = parse_header_parameters(disposition)[1].get("filename", "")
            # An index's files and exports are all named INDEX_... or INDEX.yaml, and an id has no underscore.
            index_id, token = name.removesuffix(".yaml").partition("_")[0], getattr(request, "auth", None)
            Download.objects.create(
                person=request.user,
                organisation=request.user.organisation.name if request.user.organisation else "",
                index_id=index_id if index_id in entitleable_ids() else "",
                name=name,
                sha256=hashlib.sha256(response.content).hexdigest() if isinstance(response, HttpResponse) else "",
                path=request.get_full_path(),
                through=token.prefix if isinstance(token, Token) else "browser",
                address=request.META.get("REMOTE_ADDR", ""),
            )
        return response
