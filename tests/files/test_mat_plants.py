"""What is taken from a MAT-file, what is passed over, and what the user can choose."""
import zlib

import numpy as np
import scipy.io
import scipy.sparse
from fixtures import MatCase
from harness import SHARED, needs_shared, parse
from ss_files import mat_file, system

C1, D12 = np.array([[1, 0, 0], [0, 2, 0.5], [0, 0, 0], [1, 0, 1]]), np.array([[0, 0], [0, 0], [1, 0], [0.5, 3]])
OUTPUT_COST = {"Q": C1.T @ C1, "R": D12.T @ D12, "N": C1.T @ D12}


class Costs(MatCase):
    def test_it_says_what_it_took_and_assumed(self):
        self.assert_plant(self.imported(self.plant(C=np.eye(3), D=np.eye(3, 2), K=np.zeros((0, 0)))))
        self.assertRegex(self.notes, r"took A from 'A' \(3 by 3\), B2 from 'B' \(3 by 2\)\n")
        self.assertIn("assumed continuous time, B1 = I, Q = I, R = I", self.notes)
        self.assertIn("not used: C (3 by 3), D (3 by 2), K (empty)", self.notes)
        self.assertEqual(self.model["name"], "plant")

    def test_weights_come_before_outputs(self):
        N, B1 = np.array([[0.1, 0], [0, 0.2], [0, 0]]), np.array([[1.0], [2], [3]])
        name = self.plant(Q=self.Q, R=self.R, N=N, B1=B1, C1=C1, D12=D12)
        self.assert_plant(self.imported(name), Q=self.Q, R=self.R, N=N, V=B1 @ B1.T)
        self.assertIn("second cost", self.notes)
        self.assert_plant(self.imported(name, "C=C1", "D=D12", "B1="), **OUTPUT_COST)
        self.assert_plant(self.imported(name, "Q=", "R=", "B1="), **OUTPUT_COST)

    def test_variables_that_only_look_like_weights(self):
        for lookalikes, reason in [
            ({"Q": self.Q, "R": np.triu(np.ones((2, 2)))}, "'R' is not taken as R: it is not symmetric"),
            ({"Q": self.Q, "R": np.ones((2, 2))}, "not positive definite"),
            ({"Q": self.Q, "R": np.eye(3)}, "it is 3 by 3, not 2 by 2"),
            ({"Q": np.diag([1, -1, 1]), "R": self.R}, "'Q' is not taken as Q: it is not positive semidefinite"),
            ({"Q": self.Q * np.nan, "R": self.R}, "NaN"),
            ({"Q": self.Q * 1j, "R": self.R}, "complex"),
            ({"Q": "text", "R": [1, 2]}, "it is text"),
            ({"R": 8.314}, "no Q goes with it"),
        ]:
            with self.subTest(reason):
                self.assert_plant(self.imported(self.plant(**lookalikes)))
                self.assertIn(reason, self.notes)
                self.assert_plant(self.imported(self.plant(**lookalikes, C1=C1, D12=D12)), **OUTPUT_COST)

    def test_a_horizon_is_no_cross_term(self):
        for N in (50, np.full((3, 2), 50)):
            self.assert_plant(self.imported(self.plant(Q=self.Q, R=self.R, N=N)), Q=self.Q, R=self.R)
            self.assertIn("'N' is not taken", self.notes)

    def test_semidefinite_rounded_and_scalar_weights(self):
        rounded = np.round(np.outer([1 / 3, 1 / 7, 1], [1 / 3, 1 / 7, 1]), 7)
        for Q in (rounded, np.zeros((3, 3)), np.diag([1e12, 0, 1e-12])):
            self.assert_plant(self.imported(self.plant(Q=Q, R=0.25)), Q=Q, R=np.eye(2) / 4)

    def test_outputs_that_leave_an_input_free_get_a_note(self):
        self.imported(self.plant(C1=C1, D12=D12 * [1, 0]))
        self.assertIn("R = D'D is singular", self.notes)
        self.assert_plant(self.imported("plant.mat", "C=C1", "D="), Q=C1.T @ C1)


