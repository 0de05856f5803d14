// An endowment economy with long-run risk and a stochastic variance s2, calibrated as in Bansal
// and Yaron (2004). Monthly. v and w are logs relative to consumption.
//
// Utility weights consumption by 1 - beta, and its two equations are divided by 1 - 1/psi and by
// 1 - gamma. With exprel(x) = (exp(x) - 1)/x and logrel(x) = log(1 + x)/x they then hold exactly at
// and near psi = 1 and gamma = 1. Dynare has neither function.
//
// Utility is finite if discounting outweighs the risk-adjusted growth of consumption (Borovička and
// Stachurski 2020). The price-dividend ratio is finite if distant dividend strips lose value; that
// condition takes utility as log-linear, so it is a guide close to zero. In both a shock stands for
// its standard deviation.

// Abbreviations for the second: the utility's discount factor, its loadings on long-run shocks and
// on the variance, and a distant strip's loading on the variance.
@#define G = "(1/psi - gamma)"
@#define KAPPA = "beta*exp((1 - 1/psi)*(mu + (1 - gamma)*theta*(e_c^2 + (phi_x*e_x*beta/(1 - beta*rho))^2)/2))"
@#define VX = "phi_x*e_x/(1/(" + KAPPA + ") - rho)"
@#define Q = "(e_c^2 + (" + VX + ")^2)"
@#define VS = "((1 - gamma)*" + Q + "/2/(1/(" + KAPPA + ") - phi))"
@#define H = "((gamma*e_c)^2 + (phi_d*e_d)^2 + (" + G + "*" + VX + " + (leverage - 1/psi)*phi_x*e_x/(1 - rho))^2 - " + G + "*(1 - gamma)*" + Q + ")/2"

// dsge-widgets: title = Long-run risk
// dsge-widgets: periods_per_year = 12
// dsge-widgets: show = pd rf rm v
// dsge-widgets: sliders = gamma psi phi
// dsge-widgets: log_discount_factor = m
// dsge-widgets: log_return = rm(+1)
// dsge-widgets: utility = v
// dsge-widgets: utility_slope = 1
// dsge-widgets: finite.utility = log(beta) + (1 - 1/psi)*(mu + (1 - gamma)*theta*(e_c^2 + (phi_x*e_x/(1 - rho))^2)/2 + (1 - gamma)^3*((e_c^2 + (phi_x*e_x/(1 - rho))^2)*omega*e_s/(1 - phi))^2/8) < 0
// dsge-widgets: finite.pd = log(beta) + (1 - 1/psi)*mu + @{H}*theta + (omega*e_s)^2*((@{G}*@{VS} + @{H}/(1 - phi))^2 - @{G}*(1 - gamma)*@{VS}^2)/2 < 0

var
    v  $v$           (long_name='lifetime utility', unit='log')
    w  $w$           (long_name='certainty equivalent', unit='log')
    pd $\mathit{pd}$ (long_name='price–dividend ratio', unit='log')
    rm $r^m$         (long_name='market return', unit='log')
    rf $r^f$         (long_name='risk-free rate', unit='rate')
    dc $\Delta c$    (long_name='consumption growth', unit='log')
    dd $\Delta d$    (long_name='dividend growth', unit='log')
    x  $x$           (long_name='expected growth', unit='rate')
    s2 $s^2$         (long_name='variance', unit='variance');
varexo
    e_c $\varepsilon^c$ (long_name='consumption shock')
    e_d $\varepsilon^d$ (long_name='dividend shock')
    e_x $\varepsilon^x$ (long_name='long-run growth shock')
    e_s $\varepsilon^s$ (long_name='volatility shock');
parameters
    beta     $\beta$     (long_name='discount factor', range='0.99 0.9995')
    gamma    $\gamma$    (long_name='risk aversion', range='1 50')
    psi      $\psi$      (long_name='intertemporal elasticity', range='0.2 2')
    mu       $\mu$       (long_name='mean growth a month', range='0 0.003')
    rho      $\rho$      (long_name='persistence of expected growth', range='0 0.99')
    phi_x    $\varphi_x$ (long_name='long-run shock scale', range='0 0.08')
    theta    $\theta$    (long_name='mean variance', range='0.00001 0.0002')
    phi      $\varphi$   (long_name='volatility persistence', range='0 0.999')
    omega    $\omega$    (long_name='variance shock s.d.', range='0 0.000006')
    leverage $\lambda$   (long_name='leverage of dividends', range='1 5')
    phi_d    $\varphi_d$ (long_name='dividend shock scale', range='0 8');

beta = 0.998; gamma = 10; psi = 1.5; mu = 0.0015; rho = 0.979; phi_x = 0.044;
theta = 0.0078^2; phi = 0.987; omega = 0.0000023; leverage = 3; phi_d = 4.5;

model;
# m = log(beta) - dc(+1)/psi + (1/psi - gamma)*(v(+1) + dc(+1) - w);
[name='utility']
0 = beta*(w - v)*exprel((1 - 1/psi)*(w - v)) - (1 - beta)*v*exprel(-(1 - 1/psi)*v);
[name='certainty equivalent']
0 = (v(+1) + dc(+1) - w)*exprel((1 - gamma)*(v(+1) + dc(+1) - w));
[name='market return']
exp(rm) = (1 + exp(pd))*exp(dd - pd(-1));
[name='price of the market']
1 = exp(m + rm(+1));
[name='risk-free rate']
1 = exp(m + rf);
[name='consumption growth']
dc = mu + x(-1) + sqrt(s2(-1))*e_c;
[name='dividend growth']
dd = mu + leverage*x(-1) + phi_d*sqrt(s2(-1))*e_d;
[name='expected growth']
x = rho*x(-1) + phi_x*sqrt(s2(-1))*e_x;
[name='variance']
s2 = (1 - phi)*theta + phi*s2(-1) + omega*e_s;
end;

steady_state_model;
x = 0;
s2 = theta;
dc = mu;
dd = mu;
rf = mu/psi - log(beta);
rm = rf;
pd = -log(exp(rm - mu) - 1);
trend = beta/(1 - beta)*mu*exprel((1 - 1/psi)*mu);
v = trend*logrel(-(1 - 1/psi)*trend);
w = v + mu;
end;

shocks; var e_c; stderr 1; var e_d; stderr 1; var e_x; stderr 1; var e_s; stderr 1; end;
