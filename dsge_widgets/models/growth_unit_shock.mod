// The growth model in logs, calibrated as in Schmitt-Grohé and Uribe (2004), whose shock has a
// standard deviation of one. Read as annual.
//
// dsge-widgets: title = Growth with a unit shock
// dsge-widgets: periods_per_year = 1
// dsge-widgets: show = c k
// dsge-widgets: sliders = gamma rho sigma
// dsge-widgets: log_discount_factor = log(beta) - gamma*(c(+1) - c)
// dsge-widgets: log_return = log(alpha*exp(a(+1) + (alpha - 1)*k) + 1 - delta)

var
    c $c$ (long_name='consumption', unit='log')
    k $k$ (long_name='capital', unit='log')
    a $a$ (long_name='productivity', unit='log');
varexo
    e_a $\varepsilon^a$ (long_name='productivity shock');
parameters
    alpha $\alpha$ (long_name='capital share', range='0.1 0.6')
    beta  $\beta$  (long_name='discount factor', range='0.9 0.999')
    delta $\delta$ (long_name='depreciation rate', range='0.005 1')
    gamma $\gamma$ (long_name='risk aversion', range='1 10')
    rho   $\rho$   (long_name='productivity persistence', range='0 0.95')
    sigma $\sigma$ (long_name='shock s.d.', range='0 1.5');

alpha = 0.3; beta = 0.95; delta = 1; gamma = 2; rho = 0; sigma = 1;

model;
[name='resources']
exp(c) + exp(k) = exp(a + alpha*k(-1)) + (1 - delta)*exp(k(-1));
[name='Euler equation']
1 = beta*exp(-gamma*(c(+1) - c))*(alpha*exp(a(+1) + (alpha - 1)*k) + 1 - delta);
[name='productivity']
a = rho*a(-1) + sigma*e_a;
end;

steady_state_model;
a = 0;
k = log((1/beta - 1 + delta)/alpha)/(alpha - 1);
c = log(exp(alpha*k) - delta*exp(k));
end;

shocks; var e_a; stderr 1; end;
