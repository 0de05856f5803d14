// Burnside (1998): Lucas tree, Gaussian AR(1) dividend growth. y is the price-dividend ratio. Annual.
var y x;
varexo e_x;
parameters beta gamma mu rho sigma;
beta = 0.95; gamma = 2.5; mu = 0.0179; rho = -0.139; sigma = 0.0348;
model;
y = beta*exp((1 - gamma)*x(+1))*(1 + y(+1));
x = (1 - rho)*mu + rho*x(-1) + sigma*e_x;
end;
steady_state_model;
x = mu;
y = 1/(exp((gamma - 1)*mu)/beta - 1);
end;
shocks; var e_x; stderr 1; end;
