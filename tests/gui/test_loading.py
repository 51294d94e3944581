from PySide6.QtWidgets import QTextBrowser

from anisoscope.gui.dialogs.common import PreviewDialog


def test_a_file_that_is_not_segy_is_named_and_cannot_be_opened(user, tmp_path):
    (tmp_path / "notes.sgy").write_text("hello")
    user.menu("Open seismic…")
    user.give_files(tmp_path / "notes.sgy")
    dialog = user.dialog(PreviewDialog)
    assert "notes.sgy: is not SEG-Y" in user.wait_for(dialog.problem.text)
    assert not dialog.accept_button.isEnabled()
    dialog.reject()


def test_header_bytes_and_unit_from_the_dialog_are_used(user, small_survey):
    user.menu("Open seismic…")
    user.give_files(small_survey.gathers)
    dialog = user.dialog(PreviewDialog)
    dialog.words["inline"].setText("193")
    dialog.words["crossline"].setText("189")
    user.choose(dialog.unit, "Feet")
    user.accept_preview()
    grid = user.bench.survey.grid
    assert (grid.inlines.first, grid.crosslines.first, grid.unit) == (201, 101, "feet")


def test_a_horizon_of_another_survey_is_refused_in_the_preview(user, small_survey, tmp_path):
    (tmp_path / "far.txt").write_text("1 1 900\n1 2 900\n2 1 900\n")
    user.open_seismic(small_survey.gathers)
    user.menu("Add a horizon…")
    dialog = user.dialog(PreviewDialog)
    dialog.source.setText(str(tmp_path / "far.txt"))
    assert "far.txt: lies outside the survey" in user.wait_for(dialog.problem.text)
    dialog.reject()


def test_a_failed_run_says_why_and_keeps_the_project(user, small_survey):
    user.open_seismic(small_survey.gathers)
    user.add("horizon", 9000)
    user.add("velocity", 2400)
    project = user.bench.project
    user.run("AVAZ")
    assert "9000 ms is outside gathers.sgy" in user.read_message()
    assert user.bench.project is project


def test_removing_the_gathers_leaves_the_result_on_the_map(user, small_survey):
    user.load(small_survey)
    user.run("AVAZ", horizon="top")
    user.tree_menu("gathers", "Remove")
    assert user.bench.survey is None
    assert user.window.maps.views[0].maps is user.bench.result.maps
    assert not user.window.analysis.run_button.isEnabled()


def test_the_question_mark_lists_the_keys(user):
    user.press("?")
    pages = [page.toPlainText() for page in user.window.findChildren(QTextBrowser) if page.isVisible()]
    assert "Next line or slice" in pages[0]
