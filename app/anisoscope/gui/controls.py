"""Small widgets that show a value of the workbench and change it."""

from collections.abc import Callable, Iterable, Mapping
from enum import StrEnum
from html import escape
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QSize, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QComboBox, QLabel, QMenu, QPushButton, QToolBar, QVBoxLayout, QWidget

from anisoscope.gui.binding import follow
from anisoscope.gui.icons import icon
from anisoscope.project.store import Store
from anisoscope.project.workbench import Workbench

Key = TypeVar("Key")


class Choice(QComboBox):
    """`options` gives the label of each value."""

    def __init__(
        self,
        store: Store,
        options: Callable[[], Mapping[Key, str]],
        read: Callable[[], Key | None],
        write: Callable[[Key], None],
        tip: str,
        letters: int = 0,
    ) -> None:
        super().__init__()
        self.setToolTip(tip)
        self.setAccessibleName(tip)
        # Clicks must not take the keyboard from the views, and the wheel must not change what it passes over.
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        policy = QComboBox.SizeAdjustPolicy
        self.setSizeAdjustPolicy(
            policy.AdjustToMinimumContentsLengthWithIcon if letters else policy.AdjustToContents
        )
        self.setMinimumContentsLength(letters)

        def show() -> None:
            offered = options()
            if list(offered.values()) != [self.itemText(k) for k in range(self.count())]:
                self.clear()
                self.addItems(list(offered.values()))
                self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 30)
            self.setCurrentIndex(next((k for k, value in enumerate(offered) if value == read()), -1))

        follow(self, store, lambda: (options(), read()), show)
        self.activated.connect(lambda index: write(list(options())[index]))

    def wheelEvent(self, event: Any) -> None:
        event.ignore()


def view_choice(bench: Workbench, name: str, values: Iterable[StrEnum], tip: str, prefix: str = "") -> Choice:
    """A choice for one field of the view."""
    labels = {value: (prefix + value).capitalize() for value in values}
    return Choice(
        bench,
        lambda: labels,
        lambda: getattr(bench.view, name),
        lambda v: bench.look(**{name: v}),
        tip,
    )


def action(
    owner: QObject, text: str, do: Callable[[], object], *, key: str = "", picture: str = "", tip: str = ""
) -> QAction:
    made = QAction(text, owner)
    made.triggered.connect(lambda: do())
    if key:
        made.setShortcuts([QKeySequence(each) for each in key.split(" or ")])
    if picture:
        made.setIcon(icon(picture))
    made.setToolTip((tip or text.replace("&", "").rstrip("…")) + (f" ({key})" if key else ""))
    return made


def checked_when(store: Store, made: QAction, read: Callable[[], bool]) -> QAction:
    made.setCheckable(True)
    follow(made, store, read, lambda: made.setChecked(read()))
    made.triggered.connect(lambda: made.setChecked(read()))
    return made


def barred_by(store: Store, made: QAction, obstacle: Callable[[], str]) -> QAction:
    """Disable an action, with the reason in its tip, while `obstacle` gives one."""
    tip = made.toolTip()

    def show() -> None:
        made.setEnabled(not obstacle())
        made.setToolTip(obstacle() or tip)

    follow(made, store, obstacle, show)
    return made


def view_switch(bench: Workbench, owner: QObject, text: str, name: str, **looks: str) -> QAction:
    """Turns one field of the view on and off."""
    made = action(owner, text, lambda: bench.look(**{name: not getattr(bench.view, name)}), **looks)
    return checked_when(bench, made, lambda: getattr(bench.view, name))


def item_choice(bench: Workbench, name: str, kind: type[object], tip: str, letters: int = 8) -> Choice:
    """Chooses the active item of a kind."""

    def names() -> dict[str, str]:
        return {key: item.name for key, item in bench.project.of(kind).items()}

    return Choice(
        bench, names, lambda: getattr(bench.view, name), lambda key: bench.look(**{name: key}), tip, letters
    )


def passing_menu(owner: QWidget) -> QMenu:
    """A menu that is made for one use."""
    menu = QMenu(owner)
    menu.setToolTipsVisible(True)
    menu.aboutToHide.connect(menu.deleteLater)
    return menu


def menu_entry(menu: QMenu, text: str, do: Callable[[], object], checked: bool | None = None) -> QAction:
    """`text` is shown as it is, even with an ampersand in it."""
    entry = action(menu, text.replace("&", "&&"), do)
    entry.setCheckable(checked is not None)
    entry.setChecked(bool(checked))
    menu.addAction(entry)
    return entry


def plain_tip(text: str) -> str:
    """Qt takes a tip for markup if it looks like any."""
    return f"<p>{escape(text)}</p>"


def label(text: str = "", tone: str = "", wrap: bool = False) -> QLabel:
    """Always plain text: names that users typed are never taken for markup."""
    made = QLabel(text)
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setProperty("tone", tone)
    made.setWordWrap(wrap)
    return made


def button(text: str, do: Callable[[], object], tone: str = "") -> QPushButton:
    made = QPushButton(text)
    made.setProperty("tone", tone)
    made.setAutoDefault(False)
    made.clicked.connect(lambda: do())
    return made


def tool_bar(*entries: QAction | QWidget | None) -> QToolBar:
    """None is a separator. What does not fit goes into an overflow menu."""
    bar = QToolBar()
    bar.setIconSize(QSize(18, 18))
    for entry in entries:
        if entry is None:
            bar.addSeparator()
        elif isinstance(entry, QAction):
            bar.addAction(entry)
        else:
            bar.addWidget(entry)
    return bar


def stack(owner: QWidget, *widgets: QWidget, grows: QWidget | None = None) -> None:
    layout = QVBoxLayout(owner)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(0)
    for widget in widgets:
        layout.addWidget(widget, int(widget is grows))
