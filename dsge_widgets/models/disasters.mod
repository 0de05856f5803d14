// A tree with rare disasters, after Rietz (1988) and Barro (2006). Annual. Log growth is mu plus a
// normal shock, and with probability p consumption also falls by the share b.
//
// The shock e is growth less its mean. Dynare takes only its variance, from the shocks block.
// In the condition for a finite price, e/sd is the factor by which the shock has been scaled.
//
// dsge-widgets: title = Rare disasters
// dsge-widgets: periods_per_year = 1
// dsge-widgets: show = dc pd rf
// dsge-widgets: sliders = p b gamma
// dsge-widgets: distribution.e = normal(sigma) + jump(p, fall) - p*fall
// dsge-widgets: log_discount_factor = m
// dsge-widgets: log_return = dc(+1) + log(1 + exp(pd(+1))) - pd
// dsge-widgets: finite.pd = log(beta) + (1 - gamma)*(dc - e/sd*p*fall) + ((1 - gamma)*e/sd*sigma)^2/2 + log(1 - p + p*exp((1 - gamma)*e/sd*fall)) < 0
// dsge-widgets: exact.dc = mu + p*fall + e
// dsge-widgets: exact.rf = gamma*mu - log(beta) - (gamma*sigma)^2/2 - log(1 - p + p*exp(-gamma*fall))
// dsge-widgets: exact.pd = -log(exp((gamma - 1)*mu - ((gamma - 1)*sigma)^2/2)/(1 - p + p*exp((1 - gamma)*fall))/beta - 1)

var
    pd $\mathit{pd}$ (long_name='price–dividend ratio', unit='log')
    rf $r^f$         (long_name='risk-free rate', unit='rate')
    dc $\Delta c$    (long_name='consumption growth', unit='log');
varexo
    e $\varepsilon$ (long_name='growth shock');
parameters
    beta  $\beta$  (long_name='discount factor', range='0.9 0.99')
    gamma $\gamma$ (long_name='risk aversion', range='1 5')
    mu    $\mu$    (long_name='growth in normal years', range='0.015 0.04')
    sigma $\sigma$ (long_name='s.d. in normal years', range='0 0.05')
    p     $p$      (long_name='probability of a disaster', range='0 0.025')
    b     $b$      (long_name='size of a disaster', range='0 0.45');

beta = 0.97; gamma = 4; mu = 0.025; sigma = 0.02; p = 0.017; b = 0.4;

model;
# fall = log(1 - b);
# sd = sqrt(sigma^2 + p*(1 - p)*fall^2);
# m = log(beta) - gamma*dc(+1);
[name='price of the tree']
exp(pd) = exp(m + dc(+1))*(1 + exp(pd(+1)));
[name='risk-free rate']
1 = exp(m + rf);
[name='consumption growth']
dc = mu + p*fall + e;
end;

steady_state_model;
dc = mu + p*log(1 - b);
rf = gamma*dc - log(beta);
pd = -log(exp(rf - dc) - 1);
end;

shocks; var e = sigma^2 + p*(1 - p)*log(1 - b)^2; end;
