name: Kühler – 5 €
A: 1
B: 1
