"""A file that is parsed in parts gives what it gives whole."""

import os

import pytest

import hopflow
from hopflow._read import threads

ROWS = [f"{10**12 * (row % 7)},{row},{row % 5 + 1}" for row in range(400)]


def outcome(path):
    try:
        graph = hopflow.read(path)
        tails, heads = graph.vertices[graph._edges.tails], graph.vertices[graph._edges.heads]
        return graph.vertices.tolist(), tails.tolist(), heads.tolist(), repr(graph._effective_weights().tolist())
    except hopflow.HopflowError as error:
        return str(error)


@pytest.mark.parametrize(
    "ending",
    [
        [],
        ["1,2,2.5"],
        ["x,2,1"],
        ["1.5,2,1"],
        ["1,2,"],
        ["1,2"],
        ["1,2,3,4"],
        ["1,2,3,"],
        ["1,2,True"] * 2000,
        [""] * 20000,
    ],
    ids=[
        "plain",
        "decimal",
        "name",
        "float ID",
        "missing",
        "short",
        "long",
        "trailing comma",
        "booleans",
        "blank lines",
    ],
)
def test_parts_give_the_whole(tmp_path, monkeypatch, ending):
    path = tmp_path / "edges.csv"
    path.write_text("\n".join(["source,target,weight", *ROWS, *ending, ""]))
    whole = outcome(path)
    monkeypatch.setattr(threads, "_PART_BYTES", 100)
    monkeypatch.setattr(os, "cpu_count", lambda: 8)
    assert len(threads.whole_lines(path.read_bytes())) > 1
    assert outcome(path) == whole
