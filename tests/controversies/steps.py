"""What the tests of cases share. The index holds A 40%, G 23%, B 22%, C 9% and D 6%, and everything closes at 10."""

import html
import re

from indexapp.controversies.proposal import proposal_of
from indexapp.rebalances.services import exceptions


def terms(ruling):
    """By label, the texts that its approver is shown."""
    found = {}
    for term in proposal_of(ruling).terms:
        found.setdefault(term.label, []).append(term)
    return found


def keep_out(desk, ruling, security):
    tried = exceptions.preview(desk.analyst, ruling.rebalance, "keep_out", security, "Also doubtful")
    exceptions.save(desk.analyst, desk.settled(tried))
    return desk.settled(ruling)


def text_of(response):
    return html.unescape(response.text)


def dialog_fields(response, name):
    """What a dialog sends as it opens: its hidden inputs, and its boxes as if every one were ticked."""
    (dialog,) = re.findall(rf'<dialog id="{name}".*?</dialog>', response.text, re.DOTALL)
    fields = {}
    for field, value in re.findall(r'<input [^>]*name="(\w+)" value="([^"]*)"', dialog):
        fields.setdefault(field, []).append(html.unescape(value))
    return fields


def decide(session, ruling, fields, **more):
    return text_of(session.post(f"{ruling.case.get_absolute_url()}decide/", fields | more, follow=True))
