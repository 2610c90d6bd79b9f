"""Job scripts, run on this machine by stand-ins for SLURM's programs. `make slurm` uses the real ones."""

import json
import os
import shlex
import subprocess
import sys
from types import SimpleNamespace

import dask_jobqueue
import pytest

from motifdask.cluster.batch.folder import JobFolder
from motifdask.cluster.batch.script import JobScripts, time_limit
from tests.cluster.lab import ROOT, until
from tests.support import assert_same_tables


@pytest.fixture
def slurm(lab, data, monkeypatch):
    """Gives a job file whose jobs run here, from a folder with an awkward name."""
    programs = {
        "sbatch": f'cp "$1" {lab.folder}/job.sh\n'
        'if grep -q "^#SBATCH -p closed" "$1"; then echo "sbatch: invalid partition" >&2; exit 1; fi\n'
        f'sed "s/^.* -m distributed/exec &/" "$1" > {lab.folder}/$$.sh\n'
        f"sh -c 'exec bash {lab.folder}/'$$'.sh >slurm-$$.out 2>&1' >/dev/null 2>&1 &\n"
        f"echo Submitted batch job $! | tee -a {lab.folder}/submitted",
        "scancel": f'kill -9 "$1"; echo "$1" >> {lab.folder}/cancelled',
        "squeue": "exit 1",
    }
    for name, text in programs.items():
        (lab.folder / name).write_text(f"#!/bin/sh\n{text}\n")
        (lab.folder / name).chmod(0o755)
    monkeypatch.setenv("PATH", f"{lab.folder}:{os.environ['PATH']}")
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    (lab.folder / "a night's work").mkdir()
    monkeypatch.chdir(lab.folder / "a night's work")

    def job(options):
        (lab.folder / "job.toml").write_text(
            f'inputs = {json.dumps(str(data))}\noutput = "run"\n'
            '[[steps]]\nstep = "discover"\nmin_width = 11\nmax_width = 13\nmotifs = 1\n'
            '[cluster]\njobqueue = "slurm"\nworkers = 2\nlisten = "127.0.0.1"\n[cluster.jobqueue_options]\n'
            f"nanny = false\n{options}\n"
        )
        return lab.folder / "job.toml"

    return job


def test_a_run_has_tls_unasked_and_leaves_no_job_and_no_key(command, lab, slurm, undisturbed):
    result = command("run", slurm('queue = "short"'))
    assert (result.exit_code, "to join tls://127.0.0.1" in result.stderr) == (0, True)
    assert not list(lab.folder.glob("a night's work/.*"))
    assert_same_tables(lab.run, undisturbed)
    for line in ("#SBATCH -p short", "POLARS_MAX_THREADS=1", "--nthreads 1", "--host 127.0.0.1", "--protocol tls\n"):
        assert line in (lab.folder / "job.sh").read_text()
    submitted = [line.split()[-1] for line in (lab.folder / "submitted").read_text().splitlines()]
    assert len(submitted) == 2
    assert sorted(submitted) == sorted((lab.folder / "cancelled").read_text().split())


def test_jobs_that_are_refused_or_die_at_once(command, lab, slurm):
    assert "Did you mean 'walltime'" in command("run", slurm('waltime = "1:00:00"')).stderr
    refused = command("run", slurm('queue = "closed"\nsecurity = false'))
    assert (refused.exit_code, "did not accept the job: sbatch: invalid partition" in refused.stderr) == (1, True)
    assert "--tls" not in (lab.folder / "job.sh").read_text()
    dead = command("run", slurm('job_script_prologue = ["echo no such module", "exit"]'))
    assert dead.exit_code == 1
    assert "no such module" in dead.stderr.partition("ended before its worker joined, like all 3")[2]
    assert not list(lab.folder.glob("a night's work/.*"))


