title: Designing for a polytope
summary: One sparse gain for a whole family of plants, and the matrix that proves it.
steps:
  - title: A family of plants
    model: uncertain_springs
    gamma: 0
    polish: false
    panel: poles
    text: >
      Three carts are joined by two springs, and each stiffness is anywhere from 0.5 to 2. The
      extremes give 4 vertices, and every possible plant is a mixture of them. Press v to see the
      poles at each.

      Stable corners are not enough: a mixture of stable matrices can be unstable. We need an
      argument that covers the plants in between.
    claims: [vertices = 4, quoted = 0.5, quoted = 2]

  - title: One matrix for all
    panel: stages
    text: >
      A matrix W1 that satisfies the Lyapunov inequality proves a loop stable, and bounds its cost.
      The inequality is linear in the plant. If one W1 satisfies it at every vertex, it does
      so for every mixture, even one that changes with time. That only adds a constraint for each
      vertex, so the problem stays convex.

      The bound is now a guarantee: no plant in the family costs more than 40.9. The worst vertex
      really costs 23.3.
    claims: [bound = 40.9, cost = bound, h2 = 23.3]

  - title: A better proof
    polish: true
    text: >
      Part of that gap comes from the block-diagonal W1, which only served to find the pattern. The
      polish allows a full matrix, and keeps a new gain only if it still has a common one.

      The guarantee falls to 29.0, and the worst vertex to 18.2. What is left between them is the
      price of one proof for all plants.
    claims: [cost = 29.0, h2 = 18.2]

  - title: Links along the springs
    gamma: 0.3
    panel: topology
    text: >
      Now charge a price γ for each block of the gain. At γ = 0.3 the two end carts stop listening to each other, and the 7
      blocks that remain follow the springs. The guarantee hardly moves: 29.1.
    claims: [blocks = 7, pattern = 110/111/011, cost = 29.1]

  - title: Decentralised and robust
    gamma: 10
    panel: response
    text: >
      At γ = 10 each cart reads only itself. The bound jumps to 68.4, and suggests that the links
      were vital. After the polish, the guarantee is 30.0.

      So three local controllers guarantee almost as much as the central one, 29.0. The loss to LQR
      is large for both, because LQR is told the springs and needs no common proof.
    claims: [pattern = 100/010/001, bound = 68.4, cost = 30.0]
