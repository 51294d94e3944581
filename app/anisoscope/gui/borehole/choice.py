"""The choice of VSP, which every page of the Borehole workspace shares."""

from anisoscope.gui.controls import Choice
from anisoscope.project.vsp import vsp_key
from anisoscope.project.workbench import Workbench
from anisoscope.survey.vsp import Vsp


def vsp_choice(bench: Workbench, components: tuple[str, ...] = ()) -> Choice:
    """Offers the VSPs that have these components. `project.vsp.chosen_vsp` gives the one that it shows."""

    def names() -> dict[str, str]:
        items = bench.project.of(Vsp).items()
        return {key: item.name for key, item in items if {*components} <= {*item.content.components}}

    return Choice(
        bench,
        names,
        lambda: vsp_key(bench, components),
        lambda key: bench.fill_in("borehole", "vsp", key),
        "The VSP to work on",
        letters=8,
    )
