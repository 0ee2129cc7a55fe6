title: The bound and the true cost
summary: The convex problem minimises an upper bound. How far that is from the cost depends on the partition.
steps:
  - title: "One group: no gap"
    model: example1
    states: 3
    pattern: full
    polish: false
    panel: stages
    text: >
      Two inputs steer three integrators by u = −Kx. The cost of K follows from the state's
      covariance, the Gramian, and is not convex in K. To make it so, Feng, Li and Ni replace the
      Gramian by any matrix W1 that satisfies a Lyapunov inequality. Such a W1 lies above the
      Gramian, so the result is an upper bound.

      With all states in one group, W1 can be the Gramian itself. Bound and true cost are both
      1.723, which is LQR's.
    claims: [bound = 1.723, cost = bound, cost = lqr]

  - title: Two groups
    states: 2,1
    text: >
      The convex problem finds W1 and P = K W1. For P to have the zeros of K, W1 must be
      block-diagonal. The real Gramian is not,
      since the states are correlated, so W1 must grow to cover it.

      No block is missing, yet the bound is 2.387. The gain that minimises it really costs 1.846.
      When a paper reports a cost, check which of the two it means.
    claims: [bound = 2.387, cost = 1.846]

  - title: Every state alone
    states: 1
    text: >
      A finer partition offers more patterns, but forces more zeros into W1. With a diagonal W1 the
      bound is 5.662 and the true cost 3.075, still with a full gain.

      There are two losses here. The bound overstates the cost, and the gain is tuned to the wrong
      function. Try other partitions with b.
    claims: [bound = 5.662, cost = 3.075]

  - title: Polish removes the second loss
    polish: true
    text: >
      Once the pattern is known, W1 has done its job. The polish descends on the true cost from that
      gain, and keeps the zeros. On the full pattern it goes all the way back to LQR's 1.723.
    claims: [dft-lq.h2 = 3.075, cost = 1.723, cost = lqr]

  - title: No bound does not mean no controller
    states: 2,1
    pattern: 10/10
    panel: poles
    text: >
      Back to two groups, and nobody reads the third state. No block-diagonal W1 exists for this
      pattern, so the convex problem has no solution.

      Yet a search on the true cost finds a stable gain that costs 1.883. A method that sees only
      the bound can never choose this topology.
    claims: [objective = h2, bound = none, cost = 1.883]

  - title: The bound's favourite
    model: example1
    gamma: 10
    panel: gain
    text: >
      Here is what the bound chooses with as many blocks. Even after the polish it costs 1.959, more
      than the topology that it ruled out.

      The bound gives convexity, proofs and guarantees. Use it to propose, and judge by the true
      cost: that is what a budget in blocks does (t).
    claims: [pattern = 10/01, cost = 1.959, cost > 1.883]
