"""The polarization tree: grown on demand, and remembered."""

import copy
import itertools
import threading
import time
from collections.abc import Callable
from concurrent.futures import Executor
from functools import partial
from typing import Any

import numpy as np

from engine.channels.channel import Channel
from engine.channels.schemes import SYMBOLS
from engine.codes.parts import packed_columns
from engine.kernels.sequence import (
    KernelArgument,
    length_of,
    most_steps,
    require_all_steps,
    require_steps,
)
from engine.reduction.construction import MAX_MU, Construction, LevelRequest, make_construction
from engine.reduction.methods import DEFAULT_METHOD, METHODS
from engine.steps.nodes import Nodes, join
from engine.support.arrays import Bytes, Ints
from engine.support.checks import Cancelled, TooLargeError, whole_number
from engine.support.cluster import as_executor
from engine.support.workers import (
    POLL_SECONDS,
    Progress,
    require_watchers,
    run_jobs,
    thread_count,
    thread_pool,
)
from engine.tree import cost
from engine.tree.leaves import Leaves, join_leaves
from engine.tree.level import Level, next_level
from engine.tree.step import all_children, child_positions
from engine.tree.steps import Steps
from engine.tree.subtrees import descend, descend_elsewhere

# Up to this mu, `fast` always finishes under a table kernel, and estimating would only slow it.
ALWAYS_FEASIBLE_MU = 512
# Enough pieces to even out the threads.
PIECES_PER_WORKER, LARGEST_PIECE_SECONDS = 4, 0.25
# Subtrees handed out at once, whether to threads or to an executor.
SUBTREES = 64


