import shutil
import subprocess
import sys
from pathlib import Path

SOURCE = Path(__file__).parents[2]


def bench(script, *arguments, folder):
    command = [sys.executable, "-B", script, *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


def test_it_passes_where_the_package_installs_it(tmp_path):
    for name in ["examples", "rtl"]:
        shutil.copytree(SOURCE / name, tmp_path / "share/mbrx" / name)
    result = bench("share/mbrx/examples/cocotb/ddc_bench.py", folder=tmp_path)
    assert result.returncode == 0 and "PASS=1" in result.stdout, result.stdout + result.stderr


def test_a_copy_of_it_finds_a_core_that_ignores_the_gaps(tmp_path):
    shutil.copy(SOURCE / "examples/cocotb/ddc_bench.py", tmp_path)
    assert "rtl folder" in bench("ddc_bench.py", folder=tmp_path).stderr

    nco = shutil.copytree(SOURCE / "rtl", tmp_path / "faulty") / "dsp/mbrx_nco.v"
    nco.write_text(nco.read_text().replace("if (step_i)", ""))
    result = bench("ddc_bench.py", "faulty", folder=tmp_path)
    assert result.returncode == 1 and "is not the model's" in result.stdout
