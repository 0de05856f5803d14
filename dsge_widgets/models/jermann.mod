// A production economy with an internal habit and capital adjustment costs, calibrated as in
// Jermann (1998). Quarterly. In logs, scaled by a trend that grows by the factor g.
//
// bstar is beta*g^(1 - tau), and xi is one over the elasticity of investment to Tobin's q. Equity
// is a unit of capital: it costs q, and next period it pays `payoff`, its dividend and resale value.
// With exprel(x) = (exp(x) - 1)/x, which Dynare lacks, the costs hold exactly at and near xi = 1.
//
// dsge-widgets: title = Habits and adjustment costs
// dsge-widgets: periods_per_year = 4
// dsge-widgets: show = c i q rf
// dsge-widgets: sliders = h xi
// dsge-widgets: log_discount_factor = m
// dsge-widgets: log_return = payoff(+1) - q

var
    c      $c$       (long_name='consumption', unit='log')
    k      $k$       (long_name='capital', unit='log')
    i      $i$       (long_name='investment', unit='log')
    y      $y$       (long_name='output', unit='log')
    q      $q$       (long_name='price of capital', unit='log')
    lam    $\lambda$ (long_name='marginal utility', unit='log')
    payoff $x$       (long_name='payoff of equity', unit='log')
    rf     $r^f$     (long_name='risk-free rate', unit='rate')
    z      $z$       (long_name='productivity', unit='log');
varexo
    e $\varepsilon$ (long_name='productivity shock');
parameters
    alpha $\alpha$  (long_name='capital share', range='0.2 0.5')
    delta $\delta$  (long_name='depreciation rate', range='0.01 0.05')
    g     $g$       (long_name='growth factor of the trend', range='1 1.01')
    tau   $\tau$    (long_name='curvature of utility', range='1 10')
    h     $h$       (long_name='habit', range='0 0.85')
    xi    $\xi$     (long_name='adjustment costs', range='0 6')
    bstar $\beta^*$ (long_name='detrended discount factor', range='0.98 0.999')
    rho   $\rho$    (long_name='productivity persistence', range='0 0.995')
    sigma $\sigma$  (long_name='shock s.d.', range='0 0.015');

alpha = 0.36; delta = 0.025; g = 1.005; tau = 5; h = 0.82; xi = 1/0.23;
bstar = 1.005/1.011138; rho = 0.99; sigma = 0.01;

model;
# m = log(bstar/g) + lam(+1) - lam;
# gap = i - k(-1) - log(g - 1 + delta);
[name='marginal utility']
1 = exp(-lam)*((exp(c) - h/g*exp(c(-1)))^(-tau) - h*bstar/g*(exp(c(+1)) - h/g*exp(c))^(-tau));
[name='production']
y = z + alpha*k(-1);
[name='resources']
exp(y) = exp(c) + exp(i);
[name='capital']
g*exp(k - k(-1)) = g + (g - 1 + delta)*gap*exprel((1 - xi)*gap);
[name='price of capital']
q = xi*gap;
[name='payoff of equity']
exp(payoff) = alpha*exp(y - k(-1)) - exp(i - k(-1)) + g*exp(q + k - k(-1));
[name='Euler equation']
1 = exp(m + payoff(+1) - q);
[name='risk-free rate']
1 = exp(m + rf);
[name='productivity']
z = rho*z(-1) + sigma*e;
end;

steady_state_model;
z = 0;
q = 0;
rf = log(g/bstar);
payoff = rf;
k = log((g/bstar - 1 + delta)/alpha)/(alpha - 1);
y = alpha*k;
i = k + log(g - 1 + delta);
c = log(exp(y) - exp(i));
lam = -tau*(c + log(1 - h/g)) + log(1 - h*bstar/g);
end;

shocks; var e; stderr 1; end;
