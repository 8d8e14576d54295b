"""Looks at the pages that the walk was given: at their markup, and in Chromium with axe-core."""

import mimetypes
import threading
from contextlib import contextmanager
from functools import cache
from html.parser import HTMLParser
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import urljoin, urlsplit

from axe_playwright_python.base import AXE_FILE_PATH
from django.contrib.staticfiles import finders
from django.urls import resolve
from playwright.sync_api import TimeoutError as BrowserTimeout
from playwright.sync_api import sync_playwright

from tests.browser.conftest import FLAGS, find_or_install_chromium

SETTLED = """() => document.fonts.status === "loaded" && !document.querySelector(
    '.plot:not(.js-plotly-plot), [hx-trigger="load"], #swagger-ui:not(:has(.opblock))')"""
# Only the rules that can give a serious or critical finding are run, of those that axe runs by default.
AXE = """async () => {
    const grave = rule => ["serious", "critical"].includes(rule.impact);
    const usual = rule => rule.enabled && !rule.tags.some(tag => ["experimental", "deprecated"].includes(tag));
    const runOnly = axe._audit.rules.filter(usual).filter(grave).map(rule => rule.id);
    if (!runOnly.includes("color-contrast")) throw new Error("axe lists its rules in another way now.");
    const { violations } = await axe.run({ runOnly, resultTypes: ["violations"], preload: false });
    return violations.map(({ id, nodes }) => `${id} (${nodes.length}): ${nodes[0].html} ${nodes[0].failureSummary}`);
}"""

# The innermost things that reach past the screen's edge, other than inside something that scrolls by itself.
TOO_WIDE = """() => {
    const edge = document.documentElement.clientWidth;
    if (document.documentElement.scrollWidth <= edge) return "";
    const scrolls = each => each && each !== document.body
        && (getComputedStyle(each).overflowX !== "visible" || scrolls(each.parentElement));
    const wide = [...document.body.querySelectorAll("*")]
        .filter(each => each.getBoundingClientRect().right > edge + 1 && !scrolls(each.parentElement));
    const boxes = [...document.querySelectorAll("main *")].filter(each => each.scrollWidth > each.clientWidth + 1);
    wide.push(...boxes.filter(each => !scrolls(each)).slice(-1));
    return wide.slice(0, 2).map(each => each.cloneNode().outerHTML).join(" ") || "text";
}"""
DESKTOP, PHONE = {"width": 1280, "height": 800}, {"width": 360, "height": 740}


@cache
def _elements(content):
    found, parser = [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: found.append((tag, dict(attributes)))
    parser.handle_endtag = lambda tag: found.append((f"/{tag}", {}))
    parser.feed(content.decode())
    return found


def offers(page):
    """The method and path of each link, and of each button that sends a form."""
    form = {}
    for tag, attributes in _elements(page.content):
        if tag == "form":
            form = attributes
        elif tag == "/form":
            form = {}
        elif attributes.get("formmethod") == "dialog":
            continue
        elif tag == "a" and "href" in attributes:
            yield "GET", urlsplit(urljoin(page.address, attributes["href"])).path
        elif tag == "button" and form and attributes.get("type") != "button":
            address = attributes.get("formaction") or form.get("action", "")
            yield form.get("method", "GET").upper(), urlsplit(urljoin(page.address, address)).path


def prose(page):
    """What a person reads, less what is marked as code and so is meant to be typed or compared."""
    found, inside, parser = [], [], HTMLParser()

    def start(tag, attributes):
        if inside or tag in ("script", "code", "pre", "textarea") or "hash" in (dict(attributes).get("class") or ""):
            inside.extend([tag] if not inside or tag == inside[0] else [])

    parser.handle_starttag = start
    parser.handle_endtag = lambda tag: inside and tag == inside[0] and inside.pop()
    parser.handle_data = lambda text: inside or found.append(text)
    parser.feed(page.content.decode())
    return " ".join(" ".join(found).split())


def worth_checking(answers):
    """Each route's fullest page, then each other role's or object's page that has markup which those before lack."""

    def markup(page):
        return {
            (tag, attributes.get("class"), attributes.get("name"), *sorted(attributes))
            for tag, attributes in _elements(page.content)
        }

    pages = [each for each in answers if each.is_page]
    fullest = {each.route: each for each in sorted(pages, key=lambda page: len(markup(page)))}
    refusals = [each for each in answers if each.status in (403, 404) and not each.address.startswith("/api/")]
    chosen = list(fullest.values())
    seen = set().union(*map(markup, chosen))
    for page in pages + refusals:
        if not markup(page) <= seen:
            chosen.append(page)
            seen |= markup(page)
    return chosen


class Recorded(BaseHTTPRequestHandler):
    """Serves the page in hand, static files, and the walk's answers to what the page then asks for."""

    def do_GET(self):
        path = urlsplit(self.path).path
        if path.startswith("/static/"):
            if not (file := AXE_FILE_PATH if path == "/static/axe.js" else finders.find(path.removeprefix("/static/"))):
                return self.send_error(404)
            headers = {"Content-Type": mimetypes.guess_type(path)[0], "Cache-Control": "max-age=600"}
            return self._send(headers, Path(file).read_bytes())
        page = self.server.page
        answer = page if self.path == page.address else self.server.answers[page.role, resolve(path).url_name]
        # The recorded progress bar is of a job that has ended, and would reload the page.
        return self._send({name: each for name, each in answer.headers.items() if name != "HX-Refresh"}, answer.content)

    def do_POST(self):
        """A page may ask for a preview as it loads. No worker is here to make one."""
        self.rfile.read(int(self.headers["Content-Length"]))
        self.send_response(204)
        self.end_headers()

    def _send(self, headers, content):
        self.send_response(200)
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(content)

    def log_message(self, *_):
        pass


@contextmanager
def _serving(answers):
    with ThreadingHTTPServer(("127.0.0.1", 0), Recorded) as server:
        server.answers = {(each.role, each.route): each for each in answers}
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


def findings(pages, answers):
    """Grave findings, script errors, failed requests, breaches of the content security policy, and overflow."""
    found = []
    with _serving(answers) as server, sync_playwright() as playwright:

        def note(problem):
            found.append(f"{server.page.role} at {server.page.address}: {problem}")

        chromium = playwright.chromium.launch(executable_path=find_or_install_chromium(playwright), args=FLAGS)
        tab = chromium.new_page(viewport=DESKTOP)
        tab.set_default_timeout(120_000)
        tab.on("pageerror", note)
        tab.on("console", lambda message: message.type == "error" and note(message.text))
        for server.page in pages:
            tab.goto(f"http://127.0.0.1:{server.server_port}{server.page.address}")
            tab.add_script_tag(url="/static/axe.js")
            tab.wait_for_function(SETTLED)
            for problem in tab.evaluate(AXE):
                note(problem)
            tab.set_viewport_size(PHONE)
            try:
                # Charts are drawn again a moment after the window changes.
                tab.wait_for_function(f"() => !({TOO_WIDE})()", timeout=20_000)
            except BrowserTimeout:
                note(f"scrolls sideways on a phone: {tab.evaluate(TOO_WIDE)}")
            tab.set_viewport_size(DESKTOP)
        chromium.close()
    return found
