"""The compose file's commands as plain processes. No container is started."""

import re
import shlex
import socket
import subprocess

import yaml

from tests.cluster.lab import ROOT, listeners
from tests.support import assert_same_tables

SERVICES = yaml.safe_load((ROOT / "docker" / "compose.yaml").read_text())["services"]


def test_nothing_runs_as_root_or_is_published_beyond_loopback():
    assert re.findall(r"^USER (\w+)", (ROOT / "docker" / "Dockerfile").read_text(), re.MULTILINE) == ["1000"]
    assert [port for service in SERVICES.values() for port in service.get("ports", [])] == ["127.0.0.1:8787:8787"]
    assert not any("network_mode" in service for service in SERVICES.values())


def test_the_commands_make_a_working_cluster(lab, data, undisturbed):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = str(free.getsockname()[1])
    (lab.folder / "job.toml").write_text(
        f'inputs = "{data}"\noutput = "run"\n[[steps]]\nstep = "discover"\nmin_width = 11\nmax_width = 13\nmotifs = 1'
    )

    def start(name, **settings):
        service = SERVICES[name]
        # Loopback stands for the compose network.
        command = re.sub(r"(?<=--host )scheduler|scheduler(?=:)", "127.0.0.1", service["command"])
        command = command.replace("--interface eth0", "--host 127.0.0.1")
        words = shlex.split(f"{service.get('entrypoint', '')} {command.replace('8787', '0').replace('8786', port)}")
        return lab.start(*words, **service.get("environment", {}), **settings)

    servers = [start("scheduler"), start("worker")]
    assert lab.ended(start("client", stderr=subprocess.PIPE))[0] == 0
    assert set(listeners([*servers, *servers[1].children()])) == {"127.0.0.1"}
    assert_same_tables(lab.run, undisturbed)
