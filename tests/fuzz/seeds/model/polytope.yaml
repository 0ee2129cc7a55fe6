vertices:
	- &v {A: &a [0 1; 0 0], B: [0, 1]}
	- <<: *v
	  B: [0; 2]
	- A: *a
B2: [1, 1]
E: diag([1 2])
partition: {states: 2}
