"""A cluster that cannot do the work gets one clear message, and never a hang."""

import datetime
import json
import os
import signal
import socket
import subprocess
import sys

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

import motifdask
from motifdask.engine.tasks import probe
from motifdask.store.folder import RunFolder
from tests.cluster.lab import FLAGS, ROOT, WIDTHS, until
from tests.support import assert_same_tables


def refusal(command, data, lab, *cluster):
    result = command("discover", data, "-o", lab.run, *FLAGS, *cluster)
    assert result.exit_code == 1
    assert not lab.stored()
    return result.stderr.splitlines()[-1]


def test_no_scheduler(command, data, lab):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        assert f"cannot reach a Dask scheduler at {address}" in refusal(
            command, data, lab, "--scheduler", address, "--wait", 1
        )
    assert "cannot reach" in refusal(command, data, lab, "--scheduler", "nonsense://127.0.0.1:1")
    assert "scheduler.json" in refusal(command, data, lab, "--scheduler-file", lab.scheduler_file, "--wait", 1)


def test_workers_that_are_absent_or_unfit(command, data, lab):
    lab.scheduler()
    assert "no worker joined" in refusal(command, data, lab, "--scheduler", lab.address, "--wait", 1)
    for package, words in [
        ("raise ImportError('No module named motifdask')", "cannot import motifdask"),
        ("__version__ = '0.0.1'", f"has motifdask 0.0.1, and this is {motifdask.__version__}"),
    ]:
        worker = lab.worker(package=package)
        assert words in refusal(command, data, lab, "--scheduler", lab.address)
        worker.kill()
    lab.worker()
    # Each process has a file system in memory of its own, as each node may have its own /scratch.
    with pytest.raises(motifdask.ClusterError, match="cannot see the run folder memory://unseen"):
        motifdask.discover(data, "memory://unseen", scheduler=lab.address, **WIDTHS)


def test_the_probe_asks_for_this_very_folder_and_for_the_input(tmp_path, fasta):
    folder = RunFolder(str(tmp_path))
    assert "cannot see the run folder" in probe(folder, "mark", None)
    (tmp_path / "mark").touch()
    assert "cannot see the input" in probe(folder, "mark", str(tmp_path / "elsewhere.fa"))
    assert probe(folder, "mark", str(fasta)) is None


@pytest.mark.parametrize(("victim", "words"), [("worker", "all workers were lost"), ("scheduler", "has not answered")])
def test_all_workers_lost_or_the_scheduler_frozen(data, lab, victim, words):
    scheduler = lab.scheduler()
    worker = lab.worker()
    until(lambda: any(one.status == "ESTABLISHED" for one in worker.net_connections()))
    lab.hold("d5")
    client = lab.client(data, "--scheduler", lab.address, "--wait", 3)
    lab.holder("d5")
    worker.kill() if victim == "worker" else scheduler.send_signal(signal.SIGSTOP)
    code, messages = lab.ended(client)
    assert (code, words in messages) == (1, True)
    assert lab.stored()


def test_tls(command, data, lab, undisturbed):
    key, name = ec.generate_private_key(ec.SECP256R1()), x509.Name.from_rfc4514_string("CN=test")
    now, day = datetime.datetime.now(datetime.UTC), datetime.timedelta(1)
    certificate = x509.CertificateBuilder(name, name, key.public_key(), 1, now - day, now + day).sign(
        key, hashes.SHA256()
    )
    pem = serialization.Encoding.PEM
    (lab.folder / "cert.pem").write_bytes(certificate.public_bytes(pem))
    (lab.folder / "key.pem").write_bytes(
        key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    )
    tls = ["--tls-ca-file", lab.folder / "cert.pem", "--tls-cert", lab.folder / "cert.pem"]
    tls += ["--tls-key", lab.folder / "key.pem"]
    lab.scheduler("--protocol", "tls", *tls)
    lab.worker(*tls)
    assert "tls_ca_file" in refusal(command, data, lab, "--scheduler", lab.address)
    keyless = command("discover", data, "-o", lab.run, "--scheduler", lab.address, *tls[:4])
    assert (keyless.exit_code, "cannot use the TLS files" in keyless.stderr) == (2, True)
    assert command("discover", data, "-o", lab.run, *FLAGS, "--scheduler", lab.address, *tls).exit_code == 0
    assert_same_tables(lab.run, undisturbed)


def test_a_script_needs_no_main_guard(data, lab, undisturbed):
    script = lab.folder / "script.py"
    call = f"motifdask.discover({str(data)!r}, 'run', workers=2, **{WIDTHS})"
    script.write_text(f"import motifdask\nprint('once')\n{call}\n")
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    result = subprocess.run([sys.executable, script], cwd=lab.folder, env=environment, capture_output=True, text=True)
    assert (result.returncode, result.stdout, result.stderr) == (0, "once\n", "")
    assert_same_tables(lab.run, undisturbed)


@pytest.fixture
def slurm(lab, data, monkeypatch):
    """Stand-ins for sbatch and scancel that run job scripts on this machine. Gives a job file that uses them."""
    programs = {
        "sbatch": f'cp "$1" {lab.folder}/job.sh\n'
        'if grep -q "^#SBATCH -p closed" "$1"; then echo "sbatch: invalid partition" >&2; exit 1; fi\n'
        f'sed "s/^.* -m distributed/exec &/" "$1" > {lab.folder}/$$.sh\n'
        f"bash {lab.folder}/$$.sh >/dev/null 2>&1 &\necho Submitted batch job $! | tee -a {lab.folder}/submitted",
        "scancel": f'kill -9 "$1"; echo "$1" >> {lab.folder}/cancelled',
    }
    for name, text in programs.items():
        (lab.folder / name).write_text(f"#!/bin/sh\n{text}\n")
        (lab.folder / name).chmod(0o755)
    monkeypatch.setenv("PATH", f"{lab.folder}:{os.environ['PATH']}")
    monkeypatch.setenv("PYTHONPATH", str(ROOT))

    def job(options):
        (lab.folder / "job.toml").write_text(
            f'inputs = {json.dumps(str(data))}\noutput = "run"\n'
            '[[steps]]\nstep = "discover"\nmin_width = 11\nmax_width = 13\nmotifs = 1\n'
            '[cluster]\njobqueue = "slurm"\nworkers = 2\nlisten = "127.0.0.1"\n[cluster.jobqueue_options]\n'
            f"nanny = false\n{options}\n"
        )
        return lab.folder / "job.toml"

    return job


def test_a_batch_system(command, lab, slurm, undisturbed):
    assert "Did you mean 'walltime'" in command("run", slurm('waltime = "1:00:00"')).stderr
    refused = command("run", slurm('queue = "closed"'))
    assert (refused.exit_code, "did not accept the job: sbatch: invalid partition" in refused.stderr) == (1, True)
    secure = f'security = true\nshared_temp_directory = "{lab.folder}"'
    assert command("run", slurm(f'queue = "short"\n{secure}')).exit_code == 0
    assert not list(lab.folder.glob(".*"))
    assert_same_tables(lab.run, undisturbed)
    for line in ("#SBATCH -p short", "export POLARS_MAX_THREADS=1", "--nthreads 1", "--host 127.0.0.1", "--tls-key"):
        assert line in (lab.folder / "job.sh").read_text()
    submitted = [line.split()[-1] for line in (lab.folder / "submitted").read_text().splitlines()]
    assert len(submitted) == 2
    assert sorted(submitted) == sorted((lab.folder / "cancelled").read_text().split())
