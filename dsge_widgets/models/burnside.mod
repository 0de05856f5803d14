// A Lucas tree whose dividend growth x is a Gaussian AR(1): Burnside (1998). Annual.
//
// The price-dividend ratio y is a sum over dividend strips. It is finite if the price of a strip
// falls with its maturity in the end. In that note a shock stands for its standard deviation.
//
// dsge-widgets: title = Burnside’s tree
// dsge-widgets: periods_per_year = 1
// dsge-widgets: show = y x
// dsge-widgets: sliders = gamma rho sigma
// dsge-widgets: log_discount_factor = log(beta) - gamma*x(+1)
// dsge-widgets: log_return = x(+1) + log((1 + y(+1))/y)
// dsge-widgets: finite.y = log(beta) + (1 - gamma)*mu + ((1 - gamma)*sigma*e_x/(1 - rho))^2/2 < 0
// dsge-widgets: exact.x = (1 - rho)*mu + rho*x(-1) + sigma*e_x
// dsge-widgets: strips.y = log(beta) + (1 - gamma)*x(+1)

var
    y $y$ (long_name='price–dividend ratio', unit='ratio')
    x $x$ (long_name='dividend growth', unit='log');
varexo
    e_x $\varepsilon^x$ (long_name='growth shock');
parameters
    beta  $\beta$  (long_name='discount factor', range='0.9 0.99')
    gamma $\gamma$ (long_name='risk aversion', range='1 30')
    mu    $\mu$    (long_name='mean growth', range='0 0.04')
    rho   $\rho$   (long_name='growth persistence', range='-0.9 0.9')
    sigma $\sigma$ (long_name='shock s.d.', range='0 0.15');

beta = 0.95; gamma = 2.5; mu = 0.0179; rho = -0.139; sigma = 0.0348;

model;
[name='price of the tree']
y = beta*exp((1 - gamma)*x(+1))*(1 + y(+1));
[name='dividend growth']
x = (1 - rho)*mu + rho*x(-1) + sigma*e_x;
end;

steady_state_model;
x = mu;
y = 1/(exp((gamma - 1)*mu)/beta - 1);
end;

shocks; var e_x; stderr 1; end;
