// Real and nominal bonds when inflation is bad news for growth, in the manner of Piazzesi and
// Schneider (2007), with an illustrative calibration. Quarterly. Utility is Epstein-Zin with a unit
// elasticity of substitution; v and w are logs relative to consumption. Order 2 is exact.
//
// With exprel(x) = (exp(x) - 1)/x, which Dynare lacks, the certainty equivalent holds exactly at
// and near gamma = 1. The risky return is that of a claim to consumption.
//
// dsge-widgets: title = Nominal bonds
// dsge-widgets: periods_per_year = 4
// dsge-widgets: show = infl dc rn rf
// dsge-widgets: sliders = gamma kappa rho
// dsge-widgets: log_discount_factor = m
// dsge-widgets: log_return = dc(+1) - log(beta)
// dsge-widgets: log_inflation = infl(+1)
// dsge-widgets: utility = v
// dsge-widgets: utility_slope = 1

var
    v    $v$        (long_name='lifetime utility', unit='log')
    w    $w$        (long_name='certainty equivalent', unit='log')
    rf   $r^f$      (long_name='real interest rate', unit='rate')
    rn   $r^n$      (long_name='nominal interest rate', unit='rate')
    dc   $\Delta c$ (long_name='consumption growth', unit='log')
    infl $\pi$      (long_name='inflation', unit='rate');
varexo
    e_p $\varepsilon^\pi$ (long_name='inflation shock')
    e_c $\varepsilon^c$   (long_name='consumption shock');
parameters
    beta    $\beta$       (long_name='discount factor', range='0.98 0.999')
    gamma   $\gamma$      (long_name='risk aversion', range='1 80')
    mu      $\mu$         (long_name='mean growth a quarter', range='0 0.01')
    pibar   $\bar{\pi}$   (long_name='mean inflation a quarter', range='0 0.02')
    rho     $\rho$        (long_name='inflation persistence', range='0 0.98')
    kappa   $\kappa$      (long_name='effect of inflation on growth', range='-0.3 0.3')
    sigma_c $\sigma_c$    (long_name='consumption shock s.d.', range='0 0.01')
    sigma_p $\sigma_\pi$  (long_name='inflation shock s.d.', range='0 0.004');

beta = 0.995; gamma = 40; mu = 0.005; pibar = 0.009; rho = 0.95; kappa = -0.15;
sigma_c = 0.004; sigma_p = 0.002;

model;
# m = log(beta) - dc(+1) + (1 - gamma)*(v(+1) + dc(+1) - w);
[name='utility']
v = beta*w;
[name='certainty equivalent']
0 = (v(+1) + dc(+1) - w)*exprel((1 - gamma)*(v(+1) + dc(+1) - w));
[name='real interest rate']
1 = exp(m + rf);
[name='nominal interest rate']
1 = exp(m + rn - infl(+1));
[name='consumption growth']
dc = mu + kappa*(infl(-1) - pibar) + sigma_c*e_c;
[name='inflation']
infl = (1 - rho)*pibar + rho*infl(-1) + sigma_p*e_p;
end;

steady_state_model;
dc = mu;
infl = pibar;
w = mu/(1 - beta);
v = beta*w;
rf = mu - log(beta);
rn = rf + pibar;
end;

shocks; var e_p; stderr 1; var e_c; stderr 1; end;
