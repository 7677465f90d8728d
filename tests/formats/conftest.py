"""Files written from a line of text, in which " / " ends a line."""

import pytest

from wakeproof.formats.graphs.reading import read_graph


@pytest.fixture
def write(tmp_path):
    def write(content, name="graph.txt"):
        if isinstance(content, str):
            content = (content.replace(" / ", "\n") + "\n").encode()
        (tmp_path / name).write_bytes(content)
        return tmp_path / name

    return write


@pytest.fixture
def read(write):
    return lambda content, name="graph.txt", **options: read_graph(write(content, name), **options)


@pytest.fixture
def edges(read):
    """The edges of a file, as "u~v" joined by " & "."""

    def edges(*file, **options):
        graph = read(*file, **options)
        return " & ".join(f"{graph.labels[u]}~{graph.labels[v]}" for u, v in graph.edges())

    return edges
