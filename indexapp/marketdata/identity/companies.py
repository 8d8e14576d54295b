"""A line joins another company, or leaves its own."""

from indexapp.marketdata.identity.moves import Move, datasets_keyed_by, has_figures
from indexapp.marketdata.identity.plans import Line, Plan, named
from methodologies import DataError
from methodologies.host import INDUSTRY_GROUP_DIGITS, listing


def join_company(plan: Plan, security_id: str, other_id: str) -> None:
    line, other = plan.line(security_id), plan.line(other_id)
    old, new = line["company_id"], other["company_id"]
    if old == new:
        raise DataError(f"{named(line)} and {named(other)} are lines of one company already.")
    plan.security_ids |= plan.lines_of(old) | plan.lines_of(new)
    _fit_in(plan, line, other)
    plan.move(Move("line", old, new, security_id))
    plan.notes.insert(0, f"{named(line)} becomes a line of the company of {named(other)}, on all its dates.")
    leave_company(plan, line, other)


def _fit_in(plan: Plan, line: Line, other: Line) -> None:
    """A company has one industry group and one designated listing."""
    values: Line = {}
    if other["gics"] and line["gics"][:INDUSTRY_GROUP_DIGITS] != other["gics"][:INDUSTRY_GROUP_DIGITS]:
        if line["gics"].startswith(other["gics"]):
            for each in plan.lines_of(other["company_id"]):
                rows = plan.history(each)
                plan.set_history(each, [_refined(row, line["gics"]) for row in rows])
        else:
            values["gics"] = other["gics"]
            plan.notes.append(f"It takes that company's GICS code, {other['gics']}, for {line['gics'] or 'none'}.")
    if line["designated"] and any(plan.line(each)["designated"] for each in plan.lines_of(other["company_id"])):
        values["designated"] = False
        plan.notes.append("That company has a designated listing, so this line is no longer marked as one.")
    rows = plan.history(line["security_id"])
    plan.set_history(
        line["security_id"], [row | values if row["company_id"] == line["company_id"] else row for row in rows]
    )


def _refined(line: Line, code: str) -> Line:
    return line | {"gics": code} if code.startswith(line["gics"]) else line


def leave_company(plan: Plan, line: Line, other: Line) -> None:
    """After `line` has gone to the company of `other`: a company that is left with no line follows it."""
    old, new = line["company_id"], other["company_id"]
    if rest := sorted(plan.lines_of(old)):
        names = listing((named(plan.line(each)) for each in rest), most=4)
        plan.notes.append(f"Its former company keeps {names}, and its own company data.")
        return
    plan.moves.append(Move("company", old, new))
    plan.ended.add(old)
    filled, dropped = _copy_missing(plan, old, new)
    if filled:
        plan.notes.append(f"Its own company data fills what that company lacks: {listing(filled)}.")
    if dropped:
        plan.notes.append(f"Both have these, and those of {named(other)} count: {listing(dropped)}.")


def _copy_missing(plan: Plan, old: str, new: str) -> tuple[list[str], list[str]]:
    """Whole series are copied, never single dates. It gives the titles of the datasets copied from, and passed over."""
    copied, passed = dict[str, None](), dict[str, None]()
    for dataset in datasets_keyed_by("company_id"):
        name, rows = dataset.name, plan.edits[dataset.name]
        series = [column for column in dataset.subject if column != "company_id"]
        own = rows[rows["company_id"] == old]
        for _, same in own.groupby(series) if series else [((), own)]:
            if not has_figures(dataset, same).any():
                continue
            rows = plan.edits[name]
            theirs = (rows["company_id"] == new) & (rows[series] == same[series].iloc[0]).all(axis=1)
            if has_figures(dataset, rows[theirs]).any():
                passed[dataset.title] = None
                continue
            plan.edits[name] = rows[~theirs]
            plan.edits.add(name, same.assign(company_id=new).to_dict("records"))
            copied[dataset.title] = None
    return list(copied), list(passed)


def split_company(plan: Plan, security_id: str, *, copy: bool = False) -> None:
    line = plan.line(security_id)
    old = line["company_id"]
    if len(lines := plan.lines_of(old)) < 2:
        raise DataError(f"{named(line)} is the only line of its company.")
    plan.security_ids |= lines
    new = plan.free_id(security_id)
    plan.move(Move("line", old, new, security_id, is_new=True))
    rest = listing((named(plan.line(each)) for each in sorted(lines - {security_id})), most=4)
    plan.notes.append(f"{named(line)} becomes a company of its own, with the id {new}, apart from {rest}.")
    if copied := _copy_missing(plan, old, new)[0] if copy else []:
        plan.notes.append(f"It starts with a copy of the company's data: {listing(copied)}.")
    else:
        plan.notes.append(
            "It has no company data, such as ESG scores, until you import some. If earlier files had rows for its "
            "ticker or ISIN, choose Read again on their imports."
        )
