"""Inputs and run folders on S3, served by moto on loopback; and the lease that stands in for a lock."""

import contextlib
import errno
import fcntl
import itertools
import json
import os
import socket
import subprocess
import sys
import time

import pytest
import s3fs
from botocore.exceptions import ClientError
from moto.server import ThreadedMotoServer

import motifdask
from motifdask.files import locations
from motifdask.store import lease
from motifdask.store.folder import RunFolder
from motifdask.store.lock import is_locked
from motifdask.store.writer import open_writer
from tests.support import assert_same_tables, write_datasets

WIDTHS = {"min_width": 11, "max_width": 13, "motifs": 1}


LAPSED = json.dumps(["old", "elsewhere", "", 1, 0.0]).encode()


@contextlib.contextmanager
def bucket_at(port):
    """Point s3fs at a server on loopback, and at nothing else. Gives its file system, with the bucket `lab`."""
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith(("AWS_", "FSSPEC_"))]:
            patch.delenv(name)
        for name, value in {
            "AWS_ENDPOINT_URL": f"http://127.0.0.1:{port}",
            "AWS_ACCESS_KEY_ID": "dummy",
            "AWS_SECRET_ACCESS_KEY": "dummy",
            "AWS_EC2_METADATA_DISABLED": "true",
            "AWS_CONFIG_FILE": os.devnull,
            "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
            "BOTO_CONFIG": os.devnull,
            "no_proxy": "127.0.0.1",
        }.items():
            patch.setenv(name, value)
        s3fs.S3FileSystem.clear_instance_cache()
        system = s3fs.S3FileSystem(use_listings_cache=False)
        system.mkdir("lab")
        yield system
        s3fs.S3FileSystem.clear_instance_cache()


@pytest.fixture(scope="module")
def s3():
    server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    with bucket_at(server.get_host_and_port()[1]) as system:
        yield system
    server.stop()


def test_a_job_wholly_on_s3_resumes_and_equals_a_local_run(s3, tmp_path, command):
    sets = write_datasets(tmp_path / "sets", 4, length=40)
    s3.pipe_file(
        "lab/job.toml",
        b'inputs = "sets/*.fa"\noutput = "run"\n[[steps]]\nstep = "discover"\n'
        b"min_width = 11\nmax_width = 13\nmotifs = 1",
    )
    for numbers, workers, said in (((1,), 1, ""), ((0, 2, 3), 2, "1 done, 3 to do")):
        for k in numbers:
            s3.put_file(sets / f"d{k}.fa", f"lab/sets/d{k}.fa")
        result = command("run", "s3://lab/job.toml", "--workers", workers)
        assert (result.exit_code, said in result.stderr) == (0, True)
    motifdask.discover(sets, tmp_path / "run", **WIDTHS)
    assert_same_tables("s3://lab/run", tmp_path / "run")
    assert "4 done, 0 failed, 0 remaining (finished)" in command("status", "s3://lab/run").stdout
    assert not s3.find("lab/run/_staging")
    s3.put_file(sets / "d0.fa", "lab/sets/d1.fa")
    assert "'d1'" in command("run", "s3://lab/job.toml").stderr


@pytest.fixture(params=["s3", "disk without locks"])
def folder(request, tmp_path, monkeypatch):
    if request.param == "s3":
        request.getfixturevalue("s3")
        return RunFolder(f"s3://lab/{tmp_path.name}")

    def flock(*_):
        raise OSError(errno.ENOSYS, "Function not implemented")

    monkeypatch.setattr(fcntl, "flock", flock)
    return RunFolder(str(tmp_path))


def test_two_writers_are_refused_for_as_long_as_the_first_lives(folder, monkeypatch):
    monkeypatch.setattr(lease, "TERM", 1.5)
    with open_writer(folder):
        first = folder.read(lease.LEASE)
        while folder.read(lease.LEASE) == first:
            time.sleep(0.05)
        monkeypatch.setattr(lease, "TERM", 60.0)
        assert is_locked(folder)
        with pytest.raises(motifdask.StoreError, match="another motifdask is writing"), open_writer(folder):
            pass
    assert not is_locked(folder)


