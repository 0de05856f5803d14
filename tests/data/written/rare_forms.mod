// A unit root fixed by a static equation, declarations on the fly, diff, adl, a homotopy, a
// changed type and the old form of the covariance matrix.
var b c weight;
varexo e u;
parameters beta debt y;
change_type(var) y;
change_type(parameters) weight;

model;
[dynamic] c = c(+1) + 0.1*y;
[static] b = debt;
[name='budget'] b = b(-1)/beta + c - exp(y);
y = adl(y, 'ar', [1 3]) + e;
[endogenous='growth'] growth = diff(c) + weight*diff(diff(y(-1))) + u;
smooth|e = theta|p*smooth(-1) + growth^2;
end;

beta = 0.95; debt = 0; weight = 2; theta = 0.5; ar_lag_1 = 0.6; ar_lag_3 = 0.1;
initval; c = 1; end;
homotopy_setup;
debt, 2;
end;
steady(homotopy_mode=1, homotopy_steps=4, tolf=1e-14);
Sigma_e = [0.0004 (0.5*0.02*0.01);
           0.0001];