@pytest.mark.parametrize("kind", [dask_jobqueue.slurm.SLURMJob, dask_jobqueue.pbs.PBSJob])
def test_a_worker_gets_each_path_whole_and_one_address(tmp_path, kind):
    (place := tmp_path / "it's a; place").mkdir()
    (python := place / "python").write_text(
        f'#!/bin/sh\n[ "$1" = -c ] && exec {shlex.quote(sys.executable)} "$@"\nprintf "%s\\n" "$@"'
    )
    python.chmod(0o755)
    with JobFolder(str(place), "true") as folder:
        security = folder.security(True)
        options = {"cores": 1, "memory": "1GB", "python": str(python), "security": security}
        options |= {"local_directory": f"{place}/$SCRATCH", "log_directory": str(place / "logs")}
        scheduler = SimpleNamespace(contact_address="tls://2130706433:9")  # 127.0.0.1, as if it were another host
        cluster = SimpleNamespace(new_spec={"cls": kind, "options": options}, scheduler=scheduler)
        script = JobScripts(cluster, kind.config_name, folder.path).job("job-0").job_script()
        run = subprocess.run(["sh"], input=script, env={"SCRATCH": "fast"}, capture_output=True, text=True)
        following = dict(zip(words := run.stdout.splitlines(), words[1:], strict=False))
        assert (following["--host"], following["--local-directory"]) == ("127.0.0.1", f"{place}/fast")
        assert following["--tls-key"] == security.tls_worker_key
        assert os.stat(security.tls_worker_key).st_mode & 0o077 == 0
        assert "job-0" in os.listdir(folder.path)
    (errors,) = (line for line in script.splitlines() if line.startswith("#") and " -e " in line)
    assert shlex.split(errors)[2].startswith(f"{place}/logs/")


@pytest.mark.parametrize("logs", ["logs", None])
def test_slurm_is_kept_from_expanding_the_name_of_the_working_folder(tmp_path, monkeypatch, logs):
    (tmp_path / "a %j dir").mkdir()
    monkeypatch.chdir(tmp_path / "a %j dir")
    options = {"cores": 1, "memory": "1GB", "security": None, "log_directory": logs}
    cluster = SimpleNamespace(
        new_spec={"cls": dask_jobqueue.slurm.SLURMJob, "options": options},
        scheduler=SimpleNamespace(contact_address="tcp://127.0.0.1:9"),
    )
    header = JobScripts(cluster, "slurm", str(tmp_path)).job("job-0").job_header
    paths = [shlex.split(line)[2] for line in header.splitlines() if line.startswith(("#SBATCH -e", "#SBATCH -o"))]
    assert [os.path.dirname(path) for path in paths] == [str(tmp_path / "a %%j dir" / (logs or ""))] * 2


def test_a_killed_client_leaves_no_job_and_no_key(tmp_path):
    script = "from motifdask.cluster.batch.folder import JobFolder; import os\n"
    script += "folder = JobFolder('.', 'touch'); folder.security(True); folder.record(['7', '8']); os._exit(0)"
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(ROOT)}, check=True)
    assert until(lambda: sorted(os.listdir(tmp_path)) == ["7", "8"])


@pytest.mark.parametrize(
    ("system", "header", "seconds"),
    [
        ("slurm", "#SBATCH -t 04:00:00", 14400),
        ("slurm", "#SBATCH -t 30", 1800),
        ("slurm", "#SBATCH -t 30:10", 1810),
        ("slurm", "#SBATCH -t 00:30:00\n#SBATCH --time=1-2", 93600),
        ("slurm", "#SBATCH -t 00:30:00\n#SBATCH --time UNLIMITED", None),
        ("slurm", "#SBATCH -t 0", None),
        ("slurm", "#SBATCH --time-min=5", None),
        ("pbs", "#PBS -l walltime=90", 90),
        ("sge", "#$ -l h_rt=01:00:01", 3601),
        ("lsf", "#BSUB -W 01:30", 5400),
        ("oar", "#OAR -l /nodes=1/core=1,walltime=2", 7200),
        ("htcondor", "", None),
    ],
)
def test_time_limits_are_read_as_each_system_does(system, header, seconds):
    assert time_limit(system, header) == seconds
