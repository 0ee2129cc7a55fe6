"""Versions and storage classes of MAT-files, and damaged ones."""
import os
import struct
import zlib

import numpy as np
import scipy.sparse
from fixtures import TOOLS, MatCase
from harness import needs, parse

VERSIONS = ("4", "6", "7", "7.3")


def element(kind, content):
    return struct.pack("<II", kind, len(content)) + content + bytes(-len(content) % 8)


class Files(MatCase):
    def save_as(self, version, variables):
        if version != "7.3":
            return self.save(variables, format="4" if version == "4" else "5", do_compression=version == "7")
        self.execute(TOOLS / "to-hdf5", self.save(variables, "older.mat"), "plant.mat",
                     env=os.environ | {"ASAN_OPTIONS": "detect_leaks=0"})
        return "plant.mat"

    def content(self, version):
        name = self.save_as(version, {"A": scipy.sparse.csc_matrix(self.A), "B": self.B, "Q": self.Q, "R": self.R})
        return (self.directory / name).read_bytes()

    def put(self, content):
        (self.directory / "plant.mat").write_bytes(content)
        return "plant.mat"


class Storage(Files):
    def test_dense_and_sparse_in_every_version(self):
        for version in VERSIONS:
            with self.subTest(version):
                self.assert_plant(self.imported(self.put(self.content(version))), Q=self.Q, R=self.R)
                self.assert_plant(self.imported(self.save_as(version, {"A": scipy.sparse.csc_matrix((3, 3)), "B": self.B})),
                                  A=np.zeros((3, 3)))

    def test_integers_singles_and_logicals(self):
        for version in VERSIONS:
            for kind in ("i2", "i4", "u1", "u2", "f4") if version == "4" else ("i1", "i2", "i8", "u4", "u8", "f4", "?"):
                with self.subTest(version, kind=kind):
                    A = (np.abs(self.A) * 30 if kind[0] == "u" else self.A * 30).astype(kind)
                    self.assert_plant(self.imported(self.save_as(version, {"A": A, "B": self.B})), A=A.astype(float))

    def test_structs_and_names(self):
        for version in VERSIONS[1:]:
            system = {"A": self.A, "B": scipy.sparse.csc_matrix(self.B), "E": np.zeros((0, 0)), "notes": "text",
                      "input_names": np.array(["left", "right"], object)}
            self.assert_plant(self.imported(self.save_as(version, {"sys": system})))
            self.assertEqual(self.model["input_names"], ["left", "right"])

    @needs("octave-cli")
    def test_what_octave_saves(self):
        self.execute("octave-cli", "--norc", "--no-history", "--eval", """
            A = sparse([0 1; -2 -3]); B = int8([0; 1]); state_names = {'θ', 'ω'}; s.A = A; s.B = B > 0;
            save -v6 v6.mat A B state_names; save -v7 v7.mat A B state_names; save -v7 struct.mat s state_names;
            B = double(B); save -v4 v4.mat A B; save text.mat A B; save -binary binary.mat A B""")
        for name in ("v4", "v6", "v7", "struct"):
            self.assert_plant(self.imported(f"{name}.mat"), A=[[0, 1], [-2, -3]], B=[[0], [1]])
            self.assertEqual(self.model.get("state_names"), None if name == "v4" else ["θ", "ω"])
        for name in ("text", "binary"):
            self.refused(f"import {name}.mat", "(?s)Octave's own.*-v7")

    def test_objects_do_not_hide_a_plant(self):
        opaque = element(14, element(6, struct.pack("<II", 17, 0)) + element(1, b"sys") + element(1, b"MCOS") + element(1, b"ss"))
        packed = zlib.compress(opaque)
        for variable in (opaque, struct.pack("<II", 15, len(packed)) + packed):
            content = self.content("6")
            self.assert_plant(self.imported(self.put(content[:128] + 2 * variable + content[128:])), Q=self.Q, R=self.R)
            self.refused(["import", self.put(content[:128] + variable)], "(?s)an object.*ssdata")

    def test_class_names_padded_as_by_h5py_are_read_or_explained(self):
        content = (self.directory / self.save_as("7.3", {"A": self.A, "B": self.B})).read_bytes()
        string_type = b"MATLAB_class\0\0\0\0\x13"
        self.assertIn(string_type + b"\0", content)
        name = self.put(content.replace(string_type + b"\0", string_type + b"\1"))
        if self.call("import", name, status=None).returncode == 0:
            self.assert_plant(self.imported(name))
        else:
            self.refused(["import", name], "(?s)h5py.*savemat")

    def test_large_variables_beside_the_plant_are_not_loaded(self):
        self.assert_plant(self.imported(self.plant(mesh=scipy.sparse.eye(200000))))


class Damage(Files):
    def outcome(self, content):
        """The model, or None after a refusal. Nothing but the program's own messages is printed."""
        result = self.call("import", self.put(content), status=None)
        self.assertIn(result.returncode, (0, 2), result.stderr)
        self.assertRegex(result.stderr, r"\A(plant.mat: .*\n(  \S.*\n)?)+\Z")
        return parse(result.stdout)

    def test_a_file_cut_short_never_passes_for_a_smaller_one(self):
        for version in VERSIONS:
            content = self.content(version)
            for missing in (1, 9, 33, len(content) // 2 + 1, len(content) - 10):
                self.assertIsNone(self.outcome(content[:-missing]), (version, missing))

    def test_changed_bytes_crash_nothing_and_checksums_count(self):
        random = np.random.default_rng(3)
        for version in VERSIONS:
            content = self.content(version)
            whole = self.outcome(content)
            in_use = np.flatnonzero(np.frombuffer(content, np.uint8))
            for _ in range(25):
                changed = bytearray(content)
                for position in random.choice(in_use[in_use >= (0 if version == "4" else 128)], 2):
                    changed[position] ^= 1 << random.integers(8)
                model = self.outcome(bytes(changed))
                if version == "7":
                    self.assertIn(model, (None, whole))

    def test_a_sparse_entry_outside_its_matrix(self):
        rows = struct.pack("<6i", 1, 2, 0, 1, 1, 2)
        content = self.content("6")
        self.assertIn(rows, content)
        self.refused(["import", self.put(content.replace(rows, rows[:-4] + struct.pack("<i", 3)))], "damaged: 'A'")

    def test_files_of_other_kinds(self):
        self.refused(["import", self.put(b"")], "empty")
        self.refused(["import", self.put(b"A: [[1]]\nB: [[1]]\n")], "not a MAT-file")
        self.refused(["import", self.put(self.content("6")[:128])], "holds nothing")
        os.mkfifo(self.directory / "pipe.mat")
        for name in ("pipe.mat", ".", "-"):
            self.refused(["import", name], "a directory, a pipe")

    def test_limits(self):
        os.truncate(self.directory / self.plant(), (256 << 20) + 1)
        self.refused("import plant.mat", "limit of 256 MB")
        cells = np.zeros((1, 2000), object)
        self.refused(["import", self.plant(**{f"c{k}": cells for k in range(51)})], "limit of 100000 variables")
