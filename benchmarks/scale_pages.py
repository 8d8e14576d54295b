"""Every kind of page that links lead to, timed on the largest indices."""

import html
import re
import time
from collections.abc import Iterator
from urllib.error import HTTPError
from urllib.request import Request

from django.conf import settings
from django.test import Client
from django.urls import resolve

from indexapp.accounts.models import User
from indexapp.rebalances.models import Rebalance
from tests.instance.running import open_url

# The most constituents, and the most verdicts.
LARGEST = ("global-esg", "global-clean-energy")
REQUESTS = 20
_LINK = re.compile(r'href="(/[^"?#.]*/)(\?[^"#]*)?[#"]')


class Visitor:
    def __init__(self, port: int, username: str) -> None:
        client, name = Client(), settings.SESSION_COOKIE_NAME
        client.force_login(User.objects.get(username=username))
        self._address, self._headers = f"http://127.0.0.1:{port}", {"Cookie": f"{name}={client.cookies[name].value}"}

    def page(self, path: str) -> str:
        """Empty for a download."""
        try:
            response = open_url(Request(self._address + path, headers=self._headers), timeout=120)
        except HTTPError as error:
            raise RuntimeError(f"{path} answered {error.code}.") from None
        with response:
            assert "/login/" not in response.url, path
            content: bytes = response.read()
            return content.decode() if response.headers.get_content_type() == "text/html" else ""

    def milliseconds(self, path: str) -> float:
        """At the 95th percentile."""
        times = []
        for _ in range(REQUESTS):
            start = time.perf_counter()
            self.page(path)
            times.append((time.perf_counter() - start) * 1000)
        return sorted(times)[REQUESTS * 95 // 100 - 1]

    def crawl(self, *starts: str) -> Iterator[str]:
        """The nearest page of each route."""
        paths, routes = list(starts), {resolve(path.split("?")[0]).url_name for path in starts}
        for path in paths:
            if text := self.page(path):
                yield path
            for link, query in _LINK.findall(text):
                if (route := resolve(link).url_name) not in routes:
                    routes.add(route)
                    paths.append(link + html.unescape(query))


def page_times(port: int) -> dict[str, float]:
    analyst, client, admin = (Visitor(port, name) for name in ("analyst", "client", "admin"))
    paths = {path: visitor for visitor in (admin, client) for path in visitor.crawl("/")}
    for index_id in LARGEST:
        rebalance = Rebalance.objects.filter(index_id=index_id).earliest("pk")
        starts = (f"/indices/{index_id}/", rebalance.get_absolute_url(), "/search/?q=steel")
        paths |= dict.fromkeys(analyst.crawl(*starts), analyst)
    return {path: visitor.milliseconds(path) for path, visitor in paths.items()}
