#!/usr/bin/python3
"""Writes the teaching plants from their formulas: generate.py [DIRECTORY]"""
import itertools
import math
import sys
import textwrap
from dataclasses import dataclass, field
from pathlib import Path

Matrix = list[list[float]]
Entries = dict[tuple[str, str], float]


@dataclass
class Plant:
    """A plant whose entries are indexed by name. Each agent has one input and its own states."""

    name: str
    description: str
    source: str
    formulas: str
    agents: dict[str, tuple[str, list[str]]]
    vertices: list[Entries]  # the entry (x, y) is the derivative of dx/dt by a state or input y
    Q: list[float]
    R: float
    gamma: float
    state_order: list[str] = field(default_factory=list)
    prices: Matrix = field(default_factory=list)
    period: float = 0
    delays: Matrix = field(default_factory=list)
    disturbed: list[str] = field(default_factory=list)  # with sensors: the states that noise drives
    sensors: dict[str, str] = field(default_factory=dict)  # the state that each agent measures
    sensor_noise: float = 0
    order: int = 0


def add_spring(entries: Entries, first: tuple[str, str], second: tuple[str, str], k: float) -> None:
    """Joins two unit masses, each given as (position, velocity)."""
    for (own, velocity), (other, _) in ((first, second), (second, first)):
        entries[velocity, own] = entries.get((velocity, own), 0) - k
        entries[velocity, other] = entries.get((velocity, other), 0) + k


def chain(names: tuple[str, str, str], springs: list[float], own: list[float],
          damping: float) -> Entries:
    """Unit masses in a line; `own` is the force on each per unit of its own position."""
    position, velocity, force = names
    masses = [(f"{position}{i}", f"{velocity}{i}") for i in range(1, len(own) + 1)]
    entries: Entries = {}
    for i, (p, v) in enumerate(masses):
        entries |= {(p, v): 1, (v, p): own[i], (v, v): -damping, (v, f"{force}{i + 1}"): 1}
    for first, second, k in zip(masses, masses[1:], springs):
        add_spring(entries, first, second, k)
    return entries


def alike(agent: str, count: int, control: str, *states: str) -> dict[str, tuple[str, list[str]]]:
    return {f"{agent}{i}": (f"{control}{i}", [f"{state}{i}" for state in states])
            for i in range(1, count + 1)}


def platoon() -> Plant:
    agents = alike("car", 5, "f", "gap", "v") | {"car1": ("f1", ["v1"])}
    entries: Entries = {}
    for i in range(1, 6):
        entries |= {(f"v{i}", f"v{i}"): -1, (f"v{i}", f"f{i}"): 1}
        if i > 1:
            entries |= {(f"gap{i}", f"v{i - 1}"): 1, (f"gap{i}", f"v{i}"): -1}
    return Plant(
        "platoon",
        "Five cars in a line hold their speed and their gaps. Each owns its speed and the gap ahead.",
        "The model of Levine and Athans, On the optimal error regulation of a string of moving "
        "vehicles, IEEE Trans. Automatic Control 11(3), 1966; the weights are chosen here",
        "v_i' = -v_i + f_i\ngap_i' = v_(i-1) - v_i",
        agents, [entries], Q=[1] * 9, R=1, gamma=0.15)


def mass_spring() -> Plant:
    names = ("p", "v", "f")
    return Plant(
        "mass spring",
        "Six undamped unit masses between two walls, joined by unit springs, each with its own force.",
        "The mass-spring example of Lin, Fardad and Jovanovic, Design of optimal sparse feedback "
        "gains via the alternating direction method of multipliers, IEEE Trans. Automatic Control "
        "58(9), 2013; here every state is disturbed, and the weights are chosen",
        "p_i' = v_i\nv_i' = p_(i-1) - 2 p_i + p_(i+1) + f_i,  with p_0 = p_7 = 0",
        alike("mass", 6, "f", "p", "v"), [chain(names, [1] * 5, [-1, 0, 0, 0, 0, -1], 0)],
        Q=[1] * 12, R=1, gamma=2)


