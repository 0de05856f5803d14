// Power utility with a stochastic variance s2 of trend growth: Malkhozov and Shamloo (2010),
// example 2. Monthly. In logs, scaled by last period's trend.
//
// dsge-widgets: title = Stochastic volatility in growth
// dsge-widgets: periods_per_year = 12
// dsge-widgets: show = c k rf
// dsge-widgets: sliders = gamma phi
// dsge-widgets: log_discount_factor = m
// dsge-widgets: log_return = r(+1)

var
    c  $c$   (long_name='detrended consumption', unit='log')
    k  $k$   (long_name='detrended capital', unit='log')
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
    theta $\theta$  (long_name='mean variance', range='0.00001 0.0005')
    phi   $\varphi$ (long_name='volatility persistence', range='0 0.999')
    omega $\omega$  (long_name='variance shock s.d.', range='0 0.00002');

alpha = 0.34; beta = 0.98^(1/12); delta = 1 - 0.9^(1/12); mu = 0.02/12; gamma = 5;
theta = 0.00006601; phi = 0.98; omega = 0.0000155;

model;
# m = log(beta) - gamma*(a + c(+1) - c);
[name='resources']
exp(k + a) = (1 - delta)*exp(k(-1)) + exp((1 - alpha)*a + alpha*k(-1)) - exp(c);
[name='return on capital']
exp(r) = 1 - delta + alpha*exp((1 - alpha)*(a - k(-1)));
[name='Euler equation']
1 = exp(m + r(+1));
[name='risk-free rate']
1 = exp(m + rf);
[name='trend growth']
a = mu + sqrt(s2(-1))*e_a;
[name='variance']
s2 = (1 - phi)*theta + phi*s2(-1) + omega*e_s;
end;

steady_state_model;
a = mu;
s2 = theta;
r = gamma*mu - log(beta);
rf = r;
k = mu + log((exp(r) - 1 + delta)/alpha)/(alpha - 1);
c = log((1 - delta)*exp(k) + exp((1 - alpha)*mu + alpha*k) - exp(k + mu));
end;

shocks; var e_a; stderr 1; var e_s; stderr 1; end;
