"""The window. Nothing outside this package imports Qt."""

import os

# pyqtgraph would take PyQt if that were installed too.
os.environ["PYQTGRAPH_QT_LIB"] = "PySide6"
