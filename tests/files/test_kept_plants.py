"""Plants in the forms that other programs keep them in, and files that are easy to misread."""
import numpy as np
from harness import SHARED, Case, needs_shared, parse

A = np.array([[-1.5, 0.25, 0], [0.5, -2, 4], [0, 1, -3]])
B = np.array([[1.0, 0], [0, 2], [3, 0]])
PLAIN = f"A: {A.tolist()}\nB: {B.tolist()}\n"


def table(values, rows=None, cols=None):
    lines = [[""] * bool(rows) + list(cols)] if cols else []
    lines += [([rows[i]] if rows else []) + list(map(repr, row)) for i, row in enumerate(values.tolist())]
    return "".join(",".join(line) + "\n" for line in lines)


class KeptPlants(Case):
    def fingerprint(self, name):
        result = self.call("solve", name, "--pattern=full", "--objective=h2", "-q")
        self.notes = result.stderr
        return parse(result.stdout)["model_fingerprint"]

    def assert_same(self, text, plain=PLAIN):
        self.assertEqual(self.fingerprint(self.write("plain.yaml", plain)), self.fingerprint(self.write("model.yaml", text)))

    def test_tables_are_ordered_by_their_names(self):
        names, order = "state_names: [p, q, r]\ninput_names: [f, g]\n", [2, 0, 1]
        self.write("B.csv", table(B[order][:, ::-1], "rpq", "gf"))
        for content in (table(A[:, order], None, "rpq"), table(A[order], "rpq"), table(A[order][:, ::-1], "rpq", "rqp")):
            self.write("A.csv", content)
            self.assert_same(names + "A: {file: A.csv}\nB: {file: B.csv}")
            self.assertIn("of A were put into the model's order", self.notes)
        self.write("A.csv", table(A[:, order], "pqr", "rpq"))
        self.write("B.csv", table(B[order], "rpq"))
        self.assert_same("A: {file: A.csv}\nB: {file: B.csv}")
        self.write("Q.csv", table(np.diag([3, 1, 2]), None, "rpq"))
        self.assert_same(names + PLAIN + "Q: {file: Q.csv}", PLAIN + "Q: [1, 2, 3]")
        self.write("A.csv", table(A, None, "qpz"))
        self.refused(["solve", self.write("model.yaml", names + "A: {file: A.csv}\nB: [1, 0, 0]")], "in other places")

    def test_names_in_other_spellings(self):
        model, order = "state_names: [p, q, r]\nA: {file: A.csv}\n" + f"B: {B.tolist()}", [2, 0, 1]
        headers = ("RPQ", ["r [m]", "p (rad/s)", "q[A]"], ["# r", "p", "q"])
        rates = (["r_dot", "p_dot", "q_dot"], ["dr/dt", "dp/dt", "dq/dt"], ["r'", "pdot", "dq"])
        for content in [table(A[:, order], None, header) for header in headers] + [table(A[order], rows, "pqr") for rows in rates]:
            with self.subTest(content):
                self.write("A.csv", content)
                self.assert_same(model)
        self.write("A.csv", "# about, this, plant\n" + table(A))
        self.assert_same(model)

    def test_a_plant_that_looks_sampled(self):
        for ending, warned in (("", True), ("dt: 0", False), ("discrete: off", False), ("discrete: on", False), ("dt: 0.1", False)):
            notes = self.call("check", self.write("model.yaml", "A: [1 0.1; 0 0.98]\nB: [0; 0.1]\n" + ending)).stderr
            self.assertEqual("like a plant in discrete time" in notes, warned)
        self.assertEqual(self.call("check", self.write("model.yaml", PLAIN)).stderr, "")

    def test_a_lone_state_s_name_serves_for_its_group(self):
        model = PLAIN + "state_names: [p, q, r]\npartition: {states: [[r], [p, q]]}\nlinks: {forbid: [[u2, %s]]}"
        self.assertEqual(self.solve(self.write("model.yaml", model % "r"), "--gamma=0")["links"]["forbid"], [[2, 1]])
        self.refused(["solve", self.write("model.yaml", model % "p")], "no such group")

    def test_displays_and_listings(self):
        def julia(values):
            return "{}×{} Matrix{{Float64}}:\n".format(*values.shape) + table(values).replace(",", "  ").replace("0.0", " ⋅ ")
        self.assert_same(f"A:\n  {julia(A)}B: {julia(B)}")
        self.assert_same(f"A = {A}\n\nB =\n{B}\n")
        printed = f"A = \n{A}\n\nB = {B}\n\nC = [[1. 0. 0.]]\n\nD = [[0. 0.]]\n"
        self.assert_same("<StateSpace>: sys[0]\nInputs (2): ['u[0]', 'u[1]']\n\n" + printed)
        self.assert_same("StateSpace{Continuous, Float64}\n" + printed + "\nContinuous-time state-space model")
        self.assert_same(printed)
        self.assert_same(f"A = {A}\nB = {B}\nC = {np.eye(3)}\nD = {B}\n", PLAIN + f"C: {np.eye(3).tolist()}\nD: {B.tolist()}")
        self.refused(["solve", self.write("plant.py", f"import numpy as np\nA = np.{A!r}")], "(?s)Python program.*savez")
        self.assert_same(f"name: plant\nA = {A}\nB = {B}\nR: 2\n", PLAIN + "R: 2")
        self.assert_same(f"A=np.{A!r}\nB = {B.tolist()}\n")
        self.assert_same(f"A: {A.tolist()}\nB:\n  3-element Vector{{Int64}}:\n  1\n  0\n  2\n", f"A: {A.tolist()}\nB: [1, 0, 2]")
        self.refused(["solve", self.write("model.yaml", f"A: {A.tolist()}\nB: " + julia(B).replace("×2", "×3"))], "3 by 3")

    def test_a_refusal_counts_the_modes_at_fault(self):
        model = self.write("model.yaml", "A: blkdiag(0, 2, [1 3; -3 1], -1, 5)\nB: [0; 0; 0; 0; 0; 1]")
        self.refused(["solve", model], "no input reaches it; 3 modes", 1)

    def test_numpy_files(self):
        np.save(self.directory / "A.npy", np.asfortranarray(A).astype(">f4"))
        np.save(self.directory / "B.npy", -B.astype("i2"))
        self.assert_same("A: {file: A.npy}\nB: {file: B.npy}", f"A: {A.tolist()}\nB: {(0 - B).tolist()}")
        np.savez(self.directory / "it's.npz", B, A=A, B=B, Q=[1, 2, 3], R=2, dt=0.1)
        self.assert_same("A: {file: it's.npz}\nB: {file: it's.npz, key: arr_0}")
        self.assertEqual(self.fingerprint("it's.npz"), self.fingerprint(self.write("m.yaml", PLAIN + "Q: [1, 2, 3]\nR: 2\ndt: 0.1")))
        np.savez(self.directory / "small.npz", a=A, b=B, N=20, E=[-1, -2, -3])
        self.assertEqual(self.fingerprint("small.npz"), self.fingerprint(self.write("m.yaml", PLAIN)))
        np.savez(self.directory / "bare.npz", A, B)
        self.refused(["solve", self.write("m.yaml", "A: A.npy\nB: 1")], "file: NAME.npy")
        self.refused("solve bare.npz", "no arrays A and B")
        for array, cause in ((np.array([{}]), "pickles"), (A * 1j, "real"), (A[None], "dimensions"), (A + np.inf, "infinity")):
            np.save(self.directory / "A.npy", array)
            self.refused(["solve", self.write("m.yaml", "A: {file: A.npy}\nB: 1")], cause)
        archive = self.directory / "it's.npz"
        archive.write_bytes(archive.read_bytes().replace(A.tobytes(), (2 * A).tobytes()))
        self.refused(["solve", archive], "checksum")

    @needs_shared
    def test_public_kinds(self):
        for name, expected in parse((SHARED / "files" / "expected.yaml").read_text()).items():
            with self.subTest(name):
                result = self.call("solve", SHARED / "files" / name, status=None)
                if "without libmatio" in result.stderr:
                    continue
                self.assertRegex(result.stderr, expected.get("says", "^"))
                if "lqr_cost" in expected:
                    self.assertEqual(result.returncode, 0, result.stderr)
                    self.assert_close(parse(result.stdout)["lqr_cost"], expected["lqr_cost"])
