from anisoscope.error_log import log_unexpected


def test_a_fault_about_a_name_that_is_not_unicode_is_logged(tmp_path, monkeypatch):
    monkeypatch.setenv("ANISOSCOPE_CACHE", str(tmp_path))
    assert "errors.log" in log_unexpected(ValueError("caf\udce9.sgy"))
    assert b"caf\\udce9.sgy" in (tmp_path / "errors.log").read_bytes()
