"""A data set on a real cluster of two nodes, on loopback."""

import os
import signal

import numpy as np
import pytest
from support import GEARS, LIGHTHOUSE, need

# Ray reads these when it is imported. The second keeps it on loopback, on Linux too.
os.environ.update(RAY_USAGE_STATS_ENABLED="0", RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER="0")
ray = need("ray")
OPTIONS = {"outputs": ("color", "depth", "ids")}


@pytest.fixture(scope="module")
def nodes():
    from ray.cluster_utils import Cluster

    shared = {"num_cpus": 1, "node_ip_address": "127.0.0.1", "object_store_memory": 200 << 20}
    cluster = Cluster(initialize_head=True, head_node_args={**shared, "include_dashboard": False})
    cluster.add_node(**shared)
    ray.init(address=cluster.address, _node_ip_address="127.0.0.1")
    yield {node["NodeID"] for node in ray.nodes()}
    ray.shutdown()
    cluster.shutdown()


def test_two_nodes_write_what_one_process_draws_though_a_worker_is_killed(nodes, tmp_path):
    import frusta.ray

    (tmp_path / "bad.obj").write_text("v 0 0 0\nf 1 2 3\n")
    good = [tmp_path / f"{number}.obj" for number in range(16)]
    for number, path in enumerate(good):
        path.write_bytes((GEARS, LIGHTHOUSE)[number % 2].read_bytes())
    for file in GEARS.parent.iterdir():
        if file.suffix != ".obj":
            (tmp_path / file.name).write_bytes(file.read_bytes())

    # Ray fuses this with the rendering, so it runs in the worker that has just drawn the batch.
    def die_once(batch):
        (tmp_path / f"node-{ray.get_runtime_context().get_node_id()}").touch()
        if batch["model"][0].endswith("5.obj") and not (tmp_path / "killed").exists():
            (tmp_path / "killed").touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return batch

    dataset = frusta.ray.render_dataset(
        [*good, tmp_path / "bad.obj", tmp_path / "gone.obj"], 5, size=(40, 30), **OPTIONS
    )
    dataset.map_batches(die_once, batch_size=None).write_parquet(str(tmp_path / "out"))
    assert (
        (tmp_path / "killed").exists()
        and {path.name[5:] for path in tmp_path.glob("node-*")} == nodes
        and len(nodes) == 2
    )

    rows = ray.data.read_parquet(str(tmp_path / "out")).take_all()
    errors = {os.path.basename(row["model"]): row["error"] for row in rows if row["view"] < 0}
    assert (
        "bad.obj:2" in errors["bad.obj"] and "No such file" in errors["gone.obj"] and len(rows) == 16 * 5 + 2
    )
    by_key = {(row["model"], row["view"]): row for row in rows}
    for path in good:
        for view, frame in enumerate(
            frusta.render_views(path, frusta.Camera((40, 30)).sphere(path, 5), **OPTIONS)
        ):
            row = by_key[str(path), view]
            assert row["error"] == "" and np.array_equal(row["pose"], frame.camera.pose)
            assert all(np.array_equal(row[name], getattr(frame, name)) for name in frame.outputs)


def test_a_bad_keyword_is_refused_before_any_work():
    import frusta.ray

    with pytest.raises(TypeError, match="did you mean 'shadows'"):
        frusta.ray.render_dataset([GEARS], shadow=True)
    with pytest.raises(TypeError, match="variant must be a name or a number"):
        frusta.ray.render_dataset([GEARS], variant=1.5)
