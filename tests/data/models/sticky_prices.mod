// Sticky prices, capital and stochastic volatility. Quarterly, in logs.
var c k l y i q payoff markup infl rn z s;
varexo e_z e_s;
parameters alpha beta delta gamma theta xi eta phi phi_pi rho sbar rho_s tau;

alpha = 0.4; beta = 0.9896; delta = 0.0196; gamma = 5; theta = 0.357; xi = 0.5;
eta = 6; phi = 100; phi_pi = 1.5; rho = 0.95; sbar = log(0.007); rho_s = 0.9; tau = 0.1;

model;
# growth_of_felicity = exp(theta*(c(+1) - c))*((1 - exp(l(+1)))/(1 - exp(l)))^(1 - theta);
# m = log(beta) + (1 - gamma)*log(growth_of_felicity) + c - c(+1);
# gap = i - k(-1) - log(delta);
exp(c) + exp(i) = exp(y)*(1 - phi/2*(exp(infl) - 1)^2);
exp(k - k(-1)) = 1 + delta*(exp((1 - xi)*gap) - 1)/(1 - xi);
y = z + alpha*k(-1) + (1 - alpha)*l;
q = xi*gap;
exp(payoff) = alpha*exp(y - markup - k(-1)) - exp(i - k(-1)) + exp(q + k - k(-1));
1 = exp(m + payoff(+1) - q);
(1 - theta)/(1 - exp(l)) = theta*(1 - alpha)*exp(y - markup - c - l);
phi*(exp(infl) - 1)*exp(infl) = 1 - eta + eta*exp(-markup)
    + phi*exp(m + y(+1) - y)*(exp(infl(+1)) - 1)*exp(infl(+1));
1 = exp(m + rn - infl(+1));
rn = -log(beta) + phi_pi*infl;
z = rho*z(-1) + exp(s)*e_z;
s = (1 - rho_s)*sbar + rho_s*s(-1) + tau*e_s;
end;

steady_state_model;
z = 0;
s = sbar;
q = 0;
infl = 0;
rn = -log(beta);
payoff = rn;
markup = log(eta/(eta - 1));
yk = exp(markup)*(1/beta - 1 + delta)/alpha;
ratio = theta/(1 - theta)*(1 - alpha)*exp(-markup)*yk/(yk - delta);
l = log(ratio/(1 + ratio));
k = l + log(yk)/(alpha - 1);
y = k + log(yk);
i = k + log(delta);
c = log(exp(y) - exp(i));
end;

shocks; var e_z; stderr 1; var e_s; stderr 1; end;
