"""The window. Nothing outside this package imports Qt."""

import os

# pyqtgraph and qtawesome would take PyQt if that were installed too.
os.environ["PYQTGRAPH_QT_LIB"] = "PySide6"
os.environ["QT_API"] = "pyside6"