def pendula() -> Plant:
    gravity = [9.81 / length for length in (1, 1.5, 2, 1.5)]
    return Plant(
        "pendula",
        "Four inverted pendula of unequal lengths. A stiff spring joins each outer pair, and a soft "
        "one the two pairs.",
        "The spring-coupled inverted pendula of Siljak, Decentralized Control of Complex Systems, "
        "1991, extended to four; the parameters and weights are chosen here",
        "angle_i' = rate_i\n"
        "rate_i' = (g / l_i) angle_i + sum over neighbours j of k_ij (angle_j - angle_i) + torque_i\n"
        "g = 9.81, l = 1, 1.5, 2, 1.5, k = 4, 1, 4; torques and springs are per unit of inertia",
        alike("rod", 4, "torque", "angle", "rate"),
        [chain(("angle", "rate", "torque"), [4, 1, 4], gravity, 0)], Q=[1] * 8, R=1, gamma=10)


def uncertain_springs() -> Plant:
    return Plant(
        "uncertain springs",
        "Three carts joined by two springs whose stiffness is anywhere from 0.5 to 2: a polytope "
        "with four vertices.",
        "After the two-mass benchmark of Wie and Bernstein, Benchmark problems for robust control "
        "design, J. Guidance, Control, and Dynamics 15(5), 1992; here there are three carts, each "
        "with its own force, and the weights are chosen",
        "p_i' = v_i\nv_i' = sum over neighbours j of k_ij (p_j - p_i) + f_i,  0.5 <= k_12, k_23 <= 2",
        alike("cart", 3, "f", "p", "v"),
        [chain(("p", "v", "f"), list(springs), [0] * 3, 0)
         for springs in itertools.product((0.5, 2), repeat=2)],
        Q=[1] * 6, R=1, gamma=6)


def quadruple_tank(phase: str, remark: str, levels: list[float], pumps: list[float],
                   valves: list[float]) -> Plant:
    area, outlet = [28, 32, 28, 32], [0.071, 0.057, 0.071, 0.057]
    T = [area[i] / outlet[i] * math.sqrt(2 * levels[i] / 981) for i in range(4)]
    entries: Entries = {(f"h{i + 1}", f"h{i + 1}"): -1 / T[i] for i in range(4)}
    for low, above, across in ((0, 2, 3), (1, 3, 2)):
        entries[f"h{low + 1}", f"h{above + 1}"] = area[above] / (area[low] * T[above])
        entries[f"h{low + 1}", f"pump{low + 1}"] = valves[low] * pumps[low] / area[low]
        entries[f"h{across + 1}", f"pump{low + 1}"] = (1 - valves[low]) * pumps[low] / area[across]
    return Plant(
        f"quadruple tank, {phase}",
        f"Two pumps feed four tanks, and tanks 3 and 4 drain into tanks 1 and 2. {remark}",
        "The model and operating point of Johansson, The quadruple-tank process, IEEE Trans. Control "
        "Systems Technology 8(3), 2000; the weights are chosen here",
        "h1' = -h1/T1 + S3/(S1 T3) h3 + c1 k1/S1 pump1     h3' = -h3/T3 + (1 - c2) k2/S3 pump2\n"
        "h2' = -h2/T2 + S4/(S2 T4) h4 + c2 k2/S2 pump2     h4' = -h4/T4 + (1 - c1) k1/S4 pump1\n"
        f"T_i = S_i/a_i sqrt(2 level_i / 981), S = {area}, a = {outlet}\n"
        f"level = {levels}, k = {pumps}, c = {valves}; centimetres, seconds and volts",
        {"left": ("pump1", ["h1", "h3"]), "right": ("pump2", ["h2", "h4"])}, [entries],
        Q=[1] * 4, R=1, gamma=10, state_order=["h1", "h2", "h3", "h4"])


