// Its results file is from Dynare 5.3, run on the whole file. It holds the second calibration, a
// steady state in logs, and an auxiliary variable.
var y z; varexo e u; parameters level rho spread;
level = 2; rho = 0.5;
spread = rho/10;
model;
y = level*z*exp(u);
log(z) = rho*log(z(-2)) + e;
end;
steady_state_model; z = 1; y = level; end;
shocks; var e; stderr spread; var u; stderr 0.02; end;
stoch_simul(order=1, loglinear, irf=0, nomoments, noprint);
level = 3;
shocks; var u; stderr 0.04; corr e, u = 0.5; end;
stoch_simul(order=1, loglinear, irf=0, nomoments, noprint);
