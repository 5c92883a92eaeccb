import pytest

from stabreg._cli.main import main


@pytest.fixture
def solve(tmp_path, monkeypatch, capsys):
    """Run `stabreg solve` in an empty folder, for its exit status, output and errors."""
    monkeypatch.chdir(tmp_path)

    def solve(line):
        try:
            status = main(["solve", *line.split()])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return solve
