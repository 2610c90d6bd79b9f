"""Where compiled kernels are kept."""

import os
import subprocess
import sys

import pytest

ASK = "from motifdask.kernels.cache import cache_folder; print(cache_folder('em').parent)"


@pytest.mark.parametrize(("mode", "used"), [(None, True), (0o700, True), (0o777, False)])
def test_without_a_home_only_a_private_temporary_folder_is_used(tmp_path, mode, used):
    private, blocked = tmp_path / f"motifdask-{os.getuid()}", tmp_path / "a-file"
    blocked.touch()
    if mode:
        private.mkdir()
        private.chmod(mode)
    environment = os.environ | {"NUMBA_CACHE_DIR": str(blocked), "TMPDIR": str(tmp_path)}
    answer = subprocess.run([sys.executable, "-c", ASK], env=environment, capture_output=True, text=True, check=True)
    assert (answer.stdout.strip() == str(private)) == used
