title: When DR fails
summary: The paper's bad start, with three step sizes. One oscillates, two only seem to converge, and a warm start cures half of the trouble.
steps:
  - title: The problem
    model: example1
    pattern: full
    panel: topology
    text: >
      Two inputs steer a chain of three integrators by u = −Kx. We want a low quadratic cost with few
      of the four blocks of K, so each block is charged a price γ.

      The cost is not convex in K. Feng, Li and Ni ("the paper") write K = P W1⁻¹, with a
      block-diagonal W1 that bounds the state's covariance. Then P has the zeros of K, and an upper
      bound on the cost is convex.
    claims: [states = 3, inputs = 2, blocks = 4]

  - title: A healthy run
    model: example1
    method: admm
    gamma: 10
    eta: 1/30
    xi: 1
    start: zero
    refine: false
    polish: false
    panel: residuals
    text: >
      The paper's Douglas-Rachford method (DR) has a step size η and a relaxation factor ξ. It keeps
      a matrix W, whose parts are W1 and a copy W2 of Pᵀ. Two things must reach zero: the
      off-diagonal blocks of W1, and P − W2ᵀ.

      From zero, with γ = 10 and η = 1/30, both vanish in fewer than 300 iterations. The objective,
      the bound plus γ for each block, ends at its global optimum: 22.79.
    claims:
      - status = converged
      - admm.iterations < 300
      - admm.coupling < 1e-5
      - admm.off-diagonal < 1e-5
      - admm.value = 22.79

  - title: "The bad start, η = 0.1: a cycle"
    start: 50
    xi: 0.5
    eta: 0.1
    max-iter: 3000
    text: >
      Now every entry of the first W is 50, and ξ = 0.5. The iterate slides slowly home, and then never
      settles: the block count changes more than 500 times, and ‖P − W2ᵀ‖ stays above 0.5.

      DR drops a block whose squared norm is below 2ηγ. That now hits a block that the plant needs:
      it is dropped, it builds up, and it is dropped again. The run is reported as stalled. Its design
      is the best topology that it passed, solved afresh and verified.
    claims: [status = stalled, admm.switches > 500, admm.coupling > 0.5, pattern = 10/01]

  - title: "η = 0.01: calm"
    eta: 0.01
    max-iter: 1000
    text: >
      A smaller η lowers the threshold. In 1000 iterations there is no oscillation, and ‖P − W2ᵀ‖
      is below 0.02.
    claims: [status = iteration_limit, admm.switches = 0, admm.coupling < 0.02]

  - title: Nearly there?
    text: >
      The curves are smooth and low. Has this run nearly converged?
    answer: >
      No. Its objective is above 100, where the healthy run reached 22.79. The loss to LQR looks
      better only because all 4 blocks are still there, and the loss leaves out their price.
    claims: [admm.value > 100, blocks = 4]

  - title: "η = 1/300: calmer, and further away"
    eta: 1/300
    text: >
      Now ‖P − W2ᵀ‖ is below 0.007, and the paper reads such curves as convergence. But the objective
      is above 125: worse than before.

      The gap between P and W2ᵀ is about η times the gradient, so it is small whenever η is, wherever
      the iterate may be. Divide the plotted gap by η, and it is still above 1.5.
    claims:
      - status = iteration_limit
      - admm.coupling < 0.007
      - admm.coupling > 0.005
      - admm.value > 125
      - admm.residual > 1.5

  - title: Let η = 0.01 finish
    eta: 0.01
    max-iter: 100000
    text: >
      Far from the optimum the bound is almost flat, and each step moves by η times its slope. The way home
      takes more than 17000 iterations.

      The run does converge, but on 3 blocks, with an objective of 32.41. A threshold low enough to
      stop the cycle is also too low to remove a block that is not worth its price.
    claims: [status = converged, admm.iterations > 17000, blocks = 3, admm.value = 32.41]

  - title: Let η = 1/300 finish
    eta: 1/300
    text: >
      A third of the step takes three times as long: more than 51000 iterations, to the same 32.41.
      The smaller η bought nothing but better-looking curves.
    claims: [status = converged, admm.iterations > 51000, admm.value = 32.41]

  - title: PSGD as a warm start
    method: psgd-dr
    eta: 0.01
    text: >
      Same start, but projected subgradient descent (PSGD) goes first. Its steps are long while P is large,
      so 150 of them replace the slide home. DR, with η = 0.01, then converges in fewer than 7000.

      As in the paper, it ends on the topology with 3 blocks.
    claims:
      - psgd.iterations = 150
      - status = converged
      - dr.iterations < 7000
      - pattern = 10/11

  - title: What a warm start cannot cure
    eta: 0.1
    max-iter: 1000
    text: >
      With η = 0.1, DR cycles after PSGD too. The bad start caused the slide; the cycle comes from η
      and γ alone, for no fixed point exists at this threshold. Start from zero (t), and see.

      In a cycle the objective may dip below 22.79. It then counts the blocks of one point and the
      bound of another, so no gain achieves it.
    claims: [status = stalled, dr.switches > 100]

  - title: Both cures together
    eta: auto
    xi: auto
    max-iter: auto
    refine: true
    panel: stages
    text: >
      This is what the program does unless told otherwise. η starts large, to drop blocks, and falls
      whenever the residual stalls. Refinement then tries the neighbouring topologies.

      From the same bad start, DR needs fewer than 100 iterations, and the result is 22.79.
    claims: [status = converged, dr.iterations < 100, total = 22.79]
