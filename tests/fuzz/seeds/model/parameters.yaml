parameters:
  k: {range: [1, 2]}
  M: [2 0; 0 1]
  d: sqrt(2)/4
w: 3
A: [zeros(2), eye(2); -M\[k -1; -1 k], -d*eye(2)]
B:
  - [0, 0]
  - [0, 0]
  - [1/2, 0]
  - [0, w - 2]
Q: diag(1:4)
