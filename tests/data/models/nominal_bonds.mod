// Real and nominal bonds with Epstein-Zin utility. Quarterly.
var v w rf rn dc infl;
varexo e_p e_c;
parameters beta gamma mu pibar rho kappa sigma_c sigma_p;

beta = 0.995; gamma = 40; mu = 0.005; pibar = 0.009; rho = 0.95; kappa = -0.15;
sigma_c = 0.004; sigma_p = 0.002;

model;
# m = log(beta) - dc(+1) + (1 - gamma)*(v(+1) + dc(+1) - w);
v = beta*w;
1 = exp((1 - gamma)*(v(+1) + dc(+1) - w));
1 = exp(m + rf);
1 = exp(m + rn - infl(+1));
dc = mu + kappa*(infl(-1) - pibar) + sigma_c*e_c;
infl = (1 - rho)*pibar + rho*infl(-1) + sigma_p*e_p;
end;

steady_state_model;
dc = mu;
infl = pibar;
w = mu/(1 - beta);
v = beta*w;
rf = mu - log(beta);
rn = rf + pibar;
end;

shocks; var e_p; stderr 1; var e_c; stderr 1; end;
