// Two endowments that share risk. Annual, in logs.
// Dynare refuses a model with no lag above order 1, so z has one, too small to matter.
var c y V drag z zf;
varexo e ef;
parameters beta gamma theta sigma;

beta = 0.95; gamma = 2; theta = 0; sigma = 0.032;

model;
V = (1 - beta)*(exp((1 - gamma)*c) - 1)/(1 - gamma) + beta*V(+1);
exp(c) = (1 - theta/2)*exp(y) + theta/2*exp(drag + zf);
y = drag + z;
1 = exp(drag + z(+1));
z = 1e-30*z(-1) + sigma*e;
zf = sigma*ef;
end;

steady_state_model;
c = 0; y = 0; V = 0; drag = 0; z = 0; zf = 0;
end;

shocks; var e; stderr 1; var ef; stderr 1; end;
