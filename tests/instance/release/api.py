"""Schemathesis on a loopback copy of the stored instance. Every answer fits our OpenAPI schema, and none is a 500."""

import json
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from tests.instance.running import manage, running_instance
from tests.instance.stored import newest

# Records that exist, so that requests get past the 404 to the code behind it.
REAL = {"path.id": 1, "path.index_id": "sp500-esg"}
COMMITTEE = ("--role", "analyst", "--role", "approver", "--role", "auditor")
# Who asks, the parameters that are fixed, and the phases.
ROUNDS = (("committee", REAL, "coverage,fuzzing"), ("committee", {}, "fuzzing"), ("client", REAL, "fuzzing"))
# One worker: with threads, Hypothesis can crash the parser of Python 3.11.
BOUNDS = ("--seed=1", "--max-examples=10", "--no-shrink", "--workers=1", "--request-timeout=60")
CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
OPTIONS = (f"--checks={CHECKS}", "--continue-on-failure", "--suppress-health-check=all", "--warnings=off")


def fuzz(instance, folder, token, parameters, phases):
    lines = [f"{json.dumps(name)} = {json.dumps(value)}" for name, value in parameters.items()]
    (folder / "schemathesis.toml").write_text("\n".join(["[parameters]", *lines]))
    command = [Path(sys.executable).with_name("schemathesis"), "run", f"{instance.url}/api/v1/schema/", *BOUNDS]
    command += [*OPTIONS, f"--phases={phases}", "--generation-database=none", f"--header=Authorization: Bearer {token}"]
    result = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=900)
    if result.returncode:
        print(result.stdout, result.stderr)
    return result.returncode


def main(folder):
    restored = manage(folder / "home", "restore", newest())
    assert restored.returncode == 0, restored.stderr
    with running_instance(folder / "home", "--empty") as instance:
        instance.manage("adduser", "committee", *COMMITTEE)
        tokens = {name: instance.manage("token", name).splitlines()[-1] for name in ("committee", "client")}
        statuses = [fuzz(instance, folder, tokens[name], *how) for name, *how in ROUNDS]
    texts = [line for log in folder.glob("home/logs/web.log*") for line in log.read_text().splitlines()]
    lines = [json.loads(text) for text in texts if text.startswith("{")]
    for trace in {line["traceback"][-1200:] for line in lines if "traceback" in line}:
        print(trace, end="\n\n")
    answers = Counter(line["status"] for line in lines if line["logger"] == "indexapp.requests")
    print(f"{answers.total():,} requests; answers by status: {dict(sorted(answers.items()))}")
    assert set(statuses) == {0} and max(answers) < 500
    assert answers[200] > 100 and answers[400] > 100, "The requests did not reach the routes."


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