class Tree:
    """The polarization tree of a channel, whose level n holds the subchannels after n steps.

    It grows on demand and remembers its work, so several levels cost less than by `polarize`.

    Args:
        channel, mu, method, bound, gamma, scheme: As for `polarize`.
        kernel: As for `polarize`. With a list of kernels, the tree grows to that many steps.

    >>> from engine import bec
    >>> tree = Tree(bec(0.5))
    >>> tree.level(1).capacity, tree.level(2).capacity
    (array([0.25, 0.75]), array([0.0625, 0.4375, 0.5625, 0.9375]))
    """

    def __init__(
        self,
        channel: Channel,
        kernel: KernelArgument = "arikan",
        mu: int = 32,
        method: str = "fast",
        bound: str = "lower",
        *,
        gamma: int | None = None,
        scheme: str = SYMBOLS,
    ) -> None:
        self._plant(make_construction(channel, kernel, mu, method, bound, gamma, scheme))

    def _plant(self, construction: Construction) -> None:
        self._construction, self._steps = construction, Steps(construction)
        self._start(lossless={})

    def _start(self, lossless: dict[int, Nodes]) -> None:
        self._root = self._steps.above_root()
        self._levels = [next_level(self._construction, None, self._steps.leaves(self._root, -1))]
        self._frontier, self._depth = self._root, -1
        self._lossless = lossless  # by depth
        self._growing, self._changing = threading.Lock(), threading.Lock()
        self._estimates: dict[int, cost.CostEstimate] = {}  # by n

    def __getstate__(self) -> dict[str, Any]:
        held = {"_levels": self._levels.copy(), "_lossless": self._lossless.copy()}
        return self.__dict__ | held | {"_growing": None, "_changing": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state, _growing=threading.Lock(), _changing=threading.Lock())

    def with_mu(self, mu: int) -> "Tree":
        """A new tree with another limit on the output alphabets, and otherwise the same settings.

        It reuses the subchannels that neither limit degrades or upgrades. This tree is unchanged.

        Args:
            mu: The most output symbols that a subchannel keeps, from 2 to 65,536.

        >>> from engine import bsc
        >>> coarse = Tree(bsc(0.11), mu=4)
        >>> coarse.with_mu(32).level(6).rate_loss < coarse.level(6).rate_loss
        True
        """
        tree = copy.copy(self)
        tree._construction = self._construction._replace(mu=whole_number("mu", mu, 2, MAX_MU))
        tree._steps = self._steps.with_mu(tree._construction.mu)
        # A repeated channel is cut down by mu before the tree begins.
        known = dict(self._lossless) if self._construction.rate_matching is None else {}
        tree._start(
            {
                depth: nodes.take(nodes.peak.max(axis=1) <= tree._steps.lossless_limit(depth))
                for depth, nodes in known.items()
            }
        )
        return tree

    @property
    def nbytes(self) -> int:
        """About how much memory the tree holds, in bytes."""
        batches = {
            id(nodes): nodes
            for nodes in [self._root, self._frontier, *self._lossless.copy().values()]
        }
        held = sum(nodes.nbytes for nodes in batches.values())
        return held + sum(level._nbytes for level in self._levels)

    def level(
        self,
        n: int,
        *,
        progress: Progress | None = None,
        cancel: threading.Event | None = None,
        workers: int | None = None,
        executor: Executor | None = None,
    ) -> Level:
        """Bound the subchannels after n steps, growing the tree that far if need be.

        Args:
            n: The number of steps, from 0, which is the channel itself. N may be up to 2^24.
            progress, cancel, workers, executor: As for `polarize`.

        >>> from engine import bec
        >>> Tree(bec(0.4)).level(1).capacity.round(9).tolist()  # 0.6^2 and 1 - 0.4^2
        [0.36, 0.84]
        """
        n, workers = require_steps(n, self._construction.kernel), thread_count(workers)
        self._construction.require_size(n)
        require_watchers(progress, cancel)
        if executor is not None:
            executor = as_executor(executor)
        # Another thread may be growing the tree, and may pass level n on its way.
        began = time.monotonic()
        while n >= len(self._levels):
            if self._growing.acquire(timeout=POLL_SECONDS):
                try:
                    self._extend(n, progress, cancel, workers, executor)
                finally:
                    self._growing.release()
            elif cancel is not None and cancel.is_set():
                raise Cancelled
            elif time.monotonic() - began > self._estimate(n).seconds / workers:
                self._fork()._extend(n, progress, cancel, workers, executor)
        if progress is not None:
            progress(1.0)
        return self._levels[n]

    def _fork(self) -> "Tree":
        """For a thread that has waited as long as its own work takes. It adds to these levels."""
        fork = Tree.__new__(Tree)
        with self._changing:
            fork.__dict__.update(self.__dict__, _lossless=self._lossless.copy())
        return fork

    def _estimate(self, n: int) -> cost.CostEstimate:
        if n not in self._estimates:
            kernels = self._construction.kernels(n)
            columns = (
                packed_columns(kernels[-1]) if n and self._construction.bound == "lower" else 0
            )
            workloads = self._steps.workloads(self._root, n)
            subchannels = length_of(self._construction.digits(n))
            self._estimates[n] = cost.estimate(workloads, subchannels, columns)
        return self._estimates[n]

    def _extend(
        self,
        n: int,
        progress: Progress | None,
        cancel: threading.Event | None,
        workers: int,
        executor: Executor | None,
    ) -> None:
        weights, construction = np.ones(n), self._construction
        small = METHODS[construction.method].adaptive and construction.mu <= ALWAYS_FEASIBLE_MU
        if progress or not (small and self._steps.has_only_tables):
            estimate = self._estimate(n)
            cost.require_feasible(construction, estimate)
            weights = estimate.level_seconds
        whole, done = weights[self._depth + 1 :].sum(), 0.0

        def advance(depths: slice, share: float) -> None:
            nonlocal done
            done += weights[depths].sum() * share
            if progress is not None:
                progress(min(1.0, float(done / whole)))

        with thread_pool(workers) as (pool, stop):
            while n >= len(self._levels):
                depth = self._depth + 1
                enough = min(SUBTREES, length_of(construction.kernels(n // 2)))
                shared_out = executor is not None and len(self._frontier.position) >= enough
                if depth > 0 and (shared_out or self._is_full()):
                    report = partial(advance, slice(depth, None))
                    self._descend(n, executor or pool, None if executor else stop, cancel, report)
                else:
                    report = partial(advance, slice(depth, depth + 1))
                    self._grow_level(pool, workers, stop, cancel, report)

    def _is_full(self) -> bool:
        return self._frontier.branches * self._frontier.own_bytes > cost.NODE_BUDGET_BYTES

    def _grow_level(
        self,
        pool: Executor,
        workers: int,
        stop: Bytes,
        cancel: threading.Event | None,
        report: Progress,
    ) -> None:
        """Grow one whole level of nodes, and keep it."""
        parents, depth = self._frontier, self._depth + 1
        children, known = all_children(parents), self._lossless.get(depth)
        if known is not None:
            children = children[~np.isin(child_positions(parents, children), known.position)]
        pieces, grown = self._even_pieces(children, workers), {}
        jobs = [partial(self._steps.grow, parents, piece, depth, stop) for piece in pieces]
        for number, nodes in run_jobs(pool, jobs, cancel):
            grown[number] = nodes
            report(1 / len(jobs))
        batches = [grown[number] for number in range(len(jobs))]
        nodes = join(batches if known is None else [*batches, known.compact()])
        if known is not None:
            nodes = nodes.take(np.argsort(nodes.position))
        limit = self._steps.lossless_limit(depth)
        if limit and (lossless := nodes.peak.max(axis=1) <= limit).any():
            self._lossless[depth] = nodes if lossless.all() else nodes.take(lossless).compact()
        if depth + 1 == len(self._levels):
            self._add_level(depth + 1, self._steps.leaves(nodes, depth))
        with self._changing:
            self._frontier, self._depth = nodes, depth

    def _even_pieces(self, children: Ints, workers: int) -> list[Ints]:
        if len(children) < 2 or self._depth < 0:
            return list(children[:, None])
        spent = np.cumsum(self._steps.seconds(self._frontier, children, self._depth + 1))
        smallest = self._steps[self._depth + 1].smallest_piece
        wanted = PIECES_PER_WORKER * workers if workers > 1 else 1
        count = min(wanted, spent[-1] // smallest)
        count = max(count, 1, spent[-1] // max(LARGEST_PIECE_SECONDS, smallest))
        count = int(min(count - count % workers or count, 256 * workers))
        cuts = np.searchsorted(spent, spent[-1] * np.arange(1, count) / count, side="right")
        return [piece for piece in np.split(children, cuts) if len(piece)]

    def _descend(
        self,
        n: int,
        executor: Executor,
        stop: Bytes | None,
        cancel: threading.Event | None,
        report: Progress,
    ) -> None:
        """Measure every level down to `n` from the frontier's subtrees, keeping no nodes."""
        count = len(self._frontier.position)
        cuts = np.linspace(0, count, min(count, SUBTREES) + 1).astype(int)
        parts = [self._frontier.take(slice(*ends)) for ends in itertools.pairwise(cuts)]
        jobs: list[Callable[[], list[Leaves]]] = [
            partial(descend_elsewhere, self._steps, part.compact(), self._depth, n)
            if stop is None
            else partial(descend, self._steps, part, self._depth, n, stop)
            for part in parts
        ]
        wanted: dict[int, dict[int, Leaves]] = {k: {} for k in range(len(self._levels), n + 1)}
        for number, results in run_jobs(executor, jobs, cancel):
            for k, leaves in enumerate(results, start=self._depth + 2):
                if k in wanted:
                    wanted[k][number] = leaves
            report(1 / len(jobs))
        for k in sorted(wanted):
            self._add_level(k, join_leaves(leaves for _, leaves in sorted(wanted.pop(k).items())))

    def _add_level(self, n: int, leaves: Leaves) -> None:
        level = next_level(self._construction, self._levels[n - 1], leaves)
        with self._changing:
            if n == len(self._levels):  # a fork may have been first
                self._levels.append(level)

    def __repr__(self) -> str:
        settings = self._construction.summary(most_steps(self._construction.kernel))
        return f"<Tree {', '.join(settings.values())}, grown to n = {len(self._levels) - 1}>"


def polarize(
    channel: Channel,
    kernel: KernelArgument = "arikan",
    n: int | None = None,
    mu: int = 32,
    method: str = "fast",
    bound: str = "lower",
    *,
    gamma: int | None = None,
    scheme: str = SYMBOLS,
    progress: Progress | None = None,
    cancel: threading.Event | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
) -> Level:
    """Polarize a channel for n steps, and bound its N subchannels (synthetic channels).

    As in Tal and Vardy's construction, a subchannel with too many outputs is replaced by a degraded
    or an upgraded one with fewer.

    Args:
        channel: Such as `qsc(4, 0.15)` or `Channel(matrix)`.
        kernel: A name that `Kernel.named` takes, such as "arikan", "mori-tanaka", "sasoglu" or
            "k8", or a `Kernel`. Or a list with one for each step: x = u (G1 ⊗ G2 ⊗ ...), so the
            first gives the top digit of an index.
        n: The number of steps, from 0: 10 by default, or the length of that list. N is the product
            of the kernels' sizes, and may be up to 2^24.
        mu: The most output symbols that a subchannel keeps, from 2 to 65,536. More is slower and
            tighter.
        method: How outputs are merged. "fast" clusters them. "exact" merges only without loss,
            ignores `mu`, and fails if too many are left. "greedy" and "greedy-plain" are Algorithms
            2 and 1 of Gulcu, Ye and Barg, and are slow.
        bound: "lower" (by degrading) or "upper" (by upgrading), on the capacities. The other
            measures lie on the other side. "upper" needs kernels with a `table`, or an erasure
            channel.
        gamma: The multiplier of "mori-tanaka", from 1 to q - 1; by default a primitive element.
        scheme: "symbols" for a q-ary code. If q = 2^m, "multilevel" (multilevel coding) or "bicm"
            (bit-interleaved coded modulation) makes a binary one from a binary kernel. Its m N
            subchannels are listed by bit level, and N still counts the channel's uses.
        progress: A function, called with the share of the work done, from 0 to 1.
        cancel: A `threading.Event`. Set it from another thread, and the call raises `Cancelled`.
        workers: Threads to use, from 1 to 1,024; by default one a core. It changes no result.
        executor: A `concurrent.futures.Executor` or a Dask client, to run parts of the work on.

    Returns:
        A `Level`, with each subchannel's capacity, entropy, error probability and Bhattacharyya
        parameter. Its `code` method constructs a polar code.

    >>> from engine import bec, qsc
    >>> polarize(bec(0.5), n=2).capacity.round(9).tolist()
    [0.0625, 0.4375, 0.5625, 0.9375]
    >>> level = polarize(qsc(q=4, eps=0.15), n=8, mu=32)
    >>> len(level.capacity), 0 < level.rate_loss < 0.01
    (256, True)
    >>> len(polarize(qsc(2, 0.1), ["t3", "arikan", "arikan"]).capacity)
    12
    """
    tree = Tree(channel, kernel, mu, method, bound, gamma=gamma, scheme=scheme)
    n = require_all_steps(n, tree._construction.kernel)
    return tree.level(n, progress=progress, cancel=cancel, workers=workers, executor=executor)


def tree_of(construction: Construction) -> Tree:
    """A tree under settings that are already checked, and may hold a rate matching."""
    tree = Tree.__new__(Tree)
    tree._plant(construction)
    return tree


def level_for(request: LevelRequest, **running: Any) -> Level:
    """Unequal positions have more outputs. If a slow method cannot finish on them, `fast` does."""
    construction, n = request
    try:
        return tree_of(construction).level(n, **running)
    except TooLargeError:
        if construction.rate_matching is None or construction.method == DEFAULT_METHOD:
            raise
        return tree_of(construction._replace(method=DEFAULT_METHOD)).level(n, **running)
