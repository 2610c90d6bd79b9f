"""Our template on a real SLURM: `make slurm`. It needs root and about five minutes, so `make test` leaves it out."""

import os
import re
import subprocess
import tempfile
import time
from pathlib import Path

import pytest

from tests.cluster.lab import ROOT, Lab, until
from tests.support import assert_same_tables


def listeners(pid):
    """Give the addresses on which Python processes listen, on the node of the process `pid`."""
    command = ["nsenter", f"--net=/proc/{pid}/ns/net", "ss", "--listening", "--tcp", "--numeric", "--processes"]
    lines = subprocess.run(command, check=True, capture_output=True, text=True).stdout.splitlines()[1:]
    return {line.split()[3].rpartition(":")[0] for line in lines if "slurm" not in line}


class Slurm:
    """The login node."""

    def __init__(self, folder, namespace):
        self.prefix = ["nsenter", f"--net={namespace}", "env", f"SLURM_CONF={folder}/login.conf"]

    def __call__(self, *command):
        return subprocess.run([*self.prefix, *command], check=True, capture_output=True, text=True).stdout.split()

    def jobs(self, states="RUNNING"):
        time.sleep(0.5)  # This is polled.
        return set(self("squeue", "--noheader", "--format=%i", f"--states={states}"))

    def partition(self, state):
        self("scontrol", "update", "PartitionName=normal", f"State={state}")


@pytest.fixture(scope="module")
def slurm():
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with (
        tempfile.TemporaryDirectory() as folder,
        subprocess.Popen([Path(__file__).with_name("slurm.sh"), folder], **pipes) as script,
    ):
        namespace = script.stdout.readline().strip()
        assert namespace, "SLURM did not start"
        yield Slurm(folder, namespace)


@pytest.fixture
def lab(tmp_path, undisturbed, slurm):
    (folder := tmp_path / "night's %j work").mkdir()
    lab = Lab(folder, slurm.prefix)
    yield lab
    lab.close()
    slurm.partition("UP")
    until(lambda: not slurm.jobs("PENDING,RUNNING,COMPLETING"))


def start(lab, data, more="", **changes):
    """Run the template with some of its values changed. Gives the client, and a function that reads its messages."""
    text = (ROOT / "jobs/cluster-slurm.toml").read_text().replace("datasets/", str(data))
    for name, value in ({"min_width": 11, "max_width": "13\nmotifs = 1"} | changes).items():
        text = re.sub(rf"(?m)^{name} = .*", f"{name} = {value}", text)
    (lab.folder / "job.toml").write_text(text + more)
    with open(lab.folder / "messages", "w") as messages:
        return lab.start("motifdask", "run", "job.toml", stderr=messages), (lab.folder / "messages").read_text


@pytest.mark.parametrize("cores", [1, 2])
def test_a_night_of_mishaps(slurm, lab, data, undisturbed, cores):
    earlier, names = slurm.jobs("all"), [f"d{k}" for k in range(24)]
    for name in names:
        lab.hold(name)
    logs = f'"{lab.folder}/job logs"'
    client, messages = start(lab, data, workers=2 * cores, cores=cores, walltime='"00:01:00"', log_directory=logs)
    until(lambda: len({pid for _, pid in lab.fits()}) == 2 * cores)
    assert "tls://10.79.0.2" in messages()
    assert listeners(client.pid) == {"127.0.0.1", "10.79.0.2"}
    assert listeners(lab.fits()[0][1]) == {"127.0.0.1", "10.79.0.1"}

    cancelled, healthy = slurm.jobs()
    slurm.partition("DRAIN")
    slurm("scancel", cancelled)
    until(lambda: "sbatch did not accept the job" in messages())
    assert healthy in slurm.jobs()
    slurm.partition("UP")
    until(lambda: slurm.jobs() - {cancelled, healthy})

    until(lambda: healthy in slurm.jobs("TIMEOUT"))  # It could not retire, as its task never ended.
    for name in set(names) - {"d5"}:
        lab.release(name)
    until(lambda: len(lab.stored()) >= 20)
    until(lambda: len(slurm.jobs("PENDING,RUNNING")) == 1)
    lab.release("d5")
    assert client.wait(300) == 0, messages()
    assert_same_tables(lab.run, undisturbed)
    assert not slurm.jobs("PENDING,RUNNING")
    assert not list(lab.folder.glob(".*"))
    print(f"{len(slurm.jobs('all') - earlier)} jobs\n{messages()}")


def test_jobs_that_die_before_they_join(slurm, lab, data):
    client, messages = start(lab, data, 'job_script_prologue = ["module-load-python || exit"]', workers=2)
    assert client.wait(120) == 1
    assert "module-load-python: command not found" in messages().partition("like all 3")[2]


def test_a_job_cancelled_in_the_queue_is_replaced_and_a_killed_client_leaves_nothing(slurm, lab, data):
    slurm.partition("DOWN")  # It accepts jobs, and starts none.
    client, messages = start(lab, data, workers=1)
    (first,) = until(lambda: slurm.jobs("PENDING"))
    slurm("scancel", first)
    until(lambda: slurm.jobs("PENDING") - {first})
    assert f"job {first} ended before its worker joined" in messages()
    until(lambda: any(path.read_text() for path in lab.folder.glob(".*/jobs")))
    os.killpg(client.pid, 9)
    until(lambda: not slurm.jobs("PENDING") and not list(lab.folder.glob(".*")))
