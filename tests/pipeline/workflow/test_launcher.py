"""envs/run, beside stand-ins for pip and uv that note how they were called."""

import ast
import os
import shutil
import signal
import subprocess
import sys

import pytest

from checkout import ROOT

INSTALLER = """
import os, pathlib, sys
name = pathlib.Path(__file__).stem
if sys.argv[1] == "config":
    sys.exit(print(os.environ["SETTINGS"]))
with open("calls", "a") as log:
    print(name, sys.argv[-1], os.environ.get("UV_DEFAULT_INDEX", ""), file=log)
told = {k: x for k, x in os.environ.items() if k.startswith(("PIP_", "UV_", "PYTHON"))}
pathlib.Path(f"{name}.told").write_text(repr(told))
if os.environ["FAULT"] == "kill":
    pathlib.Path(".venv/half").touch()
    os.kill(os.getppid(), 9)
sys.exit(name in os.environ["FAULT"])
"""
VENV_WITHOUT_PIP = """
import sys
del sys.path[0]
import venv
venv.main([*sys.argv[1:], "--without-pip"])
"""
VARIABLES = {"PATH": os.environ["PATH"], "PYTHONDONTWRITEBYTECODE": "1"}
BY_UV = ["pip uv", "uv envs/requirements.txt", "uv ."]
BY_PIP = ["pip envs/requirements.txt", "pip ."]


@pytest.fixture
def launch(tmp_path):
    shutil.copytree(ROOT / "envs", tmp_path / "envs")
    # Isolated, Python would not find the stand-ins.
    (tmp_path / "envs/run").write_text((ROOT / "envs/run").read_text().replace('"-I"', '"-E"'))
    shutil.copytree(ROOT / "workflow", tmp_path / "workflow")
    files = {"pyproject.toml": "", "pip.py": INSTALLER, "uv.py": INSTALLER, "calls": ""}
    for name, text in (files | {"venv.py": VENV_WITHOUT_PIP}).items():
        (tmp_path / name).write_text(text)

    def launched(
        *python, fault="", settings="", code="sys.prefix, sys.dont_write_bytecode", **more
    ):
        command = ["envs/run", "python", "-c", f"import sys; print({code})"]
        done = subprocess.run(
            [sys.executable, *python, *command],
            cwd=tmp_path,
            env={**VARIABLES, "FAULT": fault, "SETTINGS": settings, **more},
            capture_output=True,
            text=True,
        )
        done.calls = [line.strip() for line in (tmp_path / "calls").read_text().splitlines()]
        return done

    return launched


def test_it_recovers_from_an_interrupted_install(launch, tmp_path):
    stopped = launch(fault="kill")
    assert stopped.returncode == -signal.SIGKILL
    assert "create .venv ." in stopped.stderr
    for _ in range(2):
        done = launch()
        assert done.stdout.strip() == f"{tmp_path / '.venv'} False"
        assert done.calls == ["pip uv", *BY_UV]
    assert not (tmp_path / ".venv/half").exists()


def test_uv_is_given_the_mirror_that_pip_would_use(launch):
    done = launch(settings=":env:.index-url='file:///near'\nglobal.index-url='file:///far'")
    assert done.calls == [f"{call} file:///near" for call in BY_UV]


@pytest.mark.parametrize(
    ("options", "before"), [({"fault": "uv"}, BY_UV[:2]), ({"settings": "global.no-index='1'"}, [])]
)
def test_pip_installs_what_uv_cannot_or_may_not(launch, options, before):
    done = launch(**options)
    assert (done.returncode, done.calls) == (0, [*before, *BY_PIP])


def test_the_installers_are_told_how_to_reach_the_packages_and_nothing_else(launch, tmp_path):
    (tmp_path / "uv.toml").write_text('[[index]]\nurl = "file:///uv"\n[pip]\ntarget = "/other"')
    settings = "global.proxy='file:///proxy'\ninstall.prefix='/other'\n:env:.user='1'"
    shell = {"PIP_USER": "1", "UV_PYTHON": "/other", "UV_OVERRIDE": "x", "UV_HTTP_TIMEOUT": "9"}
    assert launch(settings=settings, PYTHONOPTIMIZE="2", **shell).returncode == 0
    assert ast.literal_eval((tmp_path / "uv.told").read_text()) == {
        "PIP_CONFIG_FILE": os.devnull,
        "PIP_PROXY": "file:///proxy",
        "UV_HTTP_TIMEOUT": "9",
        "UV_INDEX": "file:///uv",
        "UV_NO_CONFIG": "1",
    }


def test_a_users_pythonpath_comes_after_python_and_the_pins(launch, tmp_path):
    (tmp_path / "site").mkdir()
    (tmp_path / "site/hashlib.py").write_text("raise SystemExit('a foreign module ran')")
    path = launch(code="*sys.path, sep=chr(10)", PYTHONPATH=str(tmp_path / "site")).stdout.split(
        "\n"
    )
    assert path[path.index(str(tmp_path / "site")) - 1].endswith("site-packages")


def test_a_failed_install_is_not_taken_for_a_whole_one(launch):
    assert "could not install" in launch(fault="pip and uv").stderr
    assert launch().calls[-3:] == BY_UV


def test_a_clone_with_autocrlf_keeps_its_line_ends(tmp_path):
    shutil.copytree(ROOT / "envs", tmp_path / "envs")
    shutil.copy(ROOT / ".gitattributes", tmp_path)
    git = ["git", "-C", tmp_path, "-c", "core.autocrlf=true"]
    for command in ("init", "add .", "checkout-index --all --prefix=clone/"):
        subprocess.run([*git, *command.split()], check=True, capture_output=True)
    assert (tmp_path / "clone/envs/run").read_bytes().startswith(b"#!/usr/bin/env python3\n")


def test_it_says_when_python_is_too_old(launch, tmp_path):
    pretend = (
        "import runpy, sys; sys.version_info = (3, 10); runpy.run_path(sys.argv[1], {}, '__main__')"
    )
    stopped = launch("-c", pretend)
    assert stopped.returncode == 1
    assert "needs Python 3.11 or newer" in stopped.stderr
    assert not (tmp_path / ".venv").exists()
