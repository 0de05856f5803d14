// Habit and capital adjustment costs: Jermann (1998). Quarterly, in logs.
var c k i y q lam payoff rf z;
varexo e;
parameters alpha delta g tau h xi bstar rho sigma;

alpha = 0.36; delta = 0.025; g = 1.005; tau = 5; h = 0.82; xi = 1/0.23;
bstar = 1.005/1.011138; rho = 0.99; sigma = 0.01;

model;
# m = log(bstar/g) + lam(+1) - lam;
# gap = i - k(-1) - log(g - 1 + delta);
1 = exp(-lam)*((exp(c) - h/g*exp(c(-1)))^(-tau) - h*bstar/g*(exp(c(+1)) - h/g*exp(c))^(-tau));
y = z + alpha*k(-1);
exp(y) = exp(c) + exp(i);
g*exp(k - k(-1)) = g + (g - 1 + delta)*(exp((1 - xi)*gap) - 1)/(1 - xi);
q = xi*gap;
exp(payoff) = alpha*exp(y - k(-1)) - exp(i - k(-1)) + g*exp(q + k - k(-1));
1 = exp(m + payoff(+1) - q);
1 = exp(m + rf);
z = rho*z(-1) + sigma*e;
end;

steady_state_model;
z = 0;
q = 0;
rf = log(g/bstar);
payoff = rf;
k = log((g/bstar - 1 + delta)/alpha)/(alpha - 1);
y = alpha*k;
i = k + log(g - 1 + delta);
c = log(exp(y) - exp(i));
lam = -tau*(c + log(1 - h/g)) + log(1 - h*bstar/g);
end;

shocks; var e; stderr 1; end;
