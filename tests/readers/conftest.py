import pytest

from sensorproof.model.errors import InputError
from sensorproof.readers import read


@pytest.fixture
def load(tmp_path):
    """Write content to a file of the given name, and read it."""

    def load(content, name="net.txt", format=None):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read(path, format=format)

    return load


@pytest.fixture
def refusal(load):
    """The one line with which the content is refused."""

    def refusal(*arguments, **options):
        with pytest.raises(InputError) as caught:
            load(*arguments, **options)
        assert "\n" not in str(caught.value)
        return str(caught.value)

    return refusal