def power_areas() -> Plant:
    inertia, droop = [12, 10, 8, 8, 10], [0.05, 0.0625, 0.08, 0.08, 0.05]
    turbine, governor, damping = [0.65, 0.4, 0.3, 0.6, 0.8], 0.1, 0.8
    lines = {(1, 2): 4, (2, 3): 2, (3, 4): 2, (4, 5): 3, (2, 5): 3}
    entries: Entries = {}
    for i in range(5):
        angle, speed, power, valve = (f"{x}{i + 1}" for x in ("angle", "freq", "power", "valve"))
        entries |= {
            (angle, speed): 1,
            (speed, speed): -damping / (2 * inertia[i]), (speed, power): 1 / (2 * inertia[i]),
            (power, power): -1 / turbine[i], (power, valve): 1 / turbine[i],
            (valve, speed): -1 / (droop[i] * governor), (valve, valve): -1 / governor,
            (valve, f"ref{i + 1}"): 1 / governor,
        }
    for ends, slope in lines.items():
        for own, other in (ends, ends[::-1]):
            row, share = f"freq{own}", slope / (2 * inertia[own - 1])
            entries[row, f"angle{own}"] = entries.get((row, f"angle{own}"), 0) - share
            entries[row, f"angle{other}"] = share
    return Plant(
        "power areas",
        "Load-frequency control of five areas, each a generator with its turbine and governor, "
        "joined by five tie lines.",
        "The area model of Riverso and Ferrari-Trecate, HYCON2 benchmark: power network system, "
        "arXiv:1207.2000; the parameters and weights are chosen here",
        "angle_i' = freq_i\n"
        "2 H_i freq_i' = -D freq_i + power_i - sum over lines ij of P_ij (angle_i - angle_j)\n"
        "Tt_i power_i' = valve_i - power_i\nTg valve_i' = ref_i - freq_i / R_i - valve_i\n"
        f"H = {inertia}, R = {droop}, Tt = {turbine}\n"
        f"Tg = {governor}, D = {damping}, " + ", ".join(f"P_{i}{j} = {P}" for (i, j), P in lines.items()),
        alike("area", 5, "ref", "angle", "freq", "power", "valve"), [entries],
        Q=[1, 1, 0.1, 0.1] * 5, R=1, gamma=10)


def network() -> Plant:
    places = [(0, 0), (1.2, 0.5), (0.4, 1.6), (2.8, 1.2), (4.4, 0.6), (5.4, 1.5), (4.2, 2.2), (2.4, 3.2)]
    distances = [[math.dist(here, there) for there in places] for here in places]
    entries: Entries = {}
    for i, row in enumerate(distances, 1):
        for j, distance in enumerate(row, 1):
            coupling = round(math.exp(-distance), 4)
            entries |= {(f"a{i}", f"a{j}"): coupling, (f"b{i}", f"b{j}"): coupling}
        entries |= {(f"a{i}", f"b{i}"): 1, (f"b{i}", f"a{i}"): 1, (f"b{i}", f"b{i}"): 2,
                    (f"b{i}", f"u{i}"): 1}
    return Plant(
        "network",
        "Eight unstable nodes in a plane, coupled more weakly the further apart they are. A link is "
        "priced by its length, so local feedback is free.",
        "The spatially distributed system of Motee and Jadbabaie, Optimal control of spatially "
        "distributed systems, IEEE Trans. Automatic Control 53(7), 2008; the places, prices and "
        "weights are chosen here",
        "x_i' = [1 1; 1 2] x_i + sum over j != i of exp(-distance_ij) x_j + [0; 1] u_i,  x_i = (a_i, b_i)\n"
        "places: " + " ".join(map(str, places)),
        alike("node", 8, "u", "a", "b"), [entries], Q=[1] * 16, R=1, gamma=1,
        prices=[[round(distance, 1) for distance in row] for row in distances])


def relayed_carts() -> Plant:
    return Plant(
        "relayed carts",
        "Four carts joined by stiff springs, under sampled control. Messages are relayed from cart "
        "to cart, so a link is a sample later for each hop.",
        "Newton's and Hooke's laws for a chain of masses; the parameters, delays and weights are "
        "chosen here",
        "p_i' = v_i\nv_i' = sum over neighbours j of 4 (p_j - p_i) + f_i\n"
        "every 0.2 s, cart i reads cart j as it was |i - j| samples ago",
        alike("cart", 4, "f", "p", "v"), [chain(("p", "v", "f"), [4] * 3, [0] * 4, 0)],
        Q=[10, 1] * 4, R=1, gamma=0.5, period=0.2,
        delays=[[abs(i - j) for j in range(4)] for i in range(4)])


def position_sensors() -> Plant:
    return Plant(
        "position sensors",
        "Three lightly damped masses between two walls. Only their positions are measured, with "
        "noise, so each controller needs a state to tell the speed.",
        "Newton's and Hooke's laws for a chain of masses; the parameters, noise and weights are "
        "chosen here",
        "p_i' = v_i\nv_i' = p_(i-1) - 2 p_i + p_(i+1) - 0.1 v_i + f_i + w_i,  with p_0 = p_4 = 0\n"
        "y_i = p_i + 0.02 w_(3+i), read every 0.1 s",
        alike("mass", 3, "f", "p", "v"), [chain(("p", "v", "f"), [1] * 2, [-1, 0, -1], 0.1)],
        Q=[1] * 6, R=1, gamma=0.05, period=0.1, disturbed=["v1", "v2", "v3"],
        sensors={f"mass{i}": f"p{i}" for i in (1, 2, 3)}, sensor_noise=0.02, order=1)


