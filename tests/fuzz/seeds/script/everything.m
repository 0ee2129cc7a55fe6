clear all; close all
%{
A = 0;
%}
p.k = 2; n = 3; Ts = 0.1;
L = toeplitz([2 -1 zeros(1, n - 2)]);
A = [zeros(n) eye(n); -p.k*L, ...
     -diag(1:n)'];
A(end, 1:2:end) = sqrt(2)^-1;
B = kron([0; 1], blkdiag(1, inv([1 2; 3 4]) \ ones(2)));
sys = c2d(ss(A, B, eye(2*n), 0, 'InputName', {'a' 'b' 'c'}), Ts, 'zoh');
[Ad, Bd] = ssdata(sys);
for k = 1:3, if k > 1, y(k) = k; end, end
K = dlqr(Ad, Bd, sys.C'*sys.C, eye(size(B, 2)))
plot(y); title('it''s; done')