class Dynamics(MatCase):
    def test_an_invertible_E_is_applied(self):
        E, B1 = np.array([[2e-9, 1e-9, 0], [0, 1, 1], [1e9, 0, 3e9]]), np.array([[1.0], [2], [3]])
        name = self.save({"E": E, "A": E @ self.A, "B": E @ self.B, "B1": E @ B1})
        self.assert_plant(self.imported(name), 1e-14, V=B1 @ B1.T)
        self.assertIn("applied the descriptor matrix 'E'", self.notes)

    def test_a_singular_E_is_refused_unless_left_out(self):
        for E in (np.diag([1, 1, 0]), np.arange(1, 10).reshape(3, 3) / 10):
            self.refused(["import", self.plant(E=E)], "'E' is singular")
        self.assert_plant(self.imported("plant.mat", "E="))
        self.refused(["import", self.plant(E=np.eye(3) * 1j)], "'E' cannot be E: it is complex")

    def test_another_E_is_not_a_descriptor_matrix(self):
        for E in (np.zeros((0, 0)), np.array([[-1 + 1j], [-1 - 1j], [-2]]), 210e9):
            self.assert_plant(self.imported(self.plant(E=E)))

    def test_discrete_time_is_taken_with_a_note(self):
        for key, step in (("Ts", 0.1), ("dt", 1), ("Ts", -1)):
            result = self.call("import", self.plant(**{key: step}))
            self.assertRegex(result.stderr, f"'{key}' is {step}, .*discrete-time")
            self.assertIn(f"\ndt: {abs(step)}\n", result.stdout)
        self.refused(["import", self.plant(Ts=-2)], "no sample time")
        self.assert_plant(self.imported("plant.mat", "Ts="))
        self.assert_plant(self.imported(self.plant(Ts=0)))
        self.assertIn("\ndt: 0.5\n", self.call("import", self.save({"sys": {"A": self.A, "B": self.B, "Ts": 0.5}})).stdout)

    def test_dymola_s_layout_and_a_compressed_archive(self):
        packed = np.block([[self.A, self.B], [np.ones((1, 5))]])
        self.assert_plant(self.imported(self.save({"ABCD": packed, "nx": 3}, format="4")))
        names = ["mass.s", "mass.v", "i", "force", "u", "sum"]
        for version in "45":
            self.imported(self.save({"ABCD": packed * np.r_[1, 1, 1, 0, 0] ** np.c_[[0, 0, 0, 1]], "nx": 3, "xuyName": names}, format=version))
            self.assertEqual([self.model[key] for key in ("state_names", "input_names", "output_names", "C2")],
                             [names[:3], names[3:5], names[5:], [[1, 1, 1]]])
        self.refused(["import", self.save({"ABCD": packed, "nx": 5})], "no plant")
        np.savez_compressed(self.directory / "plant.npz", A=self.A, B=self.B)
        self.assert_plant(self.imported("plant.npz"))

    def test_misshapen_plants(self):
        for change, cause in [({"B": self.B.T}, "'B' cannot be B2: .*transposed"), ({"A": self.B}, "3 by 2, not 3 by 3"),
                              ({"A": self.A * np.inf}, "NaN or an infinity"), ({"A": self.A * 1j}, "complex"),
                              ({"A": np.ones((3, 3, 2))}, "more than two dimensions"), ({"B": np.zeros((3, 0))}, "empty"),
                              ({"A": scipy.sparse.eye(2001)}, "limit of 2000 states"),
                              ({"B": scipy.sparse.eye(3, 2001)}, "limit of 2000 inputs")]:
            self.refused(["import", self.plant(**change)], "plant.mat: .*" + cause)

    def test_a_file_opens_directly_as_its_import_does(self):
        self.call("import", self.plant(Q=self.Q, R=self.R), "-o", "plant.yaml")
        direct, imported = (self.solve(name, "--pattern", "full") for name in ("plant.mat", "plant.yaml"))
        self.assertEqual(direct | {"stages": []}, imported | {"stages": []})
        self.assert_holds(parse(self.read("plant.yaml")), direct)


class Systems(MatCase):
    C, D = np.array([[1, 0, 0], [0, 0, 2]]), np.zeros((2, 2))

    def put(self, variables, compressed=True):
        (self.directory / "plant.mat").write_bytes(mat_file(variables, compressed))
        return "plant.mat"

    def test_wherever_it_lies_with_its_names_and_its_step(self):
        made = system(self.A, self.B, self.C, self.D, 0.5, states=["p", "θ", "i"], inputs="fg", outputs="yz")
        for variables in ({"sys": made}, {"result": {"gain": 3, "linear": {"sys": made}, "note": "x"}}, {"runs": [1, made]}):
            for compressed in (False, True):
                self.assert_plant(self.imported(self.put(variables | {"Q": self.Q, "R": self.R}, compressed)), Q=self.Q, R=self.R)
                self.assertEqual([self.model[key] for key in ("dt", "state_names", "input_names", "output_names", "C2")],
                                 [0.5, ["p", "θ", "i"], ["f", "g"], ["y", "z"], self.C.tolist()])

    def test_several_need_a_choice(self):
        first, second = system(self.A, self.B, self.C, self.D, inputs=["", ""]), system(self.A, self.B, self.C, self.D, E=2 * np.eye(3))
        self.refused(["import", self.put({"sys": first, "s": {"slow": second}})], "2 plants: sys.a, s.slow.a")
        self.assert_plant(self.imported("plant.mat", "A=s.slow.a"), A=self.A / 2, B=self.B / 2)
        self.assert_plant(self.imported("plant.mat", "A=sys.a", "C=sys.c"), Q=self.C.T @ self.C)
        self.assertNotIn("is not taken", self.notes)

    def test_delays_are_not_dropped(self):
        self.refused(["import", self.put({"sys": system(self.A, self.B, self.C, self.D, delay=0.1)})], "(?s)an object.*ssdata")

    def test_the_measurement_serves_for_output_feedback_unless_it_has_feedthrough(self):
        for more in ({}, {"D": 0}, {"D": self.D}):
            self.assertEqual(np.shape(self.solve(self.plant(C=self.C, **more), "--feedback=output", "--pattern=full")["K"]), (2, 2))
        self.imported(self.plant(C=self.C, D=np.eye(2)))
        self.assertNotIn("C2", self.model)
        self.refused("import plant.mat C2=C", "feedthrough")
        self.imported("plant.mat", "C2=C", "D22=")
        self.assertEqual(self.model["C2"], self.C.tolist())


