// Leads beyond one period inside nonlinear terms, shocks with leads and lags, and expectations
// formed at other dates.
var z m q inverse product ahead stale gap root;
varexo e u;
parameters rho beta gamma;
rho = 0.8; beta = 0.95; gamma = 3;

model;
# discount = beta^3*m(+3)/m;
z = rho*z(-1) - 0.1*z(-3) + e + 0.5*u(-1) + e(-3)*u(-2);
m = exp(-gamma*z);
q = discount;
inverse = 1/m(+2) + z(-2)*m(+2);
product = m(+1)*m(+2) + m(+2)*m(+3)/m(+1) + discount^2;
ahead = exp(e(+1))*m(+1) + u(+2)^2 + exp(u(+1) + e(+2))*m(+2);
stale = EXPECTATION(-1)(m(+1)^2)*m + log(EXPECTATION(-2)(m)) + sqrt(EXPECTATION(0)(m(+1)));
gap = m/STEADY_STATE(m + q(+1)) + 0.5*gap(-2);
root = sqrt(0.5 + 0.5*root(+2)*m(-2));
end;

steady_state_model;
z = 0; m = 1; q = beta^3; inverse = 1; product = 2 + q^2; ahead = 2; stale = 2;
gap = 2/(1 + q); root = 1;
end;

shocks;
var e; stderr 0.03;
var u = 0.02^2;
var e, u = 0.0002;
end;
