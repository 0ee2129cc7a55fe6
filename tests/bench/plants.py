"""The benchmark's plants: model files, and three seeded families."""
import argparse
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import scipy.linalg
import yaml
from numpy.typing import NDArray

Matrix = NDArray[np.float64]
Groups = NDArray[np.int64]
Parts = tuple[Matrix, Matrix, Matrix]  # A within the agents, A between them, and B


@dataclass
class Plant:
    """One vertex, with the group of each input and state."""

    path: Path
    A: Matrix
    B: Matrix
    V: Matrix
    Q: Matrix
    R: Matrix
    input_group: Groups
    state_group: Groups

    def full_pattern(self) -> NDArray[np.bool_]:
        return np.ones((self.input_group.max() + 1, self.state_group.max() + 1), bool)

    def unknowns(self) -> int:
        """The free entries of X and P on the full pattern."""
        sizes = np.bincount(self.state_group)
        return int(self.B.size + np.sum(sizes * (sizes + 1) // 2))


def _dense(value: Any, size: int) -> Matrix:
    if isinstance(value, dict):
        matrix = np.zeros(value["size"])
        for row, column, entry in value["entries"]:
            matrix[row - 1, column - 1] = entry
        return matrix
    matrix = np.array(value, float)
    return matrix if matrix.ndim == 2 else np.diag(matrix * np.ones(size))


def _groups(spec: Any, size: int) -> Groups:
    if isinstance(spec, int):
        return np.arange(size) // spec
    if isinstance(spec[0], int):
        return np.repeat(np.arange(len(spec)), spec)
    group = np.zeros(size, np.int64)
    for index, members in enumerate(spec):
        group[np.array(members) - 1] = index
    return group


def load(path: Path) -> Plant:
    """Reads a model with one vertex, weights Q and R, and groups by size or index."""
    model = yaml.load(path.read_text(), yaml.CSafeLoader)
    B = _dense(model["B2"], 0)
    n, m = B.shape
    B1, Q, R = (_dense(model.get(key, 1), size) for key, size in (("B1", n), ("Q", n), ("R", m)))
    groups = model["partition"]
    return Plant(path, _dense(model["A"], n), B, B1 @ B1.T, Q, R,
                 _groups(groups["inputs"], m), _groups(groups["states"], n))


def _sparse(matrix: Matrix) -> dict[str, Any]:
    entries = [[int(i) + 1, int(j) + 1, float(matrix[i, j])] for i, j in zip(*np.nonzero(matrix))]
    return {"size": list(matrix.shape), "entries": entries}


def _network(random: np.random.Generator, agents: int, distant: int) -> Parts:
    """Unstable two-state agents at random places, each with an input and driven by three others:
    `distant` from anywhere, and the rest its nearest neighbours."""
    places = random.random((agents, 2))
    own, coupling = np.zeros((2, 2 * agents, 2 * agents))
    for i in range(agents):
        rows = slice(2 * i, 2 * i + 2)
        own[rows, rows] = np.array([[1, 1], [1, 2]]) * random.uniform(0.8, 1.2, (2, 2))
        others = np.argsort(np.linalg.norm(places - places[i], axis=1))[1:]
        near = 3 - distant
        for j in (*others[:near], *(random.permutation(others[near:])[:distant] if distant else ())):
            coupling[rows, 2 * j:2 * j + 2] = np.eye(2) * random.uniform(0.1, 0.4)
    return own, coupling, np.kron(np.eye(agents), [[0.0], [1.0]])


def _string(random: np.random.Generator, masses: int) -> Parts:
    """Lightly damped unit masses in a line, each held by a weak spring. Every tenth has a force."""
    own = scipy.linalg.block_diag(*([[0, 1], [-stiffness, -damping]] for stiffness, damping
                                    in random.uniform(0.05, 0.15, (masses, 2))))
    stretch = np.diff(np.eye(masses), axis=0)
    springs = stretch.T @ (random.uniform(0.8, 1.2, (masses - 1, 1)) * stretch)
    driven = np.eye(masses)[:, min(4, masses - 1)::10]
    return own, np.kron(springs, [[0, 0], [-1, 0]]), np.kron(driven, [[0.0], [1.0]])


FAMILIES: dict[str, Callable[[np.random.Generator, int], Parts]] = {
    "local": partial(_network, distant=0),
    "long-range": partial(_network, distant=2),
    "string": _string,
}


def model_text(family: str, states: int, vertices: int = 1, seed: int = 1) -> str:
    """The vertices of a polytope differ by up to 20 % in each coupling."""
    random = np.random.default_rng(seed)
    own, coupling, B = FAMILIES[family](random, states // 2)
    model: dict[str, Any] = {"name": f"{family}, {states} states", "B2": _sparse(B),
                             "partition": {"inputs": 1, "states": 2}}
    if vertices == 1:
        model["A"] = _sparse(own + coupling)
    else:
        model["vertices"] = [{"A": _sparse(own + coupling * random.uniform(0.8, 1.2, own.shape))}
                             for _ in range(vertices)]
    return yaml.safe_dump(model, default_flow_style=None)


def _write_variant(network: Path, kind: str, changes: dict[str, Any]) -> Path:
    path = network.with_name(f"{network.stem}-{kind}.yaml")
    path.write_text(yaml.safe_dump(yaml.safe_load(network.read_text()) | changes,
                                   default_flow_style=None))
    return path


def write_discrete(network: Path, step: float) -> Path:
    """The network under a zero-order hold, as a discrete-time model."""
    plant = load(network)
    n, m = plant.B.shape
    held = scipy.linalg.expm(step * np.block([[plant.A, plant.B], [np.zeros((m, n + m))]]))
    return _write_variant(network, "discrete",
                          {"A": held[:n, :n].tolist(), "B2": held[:n, n:].tolist(), "dt": step})


def write_measured(network: Path) -> Path:
    """Each agent has one sensor, of a mix of its two states from which a gain can stabilise it."""
    agents = load(network).B.shape[1]
    return _write_variant(network, "measured", {
        "C2": _sparse(np.kron(np.eye(agents), [[2.0, 1.0]])), "feedback": "output"})


def main() -> None:
    parser = argparse.ArgumentParser(description="Writes one of the benchmark's seeded plants.")
    parser.add_argument("family", choices=FAMILIES)
    parser.add_argument("states", type=int, help="an even number, 4 or more")
    parser.add_argument("file", type=Path)
    parser.add_argument("--vertices", type=int, default=1)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    if arguments.states < 4 or arguments.states % 2:
        parser.error("the states must be an even number, 4 or more")
    if arguments.vertices < 1 or arguments.seed < 0:
        parser.error("there must be a vertex, and the seed must not be negative")
    arguments.file.write_text(model_text(arguments.family, arguments.states, arguments.vertices,
                                         arguments.seed))


if __name__ == "__main__":
    main()
