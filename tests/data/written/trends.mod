// A growth model written with its trends, which the deflators remove.
var g inflation;
parameters alpha beta delta mu;
trend_var(growth_factor=g) A;
log_trend_var(log_growth_factor=inflation) P;
var(deflator=A) c k y;
var(log_deflator=P) price;
var(deflator=A^2) stock;
var change;
varexo e u;
alpha = 0.3; beta = 0.96; delta = 0.1; mu = 1.02;

model;
y = k(-1)^alpha*A^(1 - alpha);
c + k = y + (1 - delta)*k(-1);
1 = beta*c/c(+1)*(alpha*y(+1)/k + 1 - delta);
log(g/mu) = 0.5*log(g(-1)/mu) + e;
inflation = 0.01 + 0.4*inflation(-1) + u;
price - P = 0.1*log(y/A);
change = price(+1) - price(-2);
stock = 0.5*stock(-1) + c*y;
end;

initval; g = mu; c = 1; k = 2; y = 1; stock = 1; end;
steady(tolf=1e-14);
shocks; var e; stderr 0.02; var u; stderr 0.01; end;
