"""Programs that were compiled against a release, and results that it pickled. Each release has a folder."""

import os
import pickle
import subprocess
from pathlib import Path

import minnorm
import numpy as np
import pytest

from calls import CALLS, P, Q, fields

LIBRARY = Path(os.environ["MINNORM_BUILD_DIR"]) / "lib"


@pytest.fixture(params=sorted(Path(__file__).parent.glob("*.*.*/")), ids=lambda folder: folder.name)
def release(request):
    return request.param


@pytest.fixture
def stored(release):
    return pickle.loads((release / "results.pickle").read_bytes())


def test_a_program_on_the_releases_header_runs(release, tmp_path):
    flags = ["-Wall", "-Wextra", "-Werror", f"-L{LIBRARY}", f"-Wl,-rpath,{LIBRARY}", "-lminnorm", "-lm"]
    subprocess.run(["cc", release / "program.c", "-o", tmp_path / "program", *flags], check=True)
    done = subprocess.run(tmp_path / "program", capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


def test_a_stored_result_opens_whole_and_can_be_stored_again(stored):
    for result, expected in stored.values():
        for opened in (result, pickle.loads(pickle.dumps(result))):
            assert repr(opened).startswith(type(opened).__name__) and fields(opened).keys() >= expected.keys()
            np.testing.assert_equal({name: getattr(opened, name) for name in expected}, expected)


@pytest.mark.parametrize("name", CALLS)
def test_a_stored_result_is_a_warm_start_and_has_every_field_of_a_new_one(stored, name):
    if name not in stored:
        pytest.skip("the release had no such call")
    old = stored[name][0]
    new = CALLS[name](warm_start=old)
    assert fields(new).keys() == fields(old).keys()
    distances = "distances" if hasattr(new, "distances") else "distance"
    np.testing.assert_allclose(getattr(new, distances), getattr(old, distances), rtol=1e-12)


def test_a_stored_result_passes_the_verifier(stored):
    assert minnorm.verify(stored["point"][0], P) and minnorm.verify(stored["pair"][0], P, Q)
    assert minnorm.verify_polyhedron(stored["polyhedron"][0], [[1, 1]], [4], 0, [1, 9]).reason == ""


def test_a_stored_prepared_hull_keeps_its_points_and_its_radius():
    hull, _ = pickle.loads((Path(__file__).parent / "1.1.0/results.pickle").read_bytes())["prepared"]
    assert hull.points.tolist() == P and minnorm.min_norm_point(hull).distance == 2.5
