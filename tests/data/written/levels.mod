// Epstein-Zin preferences in levels with a risk aversion of 40: `ev` is about 1e-97.
var c k z v ev m;
varexo e;
parameters alpha beta delta gamma psi rho scale;
alpha = 0.36; beta = 0.99; delta = 0.025; gamma = 40; psi = 1.5; rho = 0.95; scale = 20;

model;
v = ((1 - beta)*c^(1 - 1/psi) + beta*ev^((1 - 1/psi)/(1 - gamma)))^(1/(1 - 1/psi));
ev = v(+1)^(1 - gamma);
m = beta*(c/c(-1))^(-1/psi)*(v^(1 - gamma)/ev(-1))^((1/psi - gamma)/(1 - gamma));
1 = m(+1)*(alpha*scale*exp(z(+1))*k^(alpha - 1) + 1 - delta);
c + k = scale*exp(z)*k(-1)^alpha + (1 - delta)*k(-1);
z = rho*z(-1) + e;
end;

steady_state_model;
z = 0; m = beta;
k = ((1/beta - 1 + delta)/(alpha*scale))^(1/(alpha - 1));
c = scale*k^alpha - delta*k;
v = c;
ev = v^(1 - gamma);
end;

shocks; var e; stderr 0.007; end;
