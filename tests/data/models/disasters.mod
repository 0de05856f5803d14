// A tree with rare disasters. Annual. Dynare's shock is normal, so it holds to order 2 only.
// Dynare refuses a model with no lag above order 1, so dc has one, too small to matter.
var pd rf dc;
varexo e;
parameters beta gamma mu sigma p b;

beta = 0.97; gamma = 4; mu = 0.025; sigma = 0.02; p = 0.017; b = 0.4;

model;
# fall = log(1 - b);
# m = log(beta) - gamma*dc(+1);
exp(pd) = exp(m + dc(+1))*(1 + exp(pd(+1)));
1 = exp(m + rf);
dc = mu + p*fall + 1e-30*dc(-1) + e;
end;

steady_state_model;
dc = mu + p*log(1 - b);
rf = gamma*dc - log(beta);
pd = -log(exp(rf - dc) - 1);
end;

shocks; var e = sigma^2 + p*(1 - p)*log(1 - b)^2; end;
