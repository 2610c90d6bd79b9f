"""Races for a lease, and a whole run, on a real object store: `make seaweed`. It needs SeaweedFS's `weed`."""

import contextlib
import json
import multiprocessing
import socket
import subprocess

import pytest

import motifdask
from motifdask.store import lease
from motifdask.store.folder import RunFolder
from tests.cluster.lab import WIDTHS, until
from tests.store.test_object_store import LAPSED, bucket_at
from tests.support import assert_same_tables

PORT, WRITERS, RACES = 8333, 3, 30


def is_open(port):
    with socket.socket() as probe:
        return not probe.connect_ex(("127.0.0.1", port))


@pytest.fixture(scope="module")
def seaweed(tmp_path_factory):
    assert not is_open(PORT), "the ports are fixed, so this needs a network namespace of its own"
    folder = tmp_path_factory.mktemp("seaweed")
    user = {"name": "test", "credentials": [{"accessKey": "dummy", "secretKey": "dummy"}], "actions": ["Admin"]}
    (folder / "users.json").write_text(json.dumps({"identities": [user]}))
    command = ["weed", "server", f"-dir={folder}", "-ip=127.0.0.1", "-ip.bind=127.0.0.1", "-master.telemetry=false"]
    command += ["-master.volumeSizeLimitMB=64", "-volume.max=50", "-s3", f"-s3.port={PORT}", "-s3.config=users.json"]
    with contextlib.ExitStack() as stack:
        log = stack.enter_context(open(folder / "log", "w"))
        server = stack.enter_context(subprocess.Popen(command, cwd=folder, stderr=log))
        stack.callback(server.kill)
        until(lambda: is_open(PORT))
        yield stack.enter_context(bucket_at(PORT))


def race(folders, barrier, results):
    for folder in folders:
        barrier.wait(60)
        with contextlib.ExitStack() as stack:
            try:
                stack.enter_context(lease.hold(folder))
                results.put((folder, "won"))
            except motifdask.StoreError as error:
                results.put((folder, "refused" if "another motifdask is writing" in str(error) else str(error)))
            barrier.wait(60)


@pytest.mark.parametrize("state", ["free", "lapsed"])
def test_each_race_has_one_winner(seaweed, state):
    folders = [RunFolder(f"s3://lab/{state}{k}") for k in range(RACES)]
    for folder in folders if state == "lapsed" else ():
        folder.write(lease.LEASE, LAPSED)
    processes = multiprocessing.get_context("spawn")
    barrier, results = processes.Barrier(WRITERS), processes.Queue()
    for _ in range(WRITERS):
        processes.Process(target=race, args=(folders, barrier, results), daemon=True).start()
    found = [results.get(timeout=120) for _ in range(WRITERS * RACES)]
    outcomes = [sorted(outcome for place, outcome in found if place == folder) for folder in folders]
    wrong = [one for one in outcomes if one != [*["refused"] * (WRITERS - 1), "won"]]
    assert not wrong, f"{len(wrong)} of {RACES} races"


def test_a_run_equals_a_local_one(seaweed, data, undisturbed):
    motifdask.discover(data, "s3://lab/run", workers=2, **WIDTHS)
    assert_same_tables("s3://lab/run", undisturbed)
