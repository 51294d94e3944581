"""The Material Design icons, in a grey that reads on both themes.

They come from qtawesome's font. Importing that package and loading all its fonts would slow the launch.
"""

import json
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QIcon, QPainter, QPixmap

_COLOURS = {QIcon.Mode.Normal: "#74808c", QIcon.Mode.Disabled: "#5074808c"}
_SIDES = 16, 18, 32, 36, 54  # of menus and of tool bars, on plain and on dense screens
_GLYPH_SHARE = 0.875


@cache
def _font() -> tuple[str, dict[str, str]]:
    """Its family, and the hexadecimal code of each icon."""
    package = find_spec("qtawesome")
    assert package is not None
    folder = Path(str(package.origin)).with_name("fonts")
    glyphs, codes = (max(folder.glob(f"materialdesignicons6-*.{kind}")) for kind in ("ttf", "json"))
    families = QFontDatabase.applicationFontFamilies(
        QFontDatabase.addApplicationFontFromData(glyphs.read_bytes())
    )
    return families[0], json.loads(codes.read_bytes())


@cache
def icon(name: str) -> QIcon:
    family, codes = _font()
    made, font = QIcon(), QFont(family)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    font.setStyleStrategy(QFont.StyleStrategy.NoSubpixelAntialias | QFont.StyleStrategy.NoFontMerging)
    for side in _SIDES:
        font.setPixelSize(round(_GLYPH_SHARE * side))
        for mode, colour in _COLOURS.items():
            picture = QPixmap(side, side)
            picture.fill(Qt.GlobalColor.transparent)
            with QPainter(picture) as painter:
                painter.setFont(font)
                painter.setPen(QColor(colour))
                painter.drawText(picture.rect(), Qt.AlignmentFlag.AlignCenter, chr(int(codes[name], 16)))
            made.addPixmap(picture, mode)
    return made
