p = struct('m', 2, 'k', [3 1]); [a, b] = deal(1, 2); load('x.mat', 't'); load x u
clearvars -except p a
[F, G, H, J] = tf2ss([1 2], [1 p.k]);
T = spdiags(ones(3, 2), [0 -1], 3, 3) + circshift(triu(speye(3)), [1 a]) + sparse([1 2], [2 3], 4, 3, 3);
T(end, :) = []; T(:, 1) = [];
s = ss(F + reshape(fliplr(T), [], 2)/norm(max(T)), G, H, J); s.StateName = {'p', 'v'}; set(s, 'Ts', 0.1);
d = dss(F, G, H, J, diag([1 p.m])); [U, V] = c2dm(F, G, H, J, 0.1, 'zoh');
dare(U, V, 1, 1, []); place(F, G, [-1 -2]);
if order(s) == 2, lqi(s, eye(3), 1), end
lqry(d, trace(T'*T), mean(cat(2, 1, prod(p.k))), 0.1)
