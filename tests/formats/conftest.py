from tests.datasets.conftest import folders, listed, load, title  # noqa: F401
