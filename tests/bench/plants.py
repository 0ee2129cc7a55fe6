"""The benchmark's plants: model files, and seeded networks of unstable agents."""
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import scipy.linalg
import yaml
from numpy.typing import NDArray

Matrix = NDArray[np.float64]
Groups = NDArray[np.int64]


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
    model = yaml.safe_load(path.read_text())
    B = _dense(model["B2"], 0)
    n, m = B.shape
    B1, Q, R = (_dense(model.get(key, 1), size) for key, size in (("B1", n), ("Q", n), ("R", m)))
    groups = model["partition"]
    return Plant(path, _dense(model["A"], n), B, B1 @ B1.T, Q, R,
                 _groups(groups["inputs"], m), _groups(groups["states"], n))


def _sparse(matrix: Matrix) -> dict[str, Any]:
    entries = [[int(i) + 1, int(j) + 1, float(matrix[i, j])] for i, j in zip(*np.nonzero(matrix))]
    return {"size": list(matrix.shape), "entries": entries}


def write_network(folder: Path, states: int, vertices: int = 1, seed: int = 1) -> Path:
    """Unstable two-state agents at random places, each driven by its three nearest neighbours.
    The vertices of a polytope differ by up to 20 % in each coupling."""
    random = np.random.default_rng(seed)
    agents = states // 2
    places = random.random((agents, 2))
    own, coupling = np.zeros((states, states)), np.zeros((states, states))
    for i in range(agents):
        rows = slice(2 * i, 2 * i + 2)
        own[rows, rows] = np.array([[1, 1], [1, 2]]) * random.uniform(0.8, 1.2, (2, 2))
        for j in np.argsort(np.linalg.norm(places - places[i], axis=1))[1:4]:
            coupling[rows, 2 * j:2 * j + 2] = np.eye(2) * random.uniform(0.1, 0.4)
    model: dict[str, Any] = {
        "name": f"network of {agents} agents",
        "B2": _sparse(np.kron(np.eye(agents), [[0.0], [1.0]])),
        "partition": {"inputs": 1, "states": 2},
    }
    if vertices == 1:
        model["A"] = _sparse(own + coupling)
    else:
        model["vertices"] = [{"A": _sparse(own + coupling * random.uniform(0.8, 1.2, own.shape))}
                             for _ in range(vertices)]
    path = folder / f"network-{states}-{vertices}.yaml"
    path.write_text(yaml.safe_dump(model, default_flow_style=None))
    return path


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
