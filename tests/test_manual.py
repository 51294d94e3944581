import re
import shlex
import shutil
from contextlib import chdir
from pathlib import Path

import numpy as np
import pytest

import manual_files
from anisoscope.cli.main import main
from anisoscope.cli.parser import parse

CHECKOUT = Path(__file__).parents[1]
PAGES = [CHECKOUT / "README.md", *sorted((CHECKOUT / "docs").glob("*.md"))]
OWN_FILES = {
    "imaging": manual_files.coarse_survey,
    "projects": manual_files.project,
    "splitting": manual_files.shear_waves,
    "vsp-anisotropy": manual_files.demo_well,
}


def commands_in(text):
    """But for the summaries of usage, which have brackets or dots, and for lists."""
    lines = re.findall(r"^    anisoscope (.+)$", text.replace("\\\n", ""), re.MULTILINE)
    return [shlex.split(line, comments=True) for line in lines if not re.search(r"[\[(]|\.\.\.|--list", line)]


def examples_on(page):
    """Its commands, but for those that need a cluster, and its programs."""
    text = page.read_text(encoding="utf-8")
    commands = [each for each in commands_in(text) if "--scheduler" not in each]
    return commands, re.findall(r"```python\n(.+?)```", text, re.DOTALL)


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


@pytest.fixture(scope="module")
def common_files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("manual")
    with chdir(folder):
        for make in (manual_files.survey, manual_files.wells, manual_files.maps, manual_files.p_waves):
            make()
    return folder


@pytest.mark.parametrize(
    "page", [page for page in PAGES if any(examples_on(page))], ids=lambda page: page.stem
)
def test_examples_run(page, common_files, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(shutil.copytree(common_files, tmp_path, dirs_exist_ok=True))
    if page.stem in OWN_FILES:
        OWN_FILES[page.stem]()
    commands, programs = examples_on(page)
    for arguments in commands:
        assert main(arguments) == 0, capsys.readouterr().err
        assert "-o" not in arguments or Path(arguments[arguments.index("-o") + 1]).exists()
    for program in programs:
        exec(f"import anisoscope\n{program}", {})
    if page.stem == "tutorial":
        check_what_the_tutorial_says()


def check_what_the_tutorial_says():
    table = np.genfromtxt("vvaz.csv", delimiter=",", names=True, usecols=("strike", "anisotropy_pct"))
    assert abs((table["strike"][[-1, 0]] - [0, 90] + 90) % 180 - 90).max() < 1
    assert round(np.median(table["anisotropy_pct"])) == 11
    assert Path("strike.zmap").stat().st_size
