"""One layer of a plot's marks."""

from collections.abc import Sequence
from dataclasses import replace

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QImage, QPainter, QTransform
from PySide6.QtWidgets import QWidget

from anisoscope.gui.drawing.marks import Frame, Mark
from anisoscope.gui.drawing.raster import Raster, can_stroke
from anisoscope.gui.theme import Ink, is_dark, small_font


class Sheet(pg.GraphicsObject):
    """Paints a stage's marks in its pixels, so that lines and text keep their size at any zoom.

    On the screen the lowest sheet is kept as an image, so that a cursor can move over it cheaply.
    """

    def __init__(self, stage: pg.ViewBox, is_lowest: bool) -> None:
        super().__init__(stage)
        self.marks: Sequence[Mark] = ()
        self._is_lowest, self._image = is_lowest, QImage()
        self._imaged_marks: Sequence[Mark] | None = None
        self._imaged_as: object = None
        stage.sigTransformChanged.connect(self._moved)
        stage.sigResized.connect(self._moved)

    def _moved(self) -> None:
        self.prepareGeometryChange()
        self.update()

    def boundingRect(self) -> QRectF:
        return QRectF(self.parentItem().rect()) if self.parentItem() else QRectF()

    def paint(self, painter: QPainter, option: object, screen: QWidget | None = None) -> None:
        if not self.marks:
            return
        frame = self.parentItem().frame
        # An exported figure has no widget, and must get its lines as vectors.
        if self._is_lowest and screen is not None and not frame.box.isEmpty():
            self._paint_image(painter, frame, screen)
        else:
            self._paint_marks(painter, frame)

    def _paint_marks(self, painter: QPainter, frame: Frame) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(small_font())
        for mark in self.marks:
            mark.paint(painter, frame)

    def _paint_image(self, painter: QPainter, frame: Frame, screen: QWidget) -> None:
        to_device = painter.deviceTransform()
        place = to_device.mapRect(frame.box).toAlignedRect()
        to_image = to_device * QTransform.fromTranslate(-place.x(), -place.y())
        wanted = frame.transform, frame.box, to_image, is_dark(), can_stroke()
        if self._imaged_marks is not self.marks or self._imaged_as != wanted:
            if self._image.size() != place.size():
                self._image = QImage(place.size(), QImage.Format.Format_RGB32)
                # Fonts are sized in points.
                self._image.setDotsPerMeterX(round(screen.logicalDpiX() / 0.0254))
                self._image.setDotsPerMeterY(round(screen.logicalDpiY() / 0.0254))
            self._image.fill(Ink.PAPER.colour)
            raster = Raster(self._image, to_image) if can_stroke() else None
            with QPainter(self._image) as own:
                own.setTransform(to_image)
                self._paint_marks(own, replace(frame, raster=raster))
            self._imaged_marks, self._imaged_as = self.marks, wanted
        painter.save()
        painter.setTransform(to_image.inverted()[0], True)
        painter.drawImage(QPointF(), self._image)
        painter.restore()
