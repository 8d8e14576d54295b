"""Builds the wheel, installs it into FOLDER/venv from the file and then from git, and runs the main job on each.

The example extension is installed beside the wheel, and its index goes the same way.
"""

import subprocess
import sys
import zipfile
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

from indexapp.instance.home import SOURCE_ROOT
from tests.browser.conftest import FLAGS, find_or_install_chromium
from tests.browser.people import sign_in
from tests.committee import sample
from tests.extensions import water
from tests.instance.release.main_job import run_main_job
from tests.instance.running import running_instance

CARRIED = {"methodologies": "", "indexapp": "", "templates": "indexapp/", "static": "indexapp/"}
NOTE_VIOLATIONS = """
window.violations = [];
document.addEventListener("securitypolicyviolation", (event) => violations.push(event.violatedDirective));
"""


def run(*command):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, cwd=SOURCE_ROOT).stdout


def build(folder):
    run(sys.executable, "-m", "build", "--wheel", "--outdir", folder)
    [wheel] = folder.glob("*.whl")
    names = {name for name in zipfile.ZipFile(wheel).namelist() if ".dist-info/" not in name}
    tracked = {CARRIED[name.split("/")[0]] + name for name in run("git", "ls-files", *CARRIED).splitlines()}
    assert not tracked - names, f"The wheel lacks {sorted(tracked - names)}"
    assert {name.split("/")[0] for name in names} == {"indexapp", "methodologies"}
    print(f"{wheel.name}: {len(names)} files, {wheel.stat().st_size:,} bytes")
    return wheel


def look_at_pages(instance, number):
    """Plotly, htmx and the API browser work from the installed files, and the content security policy is in force."""
    with sync_playwright() as playwright:
        expect.set_options(timeout=60_000)
        browser = playwright.chromium.launch(executable_path=find_or_install_chromium(playwright), args=FLAGS)
        page = sign_in(browser, instance, "analyst")
        page.add_init_script(NOTE_VIOLATIONS)

        page.goto(f"/rebalances/{number}/")
        page.locator(".plot .barlayer .point").first.hover(force=True)
        expect(page.locator(".plot .hoverlayer").first).to_contain_text("Pro-forma")
        expect(page.locator(".plot .main-svg").first).to_have_css("position", "absolute")
        assert not (found := page.evaluate("violations") + page.faults), found

        page.goto(f"/rebalances/{number}/exclusions/")
        page.get_by_role("searchbox").press_sequentially("coal")
        expect(page.get_by_text("1 of 2 exclusions")).to_be_visible()
        assert not (found := page.evaluate("violations") + page.faults), found

        page.goto("/api/v1/docs/")
        page.locator('.opblock-get [data-path="/api/v1/rebalances/"]').click()
        page.get_by_role("button", name="Try it out").click()
        page.get_by_role("button", name="Execute").click()
        expect(page.locator(".live-responses-table")).to_contain_text("sp500-esg")
        assert not (found := page.evaluate("violations") + page.faults), found

        page.evaluate("document.head.append(Object.assign(document.createElement('script'), {text: 'window.ran = 1'}))")
        assert page.evaluate("window.ran") is None


def run_example(instance):
    """Its index, kind of rule and dataset reach a client's file, and the run replays."""
    instance.manage("adduser", "fund", "--role", "client", "--index", water.INDEX)
    run_main_job(instance.url, instance.manage, index=water.INDEX, weights=water.WEIGHTS, client="fund")
    replayed = instance.manage("replay", "--all")
    assert "(Example ESG Water Index, reconstitution of 2025-04-30): confirmed" in replayed, replayed
    print("Installed beside the wheel, the example extension reached a client's file and replayed.")


def main(folder):
    pip = (sys.executable, "-m", "pip", "--python", folder / "venv/bin/python", "--quiet")
    wheel, market = build(folder), sample().folder(folder / "market")
    (market / "water_use.csv").write_text(water.WATER)
    run(sys.executable, "-m", "venv", "--without-pip", folder / "venv")
    for name, source in (("wheel", wheel), ("git", f"git+{SOURCE_ROOT.as_uri()}")):
        if name == "git":
            run(*pip, "uninstall", "--yes", "indexdesk", "indexdesk-water")
            (market / "water_use.csv").unlink()
        beside = [water.EXAMPLE] if name == "wheel" else []
        run(*pip, "install", "--no-compile", "--constraint", "requirements.txt", source, *beside)
        with running_instance(folder / name, "--data", market, program=[folder / "venv/bin/indexdesk"]) as instance:
            number = run_main_job(instance.url, instance.manage)
            if name == "wheel":
                look_at_pages(instance, number)
                run_example(instance)
        print(f"Installed from {name}, `indexdesk up` ran the main job.")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
