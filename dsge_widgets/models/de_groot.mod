// Burnside's tree with a Gaussian AR(1) variance s2: de Groot (2015). Annual.
//
// Last period's variance scales this period's shock, as in Bansal and Yaron (2004). With LAG = 0
// it is this period's, as in the paper.
//
// The price-dividend ratio y is a sum over dividend strips, which takes the variance as it is, even
// below zero. It is finite if the price of a strip falls with its maturity in the end. In that note
// a shock stands for its standard deviation.
//
// dsge-widgets: title = De Groot’s tree with volatility risk
// dsge-widgets: periods_per_year = 1
// dsge-widgets: show = y x s2
// dsge-widgets: sliders = gamma phi omega
// dsge-widgets: log_discount_factor = log(beta) - gamma*x(+1)
// dsge-widgets: log_return = x(+1) + log((1 + y(+1))/y)
// dsge-widgets: finite.y = log(beta) + (1 - gamma)*mu + ((1 - gamma)*e_x/(1 - rho))^2*eta/2 + (((1 - gamma)*e_x/(1 - rho))^2*omega*e_s/(1 - phi))^2/8 < 0
// dsge-widgets: exact.s2 = (1 - phi)*eta + phi*s2(-1) + omega*e_s
// dsge-widgets: exact.x = (1 - rho)*mu + rho*x(-1) + s*e_x
// dsge-widgets: strips.y = log(beta) + (1 - gamma)*x(+1)

@#ifndef LAG
@#define LAG = 1
@#endif

var
    y  $y$   (long_name='price–dividend ratio', unit='ratio')
    x  $x$   (long_name='dividend growth', unit='log')
    s2 $s^2$ (long_name='variance', unit='variance');
varexo
    e_x $\varepsilon^x$ (long_name='growth shock')
    e_s $\varepsilon^s$ (long_name='volatility shock');
parameters
    beta  $\beta$   (long_name='discount factor', range='0.9 0.99')
    gamma $\gamma$  (long_name='risk aversion', range='1 30')
    mu    $\mu$     (long_name='mean growth', range='0 0.04')
    rho   $\rho$    (long_name='growth persistence', range='-0.9 0.9')
    eta   $\eta$    (long_name='mean variance', range='0.0008 0.004')
    phi   $\varphi$ (long_name='volatility persistence', range='0 0.99')
    omega $\omega$  (long_name='variance shock s.d.', range='0 0.0002');

beta = 0.95; gamma = 11; mu = 0.0179; rho = -0.137; eta = 0.0012; phi = 0.855; omega = 0.00012;

model;
@#if LAG == 1
# s = sqrt(s2(-1));
@#else
# s = sqrt(s2);
@#endif
[name='price of the tree']
y = beta*exp((1 - gamma)*x(+1))*(1 + y(+1));
[name='dividend growth']
x = (1 - rho)*mu + rho*x(-1) + s*e_x;
[name='variance']
s2 = (1 - phi)*eta + phi*s2(-1) + omega*e_s;
end;

steady_state_model;
x = mu;
s2 = eta;
y = 1/(exp((gamma - 1)*mu)/beta - 1);
end;

shocks; var e_x; stderr 1; var e_s; stderr 1; end;