class Choices(MatCase):
    def test_a_plant_in_a_struct_with_weights_and_names(self):
        names = np.array(["p", "θ: 1", "no"], object)
        system = {"a": self.A, "b": self.B, "e": np.zeros((0, 0)), "Ts": 0, "StateName": names, "InputName": names[[0, 0]]}
        self.assert_plant(self.imported(self.save({"all": {"sys": system}, "Q": self.Q, "R": self.R})), Q=self.Q, R=self.R)
        self.assertEqual((self.model["state_names"], self.model.get("input_names")), (list(names), None))
        self.assertIn("holds a name twice", self.notes)

    def test_several_plants_need_a_choice(self):
        plants = np.array([(self.A, self.B), (2 * self.A, 3 * self.B)], [("A", object), ("B", object)])
        self.refused(["import", self.save({"runs": plants})], r"2 plants: runs\(1\).A, runs\(2\).A")
        self.assert_plant(self.imported("plant.mat", "A=runs(2).A"), A=2 * self.A, B=3 * self.B)
        self.assert_plant(self.imported(self.plant(runs=plants)))

    def test_variables_of_any_name(self):
        name = self.save({"F": self.A, "G": self.B, "w": {"x": [1, 2, 3]}, "C": C1, "rho": 2, "R": np.ones((2, 2))})
        self.refused(["import", name], r"no plant.*F \(3 by 3\), G \(3 by 2\), w.x \(1 by 3\)")
        self.assert_plant(self.imported(name, "A=F", "b=G", "Q=w.x"), Q=np.diag([1, 2, 3]))
        self.assert_plant(self.imported(name, "A=F", "B2=G", "C=C", "R=rho"), Q=C1.T @ C1, R=2 * np.eye(2))
        for choices, cause in {"A=F": "no input matrix", "A=H": "no variable 'H'", "A=": "no variable", "F": "not a choice",
                               "Z=F": "not a choice", "A=F A=F": "twice", "A=F B=G R=R": "not positive definite",
                               "A=F B=G Q=G": "3 by 2, not 3 by 3", "A=F B=G Q=w.x C=C": "cost twice", "A=F B=G D=G": "no C",
                               "A=F B=G C=C D=G": "not 4 by 2", "A=w B=G": "a struct"}.items():
            self.refused(f"import {name} {choices}", cause)


@needs_shared
class PublicFiles(MatCase):
    def test_plants(self):
        for name in ("data_Kautsky2", "building", "CDplayer", "pst_ne", "ih", "cm1", "hf2d12"):
            with self.subTest(name):
                path = SHARED / "mat" / f"{name}.mat"
                held = {key: np.array(value.todense() if scipy.sparse.issparse(value) else value, float)
                        for key, value in scipy.io.loadmat(path).items() if key[0].isupper()}
                E = held.get("E", np.eye(len(held["A"])))
                expected = {key: np.linalg.solve(E, held[key]) for key in "AB"}
                if "B1" in held:
                    expected["V"] = np.linalg.solve(E, held["B1"]) @ np.linalg.solve(E, held["B1"]).T
                if "Q" in held:
                    expected |= {"Q": held["Q"], "R": held["R"]}
                elif "C1" in held:
                    expected |= {"Q": held["C1"].T @ held["C1"], "R": held["D12"].T @ held["D12"]}
                self.assert_plant(self.imported(path), 1e-13, **expected)

    def test_an_ss_object(self):
        plant = self.imported(SHARED / "mat" / "linsys1.mat")
        self.assert_close(plant.lqr_cost(), 4140.842888)
        self.assertEqual((self.model["state_names"][0], self.model["input_names"][3]), ("phi theta psi(1)", "Control Action(4,1)"))
        content = (SHARED / "mat" / "linsys1.mat").read_bytes()
        start = int.from_bytes(content[116:124], "little")
        other = zlib.compress(zlib.decompress(content[start + 8:]).replace(b"Data_", b"Datum"))
        (self.directory / "other.mat").write_bytes(content[:start + 4] + len(other).to_bytes(4, "little") + other)
        self.refused("import other.mat", "(?s)an object.*ssdata")

    def test_files_without_a_plant(self):
        self.refused(["import", SHARED / "mat" / "testhdf5_7.4_GLNX86.mat"], r"no plant.*testdouble \(1 by 9\)")
