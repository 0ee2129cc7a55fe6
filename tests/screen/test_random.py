"""A seeded stream of keys, clicks and resizes, for the sanitizers to watch."""
import os
import random

from screen_case import ScreenCase, bundled

# No slash or tilde, so that whatever is typed as a file's name stays in the test's folder.
KEYS = [*"abcdefgiklmnoprstuvwxyzADEKLR?12345678090.,<>[]+-é", "Space", "BSpace", "DC", "Home", "End", "NPage", "PPage",
        "BTab", "C-l", "C-u", *["Up", "Down", "Left", "Right", "Tab", "Enter"] * 4, *["Escape"] * 7]
SIZES = [(80, 24), (120, 40), (200, 60), (24, 8), (25, 9), (5, 3), (300, 12), (30, 70)]
ROUNDS = int(os.environ.get("SPARSELQ_ROUNDS", 150))


class RandomKeys(ScreenCase):
    def stream(self, seed, *arguments, **options):
        # Deep enough that browsing upwards finds nothing of anyone else's.
        self.directory = self.directory.joinpath(*"abcdefghijkl")
        self.directory.mkdir(parents=True)
        self.write("plant.yaml", bundled("uncertain_springs"))
        terminal = self.solved(*arguments, **options)
        chance = random.Random(seed + int(os.environ.get("SPARSELQ_SEED", 0)))
        width, height = 80, 24
        for _ in range(ROUNDS):
            self.press(*chance.choices(KEYS, k=chance.randint(1, 8)))
            action = chance.random()
            if action < 0.2:
                width, height = chance.choice([*SIZES, (chance.randint(1, 150), chance.randint(1, 50))])
                terminal.resize(width, height)
            elif action < 0.6:
                terminal.click(chance.randrange(width), chance.randrange(max(1, height - 1)),
                               chance.choice([0, 0, 0, 32, 64, 65]))
            if terminal.recorded("status"):
                self.assertEqual(terminal.exit_status(), 0, terminal.recorded("stderr"))
                terminal, (width, height) = self.solved(*arguments, **options), SIZES[0]
        terminal.resize(80, 24)
        self.press(*["Escape"] * 8, "i")
        self.wait("Notes [━=]")

    def test_on_a_small_plant(self):
        self.stream(1, "example1")

    def test_on_a_polytope_from_a_file(self):
        self.stream(2, "plant.yaml")

    def test_in_a_lesson_in_ascii(self):
        self.stream(3, "lesson", "1", environment={"LC_ALL": "C"})
