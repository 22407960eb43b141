import pytest

from g3p.problems import load_cases


@pytest.fixture
def write(tmp_path):
    def write(text, name="cases.csv"):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return path

    return write


@pytest.fixture
def load(write):
    return lambda text, name="cases.csv", **options: load_cases(write(text, name), **options)
