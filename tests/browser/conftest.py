"""A real Chromium. Outside CI, tests that need one are skipped when none can be had."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from django.db import connections
from playwright.sync_api import expect, sync_playwright

from tests.browser.people import sign_in
from tests.conftest import PASSWORD

NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
# Keep the browser from calling its maker.
FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


def find_chromium(playwright):
    if chosen := os.environ.get("CHROMIUM"):
        return shutil.which(chosen) or pytest.fail(f"CHROMIUM is set to {chosen}, which is not a program.")
    candidates = [*map(shutil.which, NAMES), playwright.chromium.executable_path]
    return next((path for path in candidates if path and Path(path).exists()), None)


def installers():
    if os.geteuid() == 0 and shutil.which("apt-get"):
        yield ["sh", "-c", "apt-get update -q; DEBIAN_FRONTEND=noninteractive apt-get install -qy chromium"]
    yield [sys.executable, "-m", "playwright", "install", "chromium"]


def find_or_install_chromium(playwright):
    if path := find_chromium(playwright):
        return path
    reason = "No Chromium was found or could be installed. Put one on PATH, or name it in CHROMIUM."
    for command in installers():
        try:
            reason += "\n" + subprocess.run(command, capture_output=True, text=True, timeout=600).stderr[-500:]
        except subprocess.TimeoutExpired as error:
            reason += f"\n{error}"
        if path := find_chromium(playwright):
            return path
    return (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


# Playwright runs an event loop, under which Django refuses database calls, so it must end with the module.
@pytest.fixture(scope="module")
def browser():
    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=find_or_install_chromium(playwright), args=FLAGS)
        yield chromium
        chromium.close()


@pytest.fixture
def visit(live_server, transactional_db, monkeypatch):
    """`visit(name, address)` is a page of that person's. The browser ends before the database is emptied."""
    # Playwright's event loop is idle while a test works on the database, for which it gets a connection of its own.
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "true")
    expect.set_options(timeout=60_000)
    pages = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_or_install_chromium(playwright), args=FLAGS)

        def opened(name, address):
            pages.append(page := sign_in(browser, live_server, name, PASSWORD))
            page.wait_for_load_state()
            page.goto(address)
            return page

        yield opened
        browser.close()
        connections.close_all()
    assert [fault for page in pages for fault in page.faults] == []
