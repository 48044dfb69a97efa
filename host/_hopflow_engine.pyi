"""The CPU engine, built from native/. Integer arrays are int32, and all arrays are contiguous."""

import enum
from typing import Any, TypeAlias

from numpy.typing import NDArray

_Array: TypeAlias = NDArray[Any]

# The vertices in ascending order, or None for all of them; and their distances and parents.
_Found: TypeAlias = tuple[_Array | None, _Array, _Array]

# search/

class CycleFound(Exception):
    """A backend's way to report a negative cycle. Its argument is the list of the cycle's arcs."""

class Algorithm(enum.Enum):
    BREADTH_FIRST = 0
    DELTA_STEPPING = 1
    BELLMAN_FORD = 2

class Engine:
    def __init__(
        self,
        offsets: _Array,
        tails: _Array,
        heads: _Array,
        weights: _Array,
        lightest: float,
        heaviest: float,
        tolerance: float,
        rounding: float,
        exact_below: float,
        /,
    ) -> None: ...
    def tie_radius(self, cost: float, /) -> float:
        """Without negative weights: the most that a path can cost and still tie with one of `cost`."""

    def search(
        self, algorithm: Algorithm, sources: _Array, cutoff: float, delta: float, threads: int, /
    ) -> tuple[_Found, int, int]:
        """Also returns the relaxations and the rounds. A delta of 0 is automatic."""

    def within_hops(
        self, sources: _Array, cutoff: float, max_hops: int, /
    ) -> tuple[_Found, tuple[_Array, _Array, _Array], int, int]:
        """As `search`, with the fields of Steps."""

    def repair(self, sources: _Array, target: int | None, cutoff: float, arcs: _Array, /) -> tuple[_Found, int]:
        """Also returns the number of vertices that needed a better route."""

    def find_arcs(self, vertices: _Array | None, parents: _Array, /) -> _Array:
        """The lightest arc from each vertex's parent."""

    def has_cycle(self, arcs: _Array, /) -> bool: ...

def roots_and_depths(parents: _Array, /) -> tuple[_Array, _Array]: ...
def walk_back(arcs: _Array, before: _Array, step: int, /) -> list[int] | None:
    """The arcs of the steps that lead to `step`, in order. None if they form a cycle."""

def group_by(keys: _Array, key_count: int, /) -> tuple[_Array, _Array]:
    """The offsets and the order of a stable sort."""

def find_route(
    engine: Engine, algorithm: Algorithm, source: int, target: int, cutoff: float, bidirectional: bool, threads: int, /
) -> tuple[list[int], float] | None: ...
def find_routes(
    engine: Engine,
    algorithm: Algorithm,
    sources: _Array,
    targets: _Array,
    offsets: _Array,
    cutoff: float,
    threads: int,
    /,
) -> tuple[_Array, _Array, _Array]:
    """The cost of each pair, the offsets of its arcs, and all the arcs."""

def fill_rows(
    engine: Engine, algorithm: Algorithm, sources: _Array, targets: _Array, cutoff: float, threads: int, rows: _Array, /
) -> None: ...
def fill_pairs(
    engine: Engine,
    algorithm: Algorithm,
    sources: _Array,
    targets: _Array,
    offsets: _Array,
    cutoff: float,
    threads: int,
    distances: _Array,
    /,
) -> None: ...

# paths/

class WaysBack:
    def next(self) -> list[int] | None: ...

class ShortestPathDag:
    def keeps_within_bound(self) -> bool:
        """Whether the hop bound leaves a path to every target."""

    def cost(self, target: int, /) -> float: ...
    def count(self, target: int, /) -> int: ...
    def reached(self) -> list[int]: ...
    def ways_to(self, target: int, /) -> WaysBack: ...

def search_dag(
    engine: Engine,
    algorithm: Algorithm,
    source: int,
    target: int | None,
    cutoff: float,
    max_hops: int | None,
    bidirectional: bool,
    threads: int,
    /,
) -> ShortestPathDag:
    """The search ignores `max_hops`, which only limits the walks through the DAG."""

