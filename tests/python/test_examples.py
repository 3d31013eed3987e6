import re
import subprocess
import sys

from conftest import BUILD, SOURCE, info, run


def output_of(*command):
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def test_the_cpp_example():
    resistance, reactance = re.findall(
        r"\((.*),(.*)\) ohm", output_of(BUILD / "bin/example-stream")
    )[-1]
    assert abs(complex(float(resistance), float(reactance)) - (100 - 10j)) < 0.01
    assert info("example.sigmf-meta")["rows"] == 50


def test_the_python_examples():
    examples = SOURCE / "examples/python"
    assert "250 rows of carotid L" in output_of(sys.executable, examples / "capture.py", "s.toml")
    assert "amplitude 1000 codes, phase 0.500 rad" in output_of(
        sys.executable, examples / "golden_model.py"
    )


def test_every_command_shows_an_example():
    waiting, seen = [""], 0
    while waiting:
        command = waiting.pop()
        text = run(f"{command} --help")
        assert re.search(rf"Example:\n  mbrx{command}\s", text)
        names = re.findall(
            r"^  ([a-z-]+) ", text.partition("Subcommands:")[2].partition("\n\n")[0], re.MULTILINE
        )
        waiting += [f"{command} {name}" for name in names]
        seen += 1
    assert seen > 25


def test_the_manual_names_only_what_exists():
    for page in [SOURCE / "README.md", *(SOURCE / "docs").glob("*.md")]:
        text = page.read_text()
        for link in re.findall(r"\]\(([^):#]+)[)#]", text):
            assert (page.parent / link).exists(), (page.name, link)
        for path in re.findall(r"`((?:scripts|tests)/[\w/.-]+)`", text):
            assert (SOURCE / path).exists(), (page.name, path)
