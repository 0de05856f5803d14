// de Groot (2015): Burnside's tree with a Gaussian AR(1) variance. Annual.
// LAG=0 is the paper's timing (this period's variance scales this period's shock); LAG=1 is Bansal-Yaron's.
@#ifndef LAG
@#define LAG = 1
@#endif
var y x s2;
varexo e_x e_s;
parameters beta gamma mu rho eta phi omega;
beta = 0.95; gamma = 11; mu = 0.0179; rho = -0.137; eta = 0.0012; phi = 0.855; omega = 0.00012;
model;
y = beta*exp((1 - gamma)*x(+1))*(1 + y(+1));
@#if LAG == 1
x = (1 - rho)*mu + rho*x(-1) + sqrt(s2(-1))*e_x;
@#else
x = (1 - rho)*mu + rho*x(-1) + sqrt(s2)*e_x;
@#endif
s2 = (1 - phi)*eta + phi*s2(-1) + omega*e_s;
end;
steady_state_model;
x = mu; s2 = eta;
y = 1/(exp((gamma - 1)*mu)/beta - 1);
end;
shocks; var e_x; stderr 1; var e_s; stderr 1; end;
