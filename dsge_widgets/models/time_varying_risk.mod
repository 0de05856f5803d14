// Growth with a time-varying variance s2: Benigno, Benigno and Nisticò (2010), section 4. In logs,
// and read as annual. One unit of e_s raises the variance by 1%, as in their figure 1.
//
// dsge-widgets: title = Time-varying risk
// dsge-widgets: periods_per_year = 1
// dsge-widgets: show = c k
// dsge-widgets: sliders = gamma phi
// dsge-widgets: log_discount_factor = log(beta) - gamma*(c(+1) - c)
// dsge-widgets: log_return = log(alpha*exp(a(+1) + (alpha - 1)*k) + 1 - delta)

var
    c  $c$   (long_name='consumption', unit='log')
    k  $k$   (long_name='capital', unit='log')
    a  $a$   (long_name='productivity', unit='log')
    s2 $s^2$ (long_name='variance', unit='variance');
varexo
    e_a $\varepsilon^a$ (long_name='productivity shock')
    e_s $\varepsilon^s$ (long_name='volatility shock');
parameters
    alpha $\alpha$  (long_name='capital share', range='0.1 0.6')
    beta  $\beta$   (long_name='discount factor', range='0.9 0.999')
    delta $\delta$  (long_name='depreciation rate', range='0.005 1')
    gamma $\gamma$  (long_name='risk aversion', range='1 10')
    rho   $\rho$    (long_name='productivity persistence', range='0 0.95')
    theta $\theta$  (long_name='mean variance', range='0.05 1.5')
    phi   $\varphi$ (long_name='volatility persistence', range='0 0.999')
    omega $\omega$  (long_name='variance shock s.d.', range='0 0.1');

alpha = 0.3; beta = 0.95; delta = 1; gamma = 2; rho = 0; theta = 1; phi = 0.5; omega = 0.01;

model;
[name='resources']
exp(c) + exp(k) = exp(a + alpha*k(-1)) + (1 - delta)*exp(k(-1));
[name='Euler equation']
1 = beta*exp(-gamma*(c(+1) - c))*(alpha*exp(a(+1) + (alpha - 1)*k) + 1 - delta);
[name='productivity']
a = rho*a(-1) + sqrt(s2(-1))*e_a;
[name='variance']
s2 = (1 - phi)*theta + phi*s2(-1) + omega*e_s;
end;

steady_state_model;
a = 0;
s2 = theta;
k = log((1/beta - 1 + delta)/alpha)/(alpha - 1);
c = log(exp(alpha*k) - delta*exp(k));
end;

shocks; var e_a; stderr 1; var e_s; stderr 1; end;
