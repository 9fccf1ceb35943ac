"""minnorm.dask on a cluster of worker processes."""

import os
import signal
import tracemalloc

import dask.array
import dask.dataframe
import h5py
import minnorm
import minnorm.dask
import numpy as np
import pandas
import pytest
import zarr
from distributed import Client, LocalCluster
from numpy.testing import assert_allclose


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None,
        local_directory=tmp_path_factory.mktemp("dask"),
    ) as cluster, Client(cluster) as connected:
        yield connected


def cloud(count, dimension, centre, seed=0):
    noise = dask.array.random.RandomState(seed).standard_normal((count, dimension), chunks=(count // 20, -1))
    return noise + centre * np.eye(1, dimension)


@pytest.mark.parametrize("count, dimension, centre", [(400_000, 10, 6), (100_000, 100, 6), (50_000, 20, 0), (20, 3, 4)])
def test_one_hull_equals_the_answer_in_memory(client, count, dimension, centre):
    points = cloud(count, dimension, centre).persist()
    r, whole = minnorm.dask.min_norm_point(points), points.compute()
    assert r.status == "optimal" and r.passes <= 10 and minnorm.verify(r, whole)
    assert_allclose([r.point, r.dense_weights() @ whole], [minnorm.min_norm_point(whole).point] * 2, atol=1e-12)


def test_two_hulls_equal_the_answer_in_memory(client):
    p, q = cloud(40_000, 50, 9).astype("float32").rechunk((7000, 20)), cloud(30_000, 50, 0, seed=1)
    r, wholes = minnorm.dask.closest_pair(p, q), dask.compute(p, q)
    expected = minnorm.closest_pair(*wholes)
    assert r.status == "optimal" and r.passes <= 10 and minnorm.verify(r, *wholes)
    assert sorted(r.support_p) == sorted(expected.support_p) and sorted(r.support_q) == sorted(expected.support_q)
    assert_allclose([r.point_p, r.point_q], [expected.point_p, expected.point_q], atol=1e-11)


def test_the_data_is_never_gathered(client):
    def traffic(dask_worker):
        return sum(entry["total"] for entry in dask_worker.transfer_outgoing_log)

    points = cloud(1_000_000, 10, 6).persist()
    points.sum().compute()
    before = sum(client.run(traffic).values())
    rounds = []
    minnorm.dask.min_norm_point(points, progress=rounds.append)
    assert rounds[-1].rows_held < len(points) / 100
    assert 0 < sum(client.run(traffic).values()) - before < points.nbytes / 4


def test_the_loss_of_a_worker_changes_nothing(client):
    points, victim = cloud(200_000, 30, 6).persist(), min(client.run(os.getpid).values())
    expected = minnorm.dask.min_norm_point(points)
    r = minnorm.dask.min_norm_point(points, progress=lambda at: at.number == 2 and os.kill(victim, signal.SIGKILL))
    assert r.passes > 2 and r.distance == expected.distance
    client.wait_for_workers(2)
    assert victim not in client.run(os.getpid).values()


def test_progress_shows_each_round(client, capsys):
    r = minnorm.dask.min_norm_point(cloud(2000, 5, 5), progress=True)
    assert capsys.readouterr().err.count("minnorm: round") == r.passes


def test_a_limit_or_a_cutoff_keeps_true_bounds(client):
    points = cloud(40_000, 40, 6)
    with pytest.warns(minnorm.LimitWarning):
        limited = minnorm.dask.min_norm_point(points, max_rounds=2)
    cut = minnorm.dask.min_norm_point(points, cutoff=100)
    assert (limited.status, cut.status) == ("iteration_limit", "below_cutoff")
    assert minnorm.verify(limited, points.compute()) and minnorm.verify(cut, points.compute(), cutoff=100)


def test_a_nan_is_reported_by_its_global_row(client):
    points = np.ones((1000, 3))
    points[777, 1] = np.nan
    with pytest.raises(ValueError, match="q: NaN at row 777, column 1"):
        minnorm.dask.closest_pair(np.zeros((1, 3)), dask.array.from_array(points, chunks=100))


def test_a_frame_is_read_by_the_workers_alone(client):
    points, here = cloud(20_000, 5, 5).compute(), os.getpid()

    def away_from_the_client(part):
        assert os.getpid() != here
        return part

    frame = dask.dataframe.from_pandas(pandas.DataFrame(points), 8)
    frame = frame.map_partitions(away_from_the_client, meta=frame._meta)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(type(frame), "__array__", None)
        r = minnorm.dask.min_norm_point(frame)
    assert r.status == "optimal" and minnorm.verify(r, points)


@pytest.mark.parametrize("kind", [h5py.Dataset, zarr.Array])
def test_a_stored_array_is_read_a_chunk_at_a_time(kind, tmp_path, monkeypatch):
    points, reads = np.random.default_rng(0).standard_normal((40_000, 5)) + 3, []
    with h5py.File(tmp_path / "points.h5", "w") as file:
        stored = zarr.array(points, chunks=1000) if kind is zarr.Array else file.create_dataset("p", data=points)
        read = kind.__getitem__
        monkeypatch.setattr(kind, "__getitem__", lambda *place: reads.append(read(*place)) or reads[-1])
        with dask.config.set({"scheduler": "synchronous", "array.chunk-size": "100kB"}):
            r = minnorm.dask.min_norm_point(stored)
    assert minnorm.verify(r, points) and 0 < max(part.nbytes for part in reads) <= 100_000


@pytest.mark.parametrize("change", [lambda block: block[1:], lambda block: np.c_[block, block]])
def test_a_chunk_that_is_not_as_declared_is_refused(client, change):
    with pytest.raises(ValueError, match=r"points: the chunk at row \d+ has shape .* declares \(50, 3\)"):
        minnorm.dask.min_norm_point(cloud(1000, 3, 4).map_blocks(change, dtype=float))


@pytest.mark.parametrize("distinct", [60, 400, 3000])
def test_heavy_duplicates_take_no_more_rounds(client, distinct):
    few = cloud(distinct, 30, 4).compute()
    points = few[np.random.default_rng(0).integers(distinct, size=200_000)]
    r = minnorm.dask.min_norm_point(dask.array.from_array(points, chunks=(50_000, -1)))
    assert r.status == "optimal" and r.passes <= 6 and minnorm.verify(r, points)


def test_a_memory_map_stays_on_its_disk(tmp_path):
    points = np.memmap(tmp_path / "points", np.float32, "w+", shape=(1_000_000, 10))
    points[:] = np.random.default_rng(0).standard_normal(points.shape) + 2
    tracemalloc.start()
    with dask.config.set({"scheduler": "synchronous", "array.chunk-size": "4MiB"}):
        r = minnorm.dask.min_norm_point(points)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert minnorm.verify(r, points) and peak < points.nbytes / 4


def test_chosen_columns_of_a_parquet_frame_are_matched_by_name(client, tmp_path):
    pytest.importorskip("pyarrow")
    table = pandas.DataFrame({"x": np.arange(40, 0, -1), "y": 0.0, "name": "text"}).astype({"x": "Int64"})
    dask.dataframe.from_pandas(table, npartitions=4).to_parquet(tmp_path)
    frame = dask.dataframe.read_parquet(tmp_path)[["x", "y"]]
    assert minnorm.dask.min_norm_point(frame).support.tolist() == [39]
    assert minnorm.dask.closest_pair(frame, pandas.DataFrame({"y": [3], "x": [9]})).distance == pytest.approx(3)
