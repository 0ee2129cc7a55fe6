title: "ℓ0 against ℓ1: what shrinkage costs"
summary: A penalty on the blocks' norms is convex, but it also distorts the blocks that it keeps.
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

  - title: Counting blocks
    model: example1
    method: psgd-dr
    gamma: 10
    refine: false
    polish: false
    panel: gain
    text: >
      The ℓ0 penalty charges γ for a block, whatever its size. Once a block is paid for, it is free
      to take its best value.

      Here it keeps 2 blocks, with a true cost of 2.020 and a gain of norm
      1.5. Press k to keep this design as a reference.
    claims: [pattern = 10/01, blocks = 2, cost = 2.020, norm = 1.5]

  - title: Charging by size
    method: l1
    gamma: 1
    text: >
      Counting is not convex, so the usual stand-in is ℓ1: γ times the norm of each block of P. It
      pulls every block towards zero with the same force, the useful ones too.

      At γ = 1 it has not removed any of the 4 blocks, yet the cost is 2.114. That is already worse
      than ℓ0 with half as many.
    claims: [blocks = 4, cost = 2.114]

  - title: Sparse at last
    gamma: 3
    text: >
      At γ = 3 it has found the topology that ℓ0 chose. The cost is 2.541.

      The links are the same, so the whole difference from 2.020 is the price of shrinkage. One
      number sets both how many blocks vanish and how much the others are bent.
    claims: [pattern = 10/01, cost = 2.541]

  - title: The paper's γ = 50
    gamma: 50
    panel: poles
    text: >
      More γ removes nothing more, and only bends the rest: the method's bound is 7.307, which the
      paper prints, and the true cost 4.81.

      The gain has not shrunk. Its norm has grown to 3.2! The penalty is on P = K W1, and the
      cheapest way to make P small is a high gain that squeezes W1.
    claims: [pattern = 10/01, l1.bound = 7.307, cost = 4.81, norm = 3.2]

  - title: Shrinking K itself
    method: lqrsp
    gamma: 200
    panel: response
    text: >
      The method LQRSP, of Lin, Fardad and Jovanović, puts the ℓ1 penalty on K, and works on the true cost. At the paper's γ = 200 it keeps 1
      block, and this time the gain does shrink, to a norm of 0.39. The loop is poorly damped, and
      costs 21.1.
    claims: [blocks = 1, norm = 0.39, cost = 21.1]

  - title: Keep the pattern, discard the numbers
    polish: true
    text: >
      The remedy is to use ℓ1 only to choose the blocks, and then to minimise the cost on them with
      no penalty. This polish takes the same single block from 21.1 to 2.359.

      So compare methods by their topologies, after a polish. Press c to run them side by side.
    claims: [blocks = 1, lqrsp.h2 = 21.1, cost = 2.359]