def settled_dag(
    engine: Engine,
    source: int,
    target: int | None,
    max_hops: int | None,
    vertices: _Array,
    distances: _Array,
    parents: _Array,
    /,
) -> ShortestPathDag: ...
def bounded_dag(
    engine: Engine, source: int, target: int | None, cutoff: float, max_hops: int, budget: float, /
) -> ShortestPathDag | None: ...

class SimplePaths:
    def next(self) -> tuple[list[int], float] | None:
        """The arcs and the cost of the next path."""

def simple_paths(engine: Engine, source: int, target: int, cutoff: float, max_hops: int | None, /) -> SimplePaths: ...
def guided_paths(
    engine: Engine,
    source: int,
    target: int,
    cutoff: float,
    max_hops: int | None,
    vertices: _Array,
    distances: _Array,
    parents: _Array,
    /,
) -> SimplePaths:
    """Takes the settled set of a search backwards from the target. Raises ValueError if that is no tree."""

class PathMaker:
    def __init__(
        self, path: type, scale: float, ids: _Array, int64_ids: _Array | None, heads: _Array, edges: _Array, /
    ) -> None: ...
    def make(self, start: int, route: tuple[list[int] | _Array, float], /) -> Any: ...

# fpga/

class BadResult(Exception): ...

class Placement:
    """The first arguments of a method are the fields of a NumberFormat. The kernel's output comes as its bytes."""

    rows: int
    connected_rows: int
    stripe_words: int
    def __init__(self, engine: Engine, lanes: int, stripes: int, may_split: bool, /) -> None: ...
    def slots(self) -> _Array: ...
    def pack(self, is_float: bool, shift: int, factor: float, stripes: _Array, /) -> None: ...
    def decode_results(
        self, is_float: bool, shift: int, factor: float, stripes: list[memoryview], rows: int, /
    ) -> tuple[_Array, _Array]:
        """The distances and the parents."""

    def decode_trace(self, slot: int, answers: bytes, /) -> list[int]:
        """The arcs of the path to that slot."""

    def decode_log(
        self,
        is_float: bool,
        shift: int,
        factor: float,
        keys: memoryview,
        predecessors: memoryview,
        margin: int,
        cutoff: float,
        /,
    ) -> tuple[_Array | None, _Array, _Array, int, bool]:
        """The vertices (None for all), their distances and parents, the repairs, and whether they are proven exact."""

# ingest/

def number_ends(tails: _Array, heads: _Array, numbers: _Array, /) -> _Array:
    """The distinct int64 IDs, ascending. Fills the two rows of `numbers` with the ends' positions among them."""

def number_named_ends(
    text: _Array, delimiter: str, width: int, source: int, target: int, /
) -> tuple[bytes, _Array, _Array] | None:
    """The distinct names in two columns, each ended by a NUL, and the sources' and targets' positions among them.

    None if a row has not `width` cells, or has a stray quote.
    """

def last_wordy_line(text: _Array, /) -> int:
    """The offset of the last line, other than the first, that does not begin with a digit; or -1."""

def last_marked_line(text: _Array, delimiter: int, /) -> int:
    """The offset of the last line, other than the first, that may be a comment or hold only empty cells; or -1."""

def has_leading_zero(text: _Array, delimiter: int, /) -> bool:
    """Whether a cell other than the first begins with a zero and another digit."""

MOST_ARCS_COUNTED: int  # by `least_work`, for one vertex

class CorruptMatrix(Exception): ...

class SparseMatrix:
    """SciPy's CSR arrays, read in place. Any method may raise CorruptMatrix."""

    def __init__(self, offsets: _Array, heads: _Array, weights: _Array, is_directed: bool, /) -> None: ...
    def least_work(self, sources: _Array, limit: float, enough: int, /) -> int:
        """A lower bound on the arcs that one search from all `sources` scans, counted no further than `enough`."""
    def search(
        self,
        sources: _Array,
        scale: float | None,
        cutoff: float,
        has_negative: bool,
        distances: _Array,
        predecessors: _Array | None,
        origins: _Array | None,
        /,
    ) -> float | None:
        """Fills a row for each source, or one for all. None if it finished.

        Otherwise it returns a weight that misfits `scale`, or NaN if it gave up on negative weights.
        """
    def simplified(self) -> tuple[_Array, _Array, _Array]:
        """The offsets, heads and weights of a directed matrix with the same distances and no parallel arcs."""