def flow(items: list[float] | list[str]) -> str:
    return "[" + ", ".join(x if isinstance(x, str) else f"{x + 0:.6g}" for x in items) + "]"


def rows(matrix: Matrix, indent: int) -> list[str]:
    return [f"{' ' * indent}- {flow(row)}" for row in matrix]


def folded(key: str, text: str) -> list[str]:
    return [f"{key}: >-", *textwrap.wrap(text, 100, initial_indent="  ", subsequent_indent="  ",
                                         break_on_hyphens=False)]


def sensor_lines(plant: Plant, states: list[str]) -> list[str]:
    """The columns of B1 and D21 are the plant's noises, and then the sensors'."""
    measured = list(plant.sensors.values())
    B1 = [[float(x == y) for y in plant.disturbed] + [0] * len(measured) for x in states]
    C2 = [[float(x == y) for x in states] for y in measured]
    D21 = [[0.0] * len(plant.disturbed) + [plant.sensor_noise * (x == y) for x in measured]
           for y in measured]
    return ["B1:", *rows(B1, 2), "feedback: output",
            f"output_names: {flow([f'y_{x}' for x in measured])}",
            "C2:", *rows(C2, 2), "D21:", *rows(D21, 2)]


def model_text(plant: Plant) -> str:
    inputs = [control for control, _ in plant.agents.values()]
    states = plant.state_order or [x for _, own in plant.agents.values() for x in own]

    def matrix(entries: Entries, columns: list[str]) -> Matrix:
        return [[entries.get((x, y), 0) for y in columns] for x in states]

    lines = [f"# {line}" for line in plant.formulas.splitlines()] + [f"name: {plant.name}"]
    lines += folded("description", plant.description) + folded("source", plant.source)
    lines += [f"state_names: {flow(states)}", f"input_names: {flow(inputs)}"]
    if len(plant.vertices) == 1:
        lines += ["A:", *rows(matrix(plant.vertices[0], states), 2)]
    else:
        lines += ["vertices:"]
        for vertex in plant.vertices:
            lines += ["  - A:", *rows(matrix(vertex, states), 6)]
    lines += ["B2:", *rows(matrix(plant.vertices[0], inputs), 2)]
    lines += [f"Q: {flow(plant.Q) if len(set(plant.Q)) > 1 else plant.Q[0]}", f"R: {plant.R}"]
    if plant.sensors:
        lines += sensor_lines(plant, states)
    lines += [f"{key}: {x}" for key, x in (("period", plant.period), ("order", plant.order)) if x]
    lines += ["partition:", "  inputs:"]
    lines += [f"    {agent}: [{control}]" for agent, (control, _) in plant.agents.items()]
    lines += ["  states:"] + [f"    {agent}: {flow(own)}" for agent, (_, own) in plant.agents.items()]
    if plant.sensors:
        lines += ["  outputs:"] + [f"    {agent}: [y_{x}]" for agent, x in plant.sensors.items()]
    if plant.prices or plant.delays:
        lines += ["links:"]
    for key, table in (("cost", plant.prices), ("delay", plant.delays)):
        lines += [f"  {key}:", *rows(table, 4)] if table else []
    return "\n".join([*lines, f"gamma: {plant.gamma}", ""])


def main(directory: Path) -> None:
    plants = {make.__name__: make() for make in
              (platoon, mass_spring, pendula, uncertain_springs, power_areas, network,
               relayed_carts, position_sensors)}
    plants["quadtank_min"] = quadruple_tank(
        "minimum phase", "Most of each pump's flow goes to the lower tank on its own side.",
        [12.4, 12.7, 1.8, 1.4], [3.33, 3.35], [0.7, 0.6])
    plants["quadtank_nonmin"] = quadruple_tank(
        "non-minimum phase", "Most of each pump's flow goes to the upper tank on the other side.",
        [12.6, 13.0, 4.8, 4.9], [3.14, 3.29], [0.43, 0.34])
    for name, plant in plants.items():
        (directory / f"{name}.yaml").write_text(model_text(plant), encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent)
