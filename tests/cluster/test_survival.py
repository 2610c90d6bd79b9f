"""Whatever is killed, the same command ends with the tables of an undisturbed run."""

import os
import shutil
import signal

import polars as pl

import motifdask
from tests.cluster.lab import FLAGS, is_gone, listeners, until
from tests.support import assert_same_tables


def test_a_worker_killed_mid_task(lab, data, undisturbed):
    lab.scheduler()
    lab.worker(), lab.worker()
    lab.hold("d5")
    client = lab.client(data, "--scheduler", lab.address)
    lab.holder("d5").kill()
    lab.release("d5")
    assert lab.ended(client)[0] == 0
    assert [name for name, _ in lab.fits()].count("d5") == 2
    assert_same_tables(lab.run, undisturbed)


def test_the_client_killed_at_several_moments(lab, data, undisturbed):
    lab.scheduler()
    lab.worker(), lab.worker()
    cluster = ["--scheduler-file", lab.scheduler_file]
    assert lab.ended(lab.client(data, *cluster, DIE_IN="write"))[0] == -signal.SIGKILL  # before the first manifest
    assert not (lab.run / "manifest.json").exists()
    lab.hold("d16"), lab.hold("d5")
    for name in ("d16", "d5"):  # in mid-run; the held task outlives its client
        (lab.folder / "fits").write_text("")
        with lab.repeating_nothing():
            client = lab.client(data, *cluster)
            lab.holder(name)
            client.kill()
            lab.ended(client)
        lab.release(name)
        assert 0 < len(lab.stored()) < 24
    with lab.repeating_nothing():  # half-way through the last compaction
        assert lab.ended(lab.client(data, *cluster, DIE_IN="publish"))[0] == -signal.SIGKILL
    assert len(lab.stored()) == 24
    with lab.repeating_nothing():
        assert lab.ended(lab.client(data, *cluster))[0] == 0
    assert_same_tables(lab.run, undisturbed)
    assert pl.read_parquet(lab.run / "sites").equals(motifdask.table(undisturbed, "sites"))
    assert not list((lab.run / "_staging").iterdir())


def test_the_scheduler_killed(lab, data, undisturbed):
    scheduler = lab.scheduler()
    lab.worker()
    lab.hold("d5")
    client = lab.client(data, "--scheduler", lab.address)
    lab.holder("d5")
    scheduler.kill()
    code, messages = lab.ended(client)
    assert (code, f"scheduler at {lab.address} was lost" in messages) == (1, True)
    lab.scheduler()
    lab.worker()
    with lab.repeating_nothing():
        client = lab.client(data, "--scheduler", lab.address)
        lab.release("d5")
        assert lab.ended(client)[0] == 0
    assert_same_tables(lab.run, undisturbed)


def test_a_local_cluster_is_on_loopback_has_one_writer_and_dies_with_its_client(lab, data, undisturbed, command):
    lab.hold("d5")
    client = lab.client(data, "--workers", 2)
    lab.holder("d5")
    workers = client.children(recursive=True)
    assert len(workers) == 2
    assert set(listeners([client, *workers])) == {"127.0.0.1"}
    assert "remaining (running)" in command("status", lab.run).stdout
    second = command("discover", data, "-o", lab.run, *FLAGS)
    assert (second.exit_code, "another motifdask is writing" in second.stderr) == (2, True)
    client.kill()
    until(lambda: all(map(is_gone, workers)))
    done = len(lab.stored())
    assert f"{done} done, 0 failed, {24 - done} remaining (stopped" in command("status", lab.run).stdout

    (lab.folder / "fits").write_text("")
    with lab.repeating_nothing():
        client = lab.client(data, "--workers", 2)
        lab.holder("d5")
        workers = client.children(recursive=True)
        os.killpg(client.pid, signal.SIGINT)  # Ctrl-C, while a task is held that would never end
        code, messages = lab.ended(client)
    assert (code, messages.splitlines()[-1].split(".")[0]) == (130, "Interrupted")
    assert all(map(is_gone, workers))
    assert command("discover", data, "-o", lab.run, *FLAGS).exit_code == 0
    assert_same_tables(lab.run, undisturbed)


def test_bad_datasets_fail_alone(lab, data, undisturbed):
    mixed = shutil.copytree(data, lab.folder / "mixed")
    shutil.copy(data / "d0.fa", mixed / "d1-killer.fa")
    shutil.copy(data / "d0.fa", mixed / "d1-raiser.fa")
    (mixed / "d1-short.fa").write_text(">a\nACGT\n")
    code, messages = lab.ended(lab.client(mixed, "--workers", 2))
    assert code == 1
    causes = dict(motifdask.table(lab.run, "failures").select("dataset", "message").rows())
    assert list(causes) == ["d1-killer", "d1-raiser", "d1-short"]
    for cause, words in zip(
        causes.values(), ("killed every worker", "ZeroDivisionError: on cue", "shorter"), strict=True
    ):
        assert words in cause
        assert words in messages
    assert motifdask.table(lab.run, "sites").equals(motifdask.table(undisturbed, "sites"))
