"""What to send to each route that writes. Each body works for the right role, so a refusal is about the person."""

import io
from dataclasses import asdict

from indexapp.closes.gate import Limits
from indexapp.whatifs import drafts
from indexapp.whatifs.parameters import ParameterForm
from tests.conftest import PASSWORD
from tests.engine.volatility import chains
from tests.routes.world import INDEX, OTHER_INDEX

WHY = {"reason": "It was agreed", "comment": "It was agreed"}


class File(io.BytesIO):
    name = "carbon.csv"

    def read(self, *_):
        """Whole each time, as every role sends it."""
        return b"date,company_id,carbon_to_revenue\n2025-01-02,C,3\n"


def bodies(world):
    """By route. One that is not named is sent a reason and nothing else."""
    return _people(world) | _data(world) | _decisions(world) | _what_ifs(world)


def _people(world):
    new_password = dict.fromkeys(("new_password1", "new_password2"), "another password for tests")
    return {
        "login": {"username": "signer", "password": PASSWORD},
        "password-change": {"old_password": PASSWORD, **new_password},
        "tokens": {"label": "Loader", "days": 7},
        "person-add": {"username": "reader", "roles": ["auditor"]},
        "person-edit": {"roles": ["auditor"], "is_active": "on"},
        "organisation-add": {"name": "A Third Fund", "indices": [INDEX]},
        "organisation": {"name": "A Renamed Fund", "indices": [INDEX]},
    }


def _data(world):
    held = world["held"]
    return {
        "upload": {"files": File()},
        "api-upload-list": {"files": File()},
        "mapping-forget": {"signature": min(world["import"].mappings)},
        "api-mapping-forget": {"signature": min(world["import"].mappings)},
        "delivery-decide": {"job": world["upload"].job_id, "discard": ""},
        "identity": {"kind": "join_company", "other_id": "B", **WHY},
        "classify": {"water_exposure": "1", **WHY},
        "backtests": {"last": "2025-05-05"},
        "api-backtest-list": {"index": INDEX, "last": "2025-05-05"},
        "api-vix-quotes": {"rates": [{"date": "2025-01-02", "expiry": str(chains.NEAR), "rate_pct": 11}]},
        "vix-decide": {"decision": "decline", **WHY},
        "correction": {"decision": "decline", **WHY},
        "correction-case": {"decision": "decline", "parts": f"closes.correction:{world['correction'].pk}", **WHY},
        "close-limits": {name: value for name, value in asdict(Limits(note_bp=40)).items() if value} | WHY,
        "closure-new": {"exchange": "XLON", "state": "closed", "days": "2025-05-14"} | WHY,
        "closure-decide": {"decision": "approve"},
        "close-currencies": {"currency": "EUR", **WHY},
        "close-currencies-decide": {"decision": "reject", **WHY},
        "close-limits-decide": {"decision": "approve"},
        "close-release": {"index_id": INDEX, "day": "2025-05-07", "failed_check": held.stop_reason, **WHY},
    }


def _decisions(world):
    special = {"reference_date": "2025-05-06", "effective_date": "2025-05-13", **WHY}
    exception = {"kind": "keep_in", "subject": "E", **WHY}
    ruling = {"indices": [INDEX], "outcome": "keep", "day": "2025-05-07", "date": "2025-05-07", **WHY}
    pair = {"before": world["run"].pk, "after": world["draft"].run_id}
    signed = {
        f"{prefix}rebalance-{step}": {"result_hash": world[state].run.result_hash}
        for prefix in ("", "api-")
        for step, state in (("submit", "draft"), ("approve", "submitted"), ("publish", "approved"))
    }
    return {
        **signed,
        "batch": {"step": "run", "items": f"{INDEX}:2025-07-31::"},
        "rebalance-new": {"form": "special", **special},
        "api-rebalance-list": {"index": INDEX, **special},
        "required-removal": {"index_id": OTHER_INDEX, "effective_date": "2025-06-27"},
        "rebalance-exceptions": exception,
        "api-exception-list": exception,
        "exception": {"step": "save"},
        **_both("rebalance-comment", "api-comment-list", {"text": "Noted."}),
        **_both("case-new", "api-case-list", {"company": "B", "category": "fraud", "evidence": "A report"}),
        **_both("case-propose", "api-case-propose", ruling),
        "case-decide": {"decision": "approve", "rulings": f"{world['ruling'].pk}:"},
        **_both("api-case-approve", "api-case-reject", {"rulings": [{"id": world["ruling"].pk}], **WHY}),
        "api-case-withdraw": {"ruling_ids": [world["ruling"].pk], **WHY},
        "api-case-price": {"ruling_ids": [world["removal"].ruling.pk], "price": 9, **WHY},
        "removal-price": {"rulings": world["removal"].ruling.pk, "price": 9, **WHY},
        **_both("compare", "api-comparison-list", pair),
        "announcement-write": {"title": "A holiday", "text": "No files on Friday.", "indices": [INDEX]},
    }


def _what_ifs(world):
    draft, summary = world["whatif"].definition, "A narrower selection."
    rule, entry = drafts.item_of(draft, world["rule"]), draft.versions[-1].schedule[0]
    review = {"methodology": world["methodology"], "day": "2025-06-02", "date": "2025-06-02", "conclusion": "No change"}
    signature = {"definition_hash": world["proposal"].proposal_hash}
    return {
        "whatif-new-index": {"name": "Another Select", "start": "blank", "index": INDEX},
        "whatif-build": {"form": "weights", "weights-by": "fmc", "weights-cap_pct": 30},
        "whatif-preview": {"step": "weights", "form": "weights", "weights-by": "fmc", "weights-cap_pct": 30},
        **_both("whatif-new", "api-whatif-list", {"base": INDEX}),
        "api-whatif-detail": {"changes": [{"remove": "msa-bar"}]},
        "whatif-arrange": {"remove": "msa-bar"},
        "whatif-settings": _typed(draft, {"calendar": "XLON"}, drafts.SETTINGS),
        "whatif-item": _typed(rule, {"title": "Another title"}),
        "whatif-add-event": _typed(entry, {"id": "june", "months": [6]}),
        "whatif-add-rule": {"save": "", "p.id": "again", "p.title": "By FMC", "p.section": "Ours", "p.by": "fmc"},
        "whatif-propose": {"as": "index", "index-index_id": "slim", "index-name": "Slim", "index-summary": summary},
        "api-whatif-propose-index": {"index": "slim", "name": "Slim", "summary": summary},
        "api-whatif-propose-version": {"effective": "2099-01-02", "summary": summary},
        **_both("whatif-approve", "api-whatif-approve", signature),
        **_both("reviews", "api-reviews", review),
    }


def _typed(model, changes, only=()):
    """A generated form as a browser would send it back."""
    form = ParameterForm(type(model), model.model_dump(mode="json") | changes, None, only)
    return {"save": ""} | {
        node.name: " ".join(str(row.key) for row in node.children) if node.repeats else node.text
        for node in form.root.walk()
    }


def _both(page, api, body):
    return {page: body, api: body}
