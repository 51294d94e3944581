import re
import shlex
from pathlib import Path

import numpy as np
import pytest

from anisoscope.cli.main import main
from anisoscope.cli.parser import parse

CHECKOUT = Path(__file__).parents[1]
PAGES = [CHECKOUT / "README.md", *sorted((CHECKOUT / "docs").glob("*.md"))]


def text_of(name):
    return (CHECKOUT / "docs" / f"{name}.md").read_text(encoding="utf-8")


def commands_in(text):
    """But for the summaries of usage, which have brackets or dots, and for lists."""
    lines = re.findall(r"^    anisoscope (.+)$", text.replace("\\\n", ""), re.MULTILINE)
    return [shlex.split(line, comments=True) for line in lines if not re.search(r"[\[(]|\.\.\.|--list", line)]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_commands_parse_and_links_lead_somewhere(page):
    text = page.read_text(encoding="utf-8")
    for arguments in commands_in(text):
        assert callable(parse(arguments).command)
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / name if name else page
        assert target.is_file(), name
        if anchor:
            headings = re.findall(r"^#+ (.+)$", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]


@pytest.mark.parametrize("name", ["tutorial", "true-amplitudes", "laboratory"])
def test_examples_that_make_their_own_data_run(name, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (code,) = re.findall(r"```python\n(.+?)```", text_of(name), re.DOTALL)
    exec(f"import anisoscope\n{code}", {})
    assert capsys.readouterr().out


def test_the_tutorial_gives_what_it_says(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert [main(arguments) for arguments in commands_in(text_of("tutorial"))] == [0] * 4
    table = np.genfromtxt("vvaz.csv", delimiter=",", names=True, usecols=("strike", "anisotropy_pct"))
    assert abs((table["strike"][[-1, 0]] - [0, 90] + 90) % 180 - 90).max() < 1
    assert round(np.median(table["anisotropy_pct"])) == 11
    assert Path("strike.zmap").stat().st_size
