from PySide6.QtWidgets import QMenu, QWidget


def example_menu(owner: QWidget, bench: object, documents: object) -> QMenu:
    return QMenu("Examples", owner)
