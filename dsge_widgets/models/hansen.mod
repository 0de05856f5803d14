// Hansen (1985) with indivisible labour, in logs, as solved by Kang (2003). Quarterly.
// The weight A on leisure keeps steady-state hours at nbar.
//
// dsge-widgets: title = Hansen’s business cycle model
// dsge-widgets: periods_per_year = 4
// dsge-widgets: show = c k n y
// dsge-widgets: sliders = gamma rho sigma
// dsge-widgets: log_discount_factor = log(beta) - gamma*(c(+1) - c)
// dsge-widgets: log_return = r(+1)

var
    c $c$ (long_name='consumption', unit='log')
    k $k$ (long_name='capital', unit='log')
    n $n$ (long_name='hours', unit='log')
    y $y$ (long_name='output', unit='log')
    r $r$ (long_name='return on capital', unit='rate')
    z $z$ (long_name='productivity', unit='log');
varexo
    e_z $\varepsilon^z$ (long_name='productivity shock');
parameters
    alpha $\alpha$  (long_name='capital share', range='0.1 0.6')
    beta  $\beta$   (long_name='discount factor', range='0.9 0.999')
    delta $\delta$  (long_name='depreciation rate', range='0.005 1')
    gamma $\gamma$  (long_name='risk aversion', range='0.1 10')
    rho   $\rho$    (long_name='productivity persistence', range='0 0.999')
    sigma $\sigma$  (long_name='shock s.d.', range='0 0.05')
    nbar  $\bar{n}$ (long_name='steady-state hours', range='0.1 0.6');

alpha = 0.36; beta = 1/1.01; delta = 0.025; gamma = 1; rho = 0.95; sigma = 0.00712; nbar = 1/3;

model;
# kbar = nbar*((1/beta - 1 + delta)/alpha)^(1/(alpha - 1));
# ybar = kbar^alpha*nbar^(1 - alpha);
# A = (ybar - delta*kbar)^(-gamma)*(1 - alpha)*ybar/nbar;
[name='resources']
exp(c) + exp(k) = exp(y) + (1 - delta)*exp(k(-1));
[name='Euler equation']
1 = beta*exp(-gamma*(c(+1) - c) + r(+1));
[name='labour supply']
A = (1 - alpha)*exp(-gamma*c + y - n);
[name='production']
y = z + alpha*k(-1) + (1 - alpha)*n;
[name='return on capital']
exp(r) = alpha*exp(y - k(-1)) + 1 - delta;
[name='productivity']
z = rho*z(-1) + sigma*e_z;
end;

steady_state_model;
z = 0;
n = log(nbar);
k = n + log((1/beta - 1 + delta)/alpha)/(alpha - 1);
y = alpha*k + (1 - alpha)*n;
c = log(exp(y) - delta*exp(k));
r = -log(beta);
end;

shocks; var e_z; stderr 1; end;
