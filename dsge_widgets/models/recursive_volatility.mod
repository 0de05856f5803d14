// Growth with Epstein-Zin preferences and a stochastic variance s2 of trend growth, after
// Malkhozov and Shamloo (2010). Monthly. In logs, scaled by last period's trend.
//
// Utility weights consumption by 1 - beta, and its two equations are divided by 1 - 1/psi and by
// 1 - gamma. With exprel(x) = (exp(x) - 1)/x and logrel(x) = log(1 + x)/x they then hold exactly at
// and near psi = 1 and gamma = 1. Dynare has neither function.
//
// Utility is finite if discounting outweighs the risk-adjusted growth of consumption (Borovička and
// Stachurski 2020), which is at least log(1 - delta) because capital can be stored. In that note
// a shock stands for its standard deviation.
//
// dsge-widgets: title = Recursive utility and stochastic volatility
// dsge-widgets: periods_per_year = 12
// dsge-widgets: show = c k rf v
// dsge-widgets: sliders = gamma psi phi
// dsge-widgets: log_discount_factor = m
// dsge-widgets: log_return = r(+1)
// dsge-widgets: utility = v
// dsge-widgets: utility_slope = 1
// dsge-widgets: finite.utility = log(beta) + (1 - 1/psi)*max(log(1 - delta), mu + (1 - gamma)*theta*(e_a/(1 - rho_a))^2/2 + (1 - gamma)^3*((e_a/(1 - rho_a))^2*omega*e_s/(1 - phi))^2/8) < 0

var
    c  $c$   (long_name='detrended consumption', unit='log')
    k  $k$   (long_name='detrended capital', unit='log')
    v  $v$   (long_name='detrended utility', unit='log')
    w  $w$   (long_name='certainty equivalent', unit='log')
    r  $r$   (long_name='return on capital', unit='rate')
    rf $r^f$ (long_name='risk-free rate', unit='rate')
    a  $a$   (long_name='trend growth', unit='log')
    s2 $s^2$ (long_name='variance', unit='variance');
varexo
    e_a $\varepsilon^a$ (long_name='growth shock')
    e_s $\varepsilon^s$ (long_name='volatility shock');
parameters
    alpha $\alpha$  (long_name='capital share', range='0.1 0.6')
    beta  $\beta$   (long_name='discount factor', range='0.99 0.9995')
    delta $\delta$  (long_name='depreciation rate', range='0.002 0.03')
    mu    $\mu$     (long_name='mean growth a month', range='0 0.003')
    gamma $\gamma$  (long_name='risk aversion', range='1 50')
    psi   $\psi$    (long_name='intertemporal elasticity', range='0.2 2')
    rho_a $\rho_a$  (long_name='growth persistence', range='0 0.95')
    theta $\theta$  (long_name='mean variance', range='0.00001 0.0005')
    phi   $\varphi$ (long_name='volatility persistence', range='0 0.999')
    omega $\omega$  (long_name='variance shock s.d.', range='0 0.00002');

alpha = 0.34; beta = 0.98^(1/12); delta = 1 - 0.9^(1/12); mu = 0.02/12;
gamma = 10; psi = 1.5; rho_a = 0; theta = 0.0001387; phi = 0.987; omega = 0.0000052;

model;
# m = log(beta) - (a + c(+1) - c)/psi + (1/psi - gamma)*(v(+1) - w);
[name='utility']
0 = (1 - beta)*(c - v)*exprel((1 - 1/psi)*(c - v))
    + beta*(a + w - v)*exprel((1 - 1/psi)*(a + w - v));
[name='certainty equivalent']
0 = (v(+1) - w)*exprel((1 - gamma)*(v(+1) - w));
[name='resources']
exp(k + a) = (1 - delta)*exp(k(-1)) + exp((1 - alpha)*a + alpha*k(-1)) - exp(c);
[name='return on capital']
exp(r) = 1 - delta + alpha*exp((1 - alpha)*(a - k(-1)));
[name='Euler equation']
1 = exp(m + r(+1));
[name='risk-free rate']
1 = exp(m + rf);
[name='trend growth']
a = (1 - rho_a)*mu + rho_a*a(-1) + sqrt(s2(-1))*e_a;
[name='variance']
s2 = (1 - phi)*theta + phi*s2(-1) + omega*e_s;
end;

steady_state_model;
a = mu;
s2 = theta;
r = mu/psi - log(beta);
rf = r;
k = mu + log((exp(r) - 1 + delta)/alpha)/(alpha - 1);
c = log((1 - delta)*exp(k) + exp((1 - alpha)*mu + alpha*k) - exp(k + mu));
trend = beta/(1 - beta)*mu*exprel((1 - 1/psi)*mu);
v = c + trend*logrel(-(1 - 1/psi)*trend);
w = v;
end;

shocks; var e_a; stderr 1; var e_s; stderr 1; end;
