// The economy of labour_volatility with firms that pay to change their prices (Rotemberg 1982), a
// Taylor rule and capital adjustment costs, in the spirit of Basu and Bundick (2017). The
// calibration is illustrative. Quarterly. In logs. Prices are flexible at phi = 0.
//
// A unit of capital costs q, and next period it pays `payoff`, its rent and resale value. With
// exprel(x) = (exp(x) - 1)/x, which Dynare lacks, its adjustment costs hold at and near xi = 1.
//
// dsge-widgets: title = Sticky prices and stochastic volatility
// dsge-widgets: periods_per_year = 4
// dsge-widgets: show = y c l markup
// dsge-widgets: sliders = phi phi_pi gamma
// dsge-widgets: log_discount_factor = m
// dsge-widgets: log_return = payoff(+1) - q
// dsge-widgets: log_inflation = infl(+1)

var
    c      $c$   (long_name='consumption', unit='log')
    k      $k$   (long_name='capital', unit='log')
    l      $l$   (long_name='hours', unit='log')
    y      $y$   (long_name='output', unit='log')
    i      $i$   (long_name='investment', unit='log')
    q      $q$   (long_name='price of capital', unit='log')
    payoff $x$   (long_name='payoff of capital', unit='log')
    markup $\mu$ (long_name='price markup', unit='log')
    infl   $\pi$ (long_name='inflation', unit='rate')
    rn     $r^n$ (long_name='nominal interest rate', unit='rate')
    z      $z$   (long_name='productivity', unit='log')
    s      $s$   (long_name='volatility', unit='log');
varexo
    e_z $\varepsilon^z$ (long_name='productivity shock')
    e_s $\varepsilon^s$ (long_name='volatility shock');
parameters
    alpha  $\alpha$   (long_name='capital share', range='0.2 0.5')
    beta   $\beta$    (long_name='discount factor', range='0.97 0.999')
    delta  $\delta$   (long_name='depreciation rate', range='0.01 0.05')
    gamma  $\gamma$   (long_name='risk aversion', range='1 20')
    theta  $\theta$   (long_name='weight on consumption', range='0.2 0.8')
    xi     $\xi$      (long_name='capital adjustment costs', range='0.25 4')
    eta    $\eta$     (long_name='elasticity of demand', range='4 12')
    phi    $\varphi$  (long_name='price stickiness', range='0 160')
    phi_pi $\phi_\pi$ (long_name='response of policy to inflation', range='1.25 5')
    rho    $\rho$     (long_name='productivity persistence', range='0 0.99')
    sbar   $\bar{s}$  (long_name='mean log volatility', range='-6 -4')
    rho_s  $\rho_s$   (long_name='volatility persistence', range='0 0.99')
    tau    $\tau$     (long_name='volatility shock s.d.', range='0 0.3');

alpha = 0.4; beta = 0.9896; delta = 0.0196; gamma = 5; theta = 0.357; xi = 0.5;
eta = 6; phi = 100; phi_pi = 1.5; rho = 0.95; sbar = log(0.007); rho_s = 0.9; tau = 0.1;

model;
# growth_of_felicity = exp(theta*(c(+1) - c))*((1 - exp(l(+1)))/(1 - exp(l)))^(1 - theta);
# m = log(beta) + (1 - gamma)*log(growth_of_felicity) + c - c(+1);
# gap = i - k(-1) - log(delta);
[name='resources']
exp(c) + exp(i) = exp(y)*(1 - phi/2*(exp(infl) - 1)^2);
[name='capital']
exp(k - k(-1)) = 1 + delta*gap*exprel((1 - xi)*gap);
[name='production']
y = z + alpha*k(-1) + (1 - alpha)*l;
[name='price of capital']
q = xi*gap;
[name='payoff of capital']
exp(payoff) = alpha*exp(y - markup - k(-1)) - exp(i - k(-1)) + exp(q + k - k(-1));
[name='Euler equation']
1 = exp(m + payoff(+1) - q);
[name='labour supply']
(1 - theta)/(1 - exp(l)) = theta*(1 - alpha)*exp(y - markup - c - l);
[name='price setting']
phi*(exp(infl) - 1)*exp(infl) = 1 - eta + eta*exp(-markup)
    + phi*exp(m + y(+1) - y)*(exp(infl(+1)) - 1)*exp(infl(+1));
[name='nominal bond']
1 = exp(m + rn - infl(+1));
[name='Taylor rule']
rn = -log(beta) + phi_pi*infl;
[name='productivity']
z = rho*z(-1) + exp(s)*e_z;
[name='volatility']
s = (1 - rho_s)*sbar + rho_s*s(-1) + tau*e_s;
end;

steady_state_model;
z = 0;
s = sbar;
q = 0;
infl = 0;
rn = -log(beta);
payoff = rn;
markup = log(eta/(eta - 1));
yk = exp(markup)*(1/beta - 1 + delta)/alpha;
ratio = theta/(1 - theta)*(1 - alpha)*exp(-markup)*yk/(yk - delta);
l = log(ratio/(1 + ratio));
k = l + log(yk)/(alpha - 1);
y = k + log(yk);
i = k + log(delta);
c = log(exp(y) - exp(i));
end;

shocks; var e_z; stderr 1; var e_s; stderr 1; end;
