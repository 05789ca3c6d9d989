from tests.datasets.conftest import folders, listed, load  # noqa: F401
