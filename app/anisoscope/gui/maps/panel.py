"""One map in true map coordinates."""

import numpy as np
from PySide6.QtCore import QPoint
from PySide6.QtGui import QCursor
from PySide6.QtWidgets import QWidget

from anisoscope.gui.binding import follow, follow_when_visible
from anisoscope.gui.controls import Choice, action, barred_by, checked_when, stack, tool_bar
from anisoscope.gui.drawing.canvas import Canvas, Plot, Point
from anisoscope.gui.drawing.colour_bar import ColourBar
from anisoscope.gui.drawing.marks import Crosses, Line, Mark, notice
from anisoscope.gui.maps.colour_menu import colour_menu
from anisoscope.gui.maps.furniture import StrikeTicks, bearings, bin_outline, grid_picture
from anisoscope.gui.theme import Ink
from anisoscope.gui.wording import quantity
from anisoscope.project.layers import maps_of
from anisoscope.project.model import Result, Seismic
from anisoscope.project.view import MapPanel, Pointer
from anisoscope.project.workbench import Workbench
from anisoscope.survey.colours import ColourScale, natural_scale
from anisoscope.survey.grid import BinGrid
from anisoscope.survey.maps import Maps


class MapView(QWidget):
    def __init__(self, bench: Workbench, index: int) -> None:
        super().__init__()
        self._bench, self._index = bench, index
        self.plot, self.colour_bar = Plot(), ColourBar()
        self.canvas = Canvas(self.plot, self.colour_bar)
        stage = self.plot.stage
        stage.setAspectLocked()
        stage.on_click, stage.on_hover = self._click, self._hover
        stage.draw(())
        self.colour_bar.stage.on_click = lambda point: self._offer_colours(QCursor.pos())
        self.colour_bar.stage.on_menu = lambda point, on_screen: self._offer_colours(on_screen)
        self.attribute = Choice(
            bench,
            self._attributes,
            lambda: self.panel.attribute,
            self._choose_attribute,
            "The attribute shown",
            14,
        )
        ticks = action(
            self,
            "Strike ticks",
            lambda: bench.change_panel(index, ticks=not self.panel.ticks),
            picture="slash-forward",
            tip="Strike ticks: drawn where the anisotropy is significant, and longer where it is stronger",
        )
        self.tools = tool_bar(
            self.attribute,
            barred_by(bench, checked_when(bench, ticks, lambda: self.panel.ticks), self._why_no_ticks),
            action(self, "Colours", lambda: self._offer_colours(QCursor.pos()), picture="palette-outline"),
            action(self, "Show the whole map", self.show_all, picture="fit-to-screen-outline"),
        )
        stack(self, self.tools, self.canvas, grows=self.canvas)
        follow_when_visible(self, bench, self._content, self._draw)
        follow_when_visible(self, bench, lambda: (bench.survey, bench.bin_number), self._draw_selection)
        follow_when_visible(self, bench, lambda: bench.pointer, self._draw_pointer)
        follow(self, bench, lambda: self.maps and self.maps.grid, self.show_all)

    @property
    def panel(self) -> MapPanel:
        panels = self._bench.view.panels
        return panels[min(self._index, len(panels) - 1)]

    @property
    def maps(self) -> Maps | None:
        return maps_of(self._bench.project, self.panel.item)

    def show_all(self) -> None:
        if self.maps:
            self.plot.stage.cover(*self.maps.grid.outline())

    def _attributes(self) -> dict[str, str]:
        return {each.name: each.label for each in self.maps.attributes} if self.maps else {}

    def _choose_attribute(self, name: str) -> None:
        self._bench.change_panel(self._index, attribute=name, scale=None)

    def _ticked(self) -> Result | None:
        """The result on this map, or over anything else, the active one."""
        return self._bench.project.get(self.panel.item, Result) or self._bench.result

    def _why_no_ticks(self) -> str:
        return "" if self._ticked() else "Strike ticks need a result: run an analysis first"

    def _outlined(self) -> list[BinGrid]:
        shown = self._bench.project.of(Seismic).items()
        return [item.content.survey.grid for key, item in shown if key not in self._bench.view.hidden]

    def _content(self) -> object:
        return self.panel, self.maps, self._ticked(), self._outlined()

    def _scale(self, maps: Maps) -> ColourScale:
        name = self.panel.attribute
        return self.panel.scale or natural_scale(maps.attribute(name), maps[name])

    def _draw(self) -> None:
        maps, result = self.maps, self._ticked()
        if maps is None:
            self.plot.stage.draw([notice("Nothing is on this map. Choose something in the project tree.")])
            return
        grid, values, scale = maps.grid, maps[self.panel.attribute], self._scale(maps)
        marks: list[Mark] = [grid_picture(grid, scale.paint(values))]
        marks += [Line(*each.outline(), Ink.MUTED) for each in self._outlined()]
        if result and self.panel.ticks:
            marks.append(StrikeTicks(result.maps, result.recipe.analysis.intensity))
        if np.isnan(values).all():
            marks.append(notice("This attribute could not be estimated in any bin."))
        self.plot.stage.draw([*marks, *bearings(grid)])
        self.colour_bar.present(scale, maps.attribute(self.panel.attribute).title(grid))
        self._name_axes(grid)

    def _name_axes(self, grid: BinGrid) -> None:
        left, bottom = self.plot.axis["left"], self.plot.axis["bottom"]
        left.whole = bottom.whole = not grid.located
        if grid.located:
            left.describe = bottom.describe = None
            self.plot.name_axes(bottom=f"X ({grid.unit.symbol})", left=f"Y ({grid.unit.symbol})")
        else:
            left.describe = lambda row: str(grid.inlines.number(round(row)))
            bottom.describe = lambda column: str(grid.crosslines.number(round(column)))
            self.plot.name_axes(bottom="Crossline", left="Inline")

    def _draw_selection(self) -> None:
        survey, chosen = self._bench.survey, self._bench.bin_number
        self.plot.stage.draw(
            [bin_outline(survey.grid, chosen)] if survey and chosen is not None else [], "selection"
        )

    def _draw_pointer(self) -> None:
        pointer = self._bench.pointer
        elsewhere = pointer is not None and not self.canvas.underMouse()
        marks = [Crosses(pointer.x, pointer.y, "#ff2d55", 12)] if pointer and elsewhere else []
        if marks or self.plot.stage.marks("pointer"):
            self.plot.stage.draw(marks, "pointer")

    def _click(self, point: Point) -> None:
        survey = self._bench.survey
        chosen = survey.grid.bin_at(*point) if survey else None
        if survey and chosen is not None:
            self._bench.look(place=survey.grid.centre(chosen), focus=self._index)

    def _hover(self, point: Point | None) -> None:
        maps, reading = self.maps, ""
        if point and maps and (under := maps.grid.bin_at(*point)) is not None:
            attribute, value = maps.attribute(self.panel.attribute), maps[self.panel.attribute].flat[under]
            shown = quantity(float(value), maps.grid.unit.spell(attribute.unit)) if np.isfinite(value) else ""
            reading = f"{attribute.label} {shown or f'is null: {maps.reason(under).text}'}"
        self._bench.point_at(Pointer(*point, reading=reading) if point else None)

    def _offer_colours(self, on_screen: QPoint) -> None:
        if self.maps:
            menu = colour_menu(
                self, self._scale(self.maps), lambda s: self._bench.change_panel(self._index, scale=s)
            )
            menu.popup(on_screen)
