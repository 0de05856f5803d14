// Growth with a labour margin and a stochastic log volatility s, after Lan and Meyer-Gohde (2011),
// section 4.3, who do not list their calibration. Quarterly. In logs, except investment.
//
// dsge-widgets: title = Labour and stochastic volatility
// dsge-widgets: periods_per_year = 4
// dsge-widgets: show = c k l y
// dsge-widgets: sliders = gamma rho_s tau
// dsge-widgets: log_discount_factor = log(beta) + (1 - gamma)*log(growth_of_felicity) + c - c(+1)
// dsge-widgets: log_return = log(alpha*exp(y(+1) - k) + 1 - delta)

var
    c $c$ (long_name='consumption', unit='log')
    k $k$ (long_name='capital', unit='log')
    l $l$ (long_name='hours', unit='log')
    y $y$ (long_name='output', unit='log')
    I $I$ (long_name='investment', unit='goods')
    z $z$ (long_name='productivity', unit='log')
    s $s$ (long_name='volatility', unit='log');
varexo
    e_z $\varepsilon^z$ (long_name='productivity shock')
    e_s $\varepsilon^s$ (long_name='volatility shock');
parameters
    alpha $\alpha$  (long_name='capital share', range='0.1 0.6')
    beta  $\beta$   (long_name='discount factor', range='0.9 0.999')
    delta $\delta$  (long_name='depreciation rate', range='0.005 0.1')
    gamma $\gamma$  (long_name='risk aversion', range='1 50')
    theta $\theta$  (long_name='weight on consumption', range='0.2 0.8')
    rho   $\rho$    (long_name='productivity persistence', range='0 0.999')
    sbar  $\bar{s}$ (long_name='mean log volatility', range='-6 -2')
    rho_s $\rho_s$  (long_name='volatility persistence', range='0 0.999')
    tau   $\tau$    (long_name='volatility shock s.d.', range='0 0.5');

alpha = 0.4; beta = 0.9896; delta = 0.0196; gamma = 2; theta = 0.357;
rho = 0.95; sbar = log(0.007); rho_s = 0.95; tau = 0.1;

model;
# growth_of_felicity = exp(theta*(c(+1) - c))*((1 - exp(l(+1)))/(1 - exp(l)))^(1 - theta);
[name='resources']
exp(c) + I = exp(y);
[name='capital']
I = exp(k) - (1 - delta)*exp(k(-1));
[name='production']
y = z + alpha*k(-1) + (1 - alpha)*l;
[name='Euler equation']
1 = beta*growth_of_felicity^(1 - gamma)*exp(c - c(+1))*(alpha*exp(y(+1) - k) + 1 - delta);
[name='labour supply']
(1 - theta)/(1 - exp(l)) = theta*(1 - alpha)*exp(y - c - l);
[name='productivity']
z = rho*z(-1) + exp(s)*e_z;
[name='volatility']
s = (1 - rho_s)*sbar + rho_s*s(-1) + tau*e_s;
end;

steady_state_model;
z = 0;
s = sbar;
yk = (1/beta - 1 + delta)/alpha;
ratio = theta/(1 - theta)*(1 - alpha)*yk/(yk - delta);
l = log(ratio/(1 + ratio));
k = l + log(yk)/(alpha - 1);
y = k + log(yk);
I = delta*exp(k);
c = log(exp(y) - I);
end;

shocks; var e_z; stderr 1; var e_s; stderr 1; end;
