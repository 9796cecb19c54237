import pytest

from tests.harness import Client, free_port


@pytest.mark.parametrize(
    ("name", "value", "told"),
    [
        ("AGENCY_BUILD_TIME", "25:00", "AGENCY_BUILD_TIME is wrong"),
        ("AGENCY_TIME_ZONE", "Mars/Olympus", "AGENCY_TIME_ZONE is wrong"),
        ("AGENCY_MAX_UPLOAD", "plenty", "AGENCY_MAX_UPLOAD is wrong"),
        ("AGENCY_BASE_URL", "example.org", "http:// or https://"),
        ("AGENCY_SMTP_URL", "smtp://user:secret/word@localhost", "port is not a number"),
        ("AGENCY_DATABASE_URL", "mysql://user:secret@localhost/x", "AGENCY_DATABASE_URL is wrong"),
        ("AGENCY_DATABASE_URL", "sqlite:///:memory:", "names a file alone"),
        ("AGENCY_DATABASE_URL", "sqlite://host/file", "names a file alone"),
        ("AGENCY_DATABASE_URL", "postgresql://user:a@secret@127.0.0.1/x", "%40"),
        ("AGENCY_DATABASE_URL", f"sqlite:///{__file__}", "not a database"),
        ("AGENCY_DATABASE_URL", "postgresql://user:secret@127.0.0.1:{closed}/x", "fails"),
        ("AGENCY_DATA_DIR", f"{__file__}/data", "Not a directory"),
        ("AGENCY_OFFICIAL_SCHEMAS", "/no/such/folder", "AGENCY_OFFICIAL_SCHEMAS is wrong"),
        ("AGENCY_TLS_KEY", __file__, "AGENCY_TLS_CERTIFICATE must be too"),
        ("AGENCY_TLS_CERTIFICATE", __file__, "matching pair of PEM files"),
    ],
)
def test_a_wrong_setting_gets_one_plain_line(tmp_path, name, value, told):
    env = {"AGENCY_DATA_DIR": str(tmp_path), name: value.format(closed=free_port())}
    (line,) = Client(env, "").run("serve", "--port", 0, exit_code=1).splitlines()
    assert told in line and "secret" not in line