def test_a_lease_lapses_and_its_old_holder_commits_nothing_more(folder):
    with open_writer(folder) as old:
        token, host, namespace, pid, renewed = json.loads(folder.read(lease.LEASE))
        with subprocess.Popen(["true"]) as dead:
            pass
        for held, live in [
            (("elsewhere", namespace, dead.pid, renewed), True),
            ((host, namespace, dead.pid, renewed), False),
            (("elsewhere", namespace, pid, renewed - lease.TERM - 1), False),
        ]:
            folder.write(lease.LEASE, json.dumps([token, *held]).encode())
            assert is_locked(folder) == live
        with open_writer(folder) as new:
            new.commit()
            with pytest.raises(motifdask.StoreError, match="taken over"):
                old.commit()


@pytest.mark.parametrize("before", [None, LAPSED], ids=["free", "lapsed"])
def test_one_of_two_writers_wins_whenever_the_second_comes(folder, monkeypatch, before):
    """The second writer takes its whole turn after the first's first request, then after its second, and so on."""
    winners, refusals, requests = [], [], None

    def take(stack):
        try:
            winners.append(stack.enter_context(lease.hold(folder)))
        except motifdask.StoreError as error:
            refusals.append(str(error))

    def interrupted(method):
        def call(*arguments):
            try:
                return method(*arguments)
            finally:
                if requests and next(requests) == moment:
                    take(stack)

        return call

    for name in ("read", "write", "remove"):
        monkeypatch.setattr(RunFolder, name, interrupted(getattr(RunFolder, name)))
    for moment in range(5 if before else 2):
        if before:
            folder.write(lease.LEASE, before)
        with contextlib.ExitStack() as stack:
            requests = itertools.count()
            take(stack)
            assert next(requests) > moment
            requests = None
            assert len(winners) == 1
            winners.pop()()
            assert "another motifdask is writing" in refusals.pop()
    assert not folder.names("_staging")


def test_a_writer_that_died_while_taking_over_holds_up_no_one(folder, monkeypatch):
    folder.write(lease.LEASE, LAPSED)
    with monkeypatch.context() as dying:
        dying.setattr(RunFolder, "write", lambda *_: sys.exit())
        dying.setattr(RunFolder, "remove", lambda *_: None)
        with pytest.raises(SystemExit), lease.hold(folder):
            pass
    (claim,) = folder.names("_staging")
    folder.write(claim, LAPSED)
    with lease.hold(folder):
        assert lease.is_held(folder)


def test_a_lost_race_is_understood_in_the_words_of_other_stores(s3, monkeypatch):
    def refuse(*_, **__):
        raise s3fs.errors.translate_boto_error(ClientError({"Error": {"Code": "PreconditionFailed"}}, "PutObject"))

    monkeypatch.setattr(locations.filesystem("s3://lab")[0], "pipe_file", refuse)
    with pytest.raises(motifdask.StoreError, match="another motifdask"), lease.hold(RunFolder("s3://lab/lost")):
        pass


def test_a_missing_bucket_or_object(s3, fasta, tmp_path, command):
    for arguments, words in [
        (["discover", fasta, "-o", "s3://absent/run"], "bucket does not exist"),
        (["discover", "s3://lab/absent.fa", "-o", tmp_path / "run"], "s3://lab/absent.fa: no such file"),
        (["status", "s3://lab/absent"], "not a run folder"),
        (["status", "nonsense://lab/run"], "nonsense"),
    ]:
        result = command(*arguments)
        assert (result.exit_code, words in result.stderr) == (2, True), result.stderr


def test_no_credentials_or_no_server(s3, fasta, tmp_path):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        down = {"AWS_ENDPOINT_URL": f"http://127.0.0.1:{closed.getsockname()[1]}", "AWS_MAX_ATTEMPTS": "1"}
        anonymous = {name: value for name, value in os.environ.items() if "ACCESS_KEY" not in name}
        for environment, arguments, words in [
            (anonymous, [fasta, "-o", "s3://lab/new"], "credentials"),
            (os.environ | down, ["s3://lab/a.fa", "-o", tmp_path / "run"], "Could not connect"),
        ]:
            command = [sys.executable, "-m", "motifdask", "discover", *arguments]
            result = subprocess.run(command, env=environment, capture_output=True, text=True)
            assert (result.returncode, result.stderr.count("\n"), words in result.stderr) == (2, 1, True), result.stderr
