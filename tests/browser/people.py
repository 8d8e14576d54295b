"""People at their browsers, on a running instance."""


def sign_in(browser, instance, name, password=None):
    """A page of their own. A script error, or a request to any other site, is kept in `page.faults`."""
    page = browser.new_context(base_url=instance.url, viewport={"width": 1400, "height": 900}).new_page()
    page.set_default_timeout(60_000)
    page.faults = []
    page.on("pageerror", lambda error: page.faults.append(str(error)))
    page.on("request", lambda sent: sent.url.startswith((instance.url, "blob:")) or page.faults.append(sent.url))
    page.goto("/")
    page.get_by_label("Username").fill(name)
    page.get_by_label("Password").fill(password or instance.passwords[name])
    page.get_by_role("button", name="Sign in").click()
    return page


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def confirm(page, name, **fields):
    """Press a button that opens a dialog, fill it in and confirm."""
    press(page, name)
    dialog = page.get_by_role("dialog")
    for label, text in fields.items():
        dialog.get_by_label(label).fill(text)
    dialog.get_by_role("button", name=name, exact=True).click()


def downloaded(page, link):
    with page.expect_download() as started:
        page.get_by_role("link", name=link, exact=True).first.click()
    return started.value.path().read_bytes()
