"""A result's hash is the same on every processor, and from one change of the code to the next."""

import ast
import json
import os
import pickle
import platform
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import methodologies
from methodologies import catalogue_ids
from methodologies.numerics.linear import solve_normal
from tests.engine.demo.world import demo_frames

ENGINE = Path(methodologies.__file__).parent
# Each makes OpenBLAS, NumPy and the C library take the paths of an older processor.
PROCESSORS = {
    "this one": {},
    "Haswell": {"OPENBLAS_CORETYPE": "Haswell", "NPY_DISABLE_CPU_FEATURES": "X86_V4 AVX512_ICL AVX512_SPR"},
    "Sandy Bridge": {
        "OPENBLAS_CORETYPE": "Sandybridge",
        "NPY_DISABLE_CPU_FEATURES": "X86_V3 X86_V4 AVX512_ICL AVX512_SPR",
        "GLIBC_TUNABLES": "glibc.cpu.hwcaps=-AVX2,-FMA",
    },
}


@pytest.mark.skipif(platform.machine() != "x86_64", reason="The processors to imitate are x86-64.")
def test_the_whole_catalogue_has_the_same_hashes_on_older_processors(tmp_path):
    frames = demo_frames() | {"prices": demo_frames()["prices"].query("date >= '2024-01-01'")}
    (tmp_path / "market").write_bytes(pickle.dumps({k: v for k, v in frames.items() if k != "option_quotes"}))
    command, found = [sys.executable, "-m", "tests.engine.hashes", tmp_path / "market"], {}
    for name, settings in PROCESSORS.items():
        done = subprocess.run(command, env=os.environ | settings, cwd=ENGINE.parent, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        found[name] = json.loads(done.stdout)
    own = found["this one"]
    assert set(own) == set(catalogue_ids()) and own["global-infrastructure"][0] == "2026-03-31"
    assert found == dict.fromkeys(PROCESSORS, own)
    # Only a named correction of a rule, or a change of the demo market, may change one of these.
    pinned = json.loads(Path(__file__).with_name("pinned_hashes.json").read_text())
    assert {name: own[name] for name in pinned} == pinned


def test_nothing_that_decides_a_result_calls_blas_or_a_function_that_numpy_tunes_by_processor():
    tuned = {"linalg", "dot", "vdot", "inner", "matmul", "einsum", "cov", "corrcoef", "polyfit", "exp", "log", "power"}
    folders = ("backtests", "data", "engine", "levels", "numerics", "rules")
    # These take logarithms only to decide whether to ask about a file.
    allowed = {"known_splits.py": {"log", "exp"}, "yahoo.py": {"log"}}
    found = [
        f"{path.relative_to(ENGINE)}:{node.lineno}"
        for path in (path for folder in folders for path in (ENGINE / folder).rglob("*.py"))
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(getattr(node, "op", None), ast.MatMult)
        or (
            isinstance(node, ast.Attribute)
            and node.attr in tuned - allowed.get(path.name, set())
            and ast.unparse(node.value) == "np"
        )
    ]
    assert found == []


@pytest.mark.parametrize("count", [1, 2, 9])
def test_the_solver_agrees_with_lapack(count):
    rng = np.random.default_rng(count)
    rows = np.vstack([np.ones(60), -1.0 * (rng.random((count - 1, 60)) < 0.3)])
    weights, right = rng.lognormal(-5, 2, 60) * (rng.random(60) < 0.8), rng.normal(size=count)
    assert solve_normal(rows, weights, right) == pytest.approx(np.linalg.solve(rows * weights @ rows.T, right), 1e-9)
