title: How DR finds a topology
summary: Two easy steps in turn solve a hard problem, and stop at the optimum of the topology that they chose.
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

  - title: Two halves of one problem
    model: example1
    method: dr
    gamma: 10
    eta: 1/30
    start: zero
    refine: false
    polish: false
    panel: residuals
    text: >
      We minimise φ1(P) + φ2(P), where φ1 is that bound and φ2 is γ for each block. Each is easy by
      itself, so Douglas-Rachford splitting (DR) takes turns, with a step size η.

      From a point s, it finds the best nearby P for φ1, called u. Then v is the best P for φ2 near
      the reflection of s in u, and s moves by v − u. Watch the residual ‖u − v‖/η fall.
    claims: [status = converged, dr.residual < 0.001]

  - title: The second half is a threshold
    panel: gain
    max-iter: 20
    text: >
      The step on φ2 asks each block one question: is your squared norm above 2ηγ? If so it is kept
      exactly as it is; if not it becomes zero. Nothing is shrunk.

      This run stops after 20 iterations. The choice is already made, 2 blocks of four, although
      the residual is still large. Press R to replay it: a block that u needs builds up in s until
      it passes.
    claims: [status = iteration_limit, pattern = 10/01, blocks = 2, dr.residual > 0.1]

  - title: Why the fixed point is an optimum
    max-iter: auto
    panel: stages
    text: >
      At a fixed point u = v, and (s − u)/η is a gradient of φ1 there. On a kept block the threshold
      changes nothing, so s = u, and that gradient is zero. On a dropped block u is zero.

      A convex function with no slope along the free blocks is at its minimum over them. DR ends at
      22.790: a bound of 2.790, plus γ for each of its blocks.
    claims: [status = converged, dr.value = 22.790, dr.value = total, bound = 2.790]

  - title: Check it
    model: example1
    pattern: 10/01
    polish: false
    panel: stages
    text: >
      Now DR does not run at all. We impose its topology and solve the convex problem that is left,
      DFT-LQ, by an interior-point method.

      The bound is 2.790 again. So DR did two jobs at once: it chose a topology, and it found the
      global optimum on that topology.
    claims: [bound = 2.790, dr.status = none]

  - title: The best on its topology, not the best topology
    method: dr
    gamma: 0.5
    eta: 1/30
    start: zero
    refine: false
    panel: gain
    text: >
      The argument did not say which topology. With γ = 0.5 the threshold is lower, and DR converges
      on 3 blocks. Their bound, 2.410, is again the least possible for them, and the total is 3.910.

      But the last topology would total 3.790. DR has stopped at a local minimum: the extra block is
      large enough to pass the threshold, yet not useful enough to pay its price.
    claims: [status = converged, blocks = 3, bound = 2.410, dr.value = 3.910, quoted = 3.790]

  - title: Refine, then prove
    refine: true
    certify: true
    panel: stages
    text: >
      After the same DR run, refinement adds, drops and swaps blocks. In Stages the bound rises from
      2.410 to 2.790, but a block is saved, so the total falls to 3.790. Branch and bound then proves
      that no topology has a lower total.
    claims:
      - dr.blocks = 3
      - refine.blocks = 2
      - total = 3.790
      - certify.status = converged

  - title: Why not a higher threshold?
    eta: 1
    refine: false
    certify: false
    panel: residuals
    text: >
      With η = 1 the threshold would remove the extra block without any refinement. What is the catch?
    answer: >
      It also removes blocks that the plant needs. They build up in s, return and are removed again,
      so DR passes the right topology but never converges.
    claims: [pattern = 10/01, status = stalled]
