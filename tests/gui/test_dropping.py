from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QMessageBox

from anisoscope.gui.wells.dialogs import WellDialog


def drop(user, *paths):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
    rest = Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    for event in (QDragEnterEvent(QPointF(600, 300), *rest), QDropEvent(QPointF(600, 300), *rest)):
        QApplication.sendEvent(user.window, event)
        assert event.isAccepted()


def test_dropped_files_are_opened(user, small_survey, tmp_path):
    drop(user, small_survey.top)
    assert "Open the seismic that it goes with first" in user.dialog(QMessageBox).text()
    user.answer("OK")
    drop(user, small_survey.gathers)
    user.accept_preview()
    drop(user, small_survey.top, small_survey.velocity)
    for kind in ("A horizon", "A velocity"):
        user.answer(kind)
        user.accept_preview()
    assert (user.bench.horizon.name, user.bench.velocity.name) == ("top", "velocity")
    drop(user, tmp_path / "a.las", tmp_path / "b.las")
    assert "b.las" in user.dialog(WellDialog).files["logs"].text()
    user.dialog(WellDialog).reject()

    user.menu("Save")
    user.give_files(tmp_path / "kept.anisoscope")
    user.settle()
    user.menu("New project")
    drop(user, tmp_path / "kept.anisoscope")
    assert user.wait_for(lambda: user.bench.horizon).name == "top"
