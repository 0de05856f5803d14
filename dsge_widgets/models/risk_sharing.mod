// Two countries with independent endowments, after Kim and Kim (2003). Annual. In logs, relative to
// trend. Each puts the share theta of its endowment into a pool that they split equally. At
// theta = 0 the home country is Lucas's (1987) consumer, and at theta = 1 risk is fully shared.
//
// An endowment averages one whatever its risk: `drag` lowers its log by just enough, and is zero
// in the steady state. V is the home country's expected power utility, weighted by 1 - beta. With
// exprel(x) = (exp(x) - 1)/x, which Dynare lacks, it holds exactly at and near gamma = 1.
//
// dsge-widgets: title = Sharing risk
// dsge-widgets: periods_per_year = 1
// dsge-widgets: show = c y V
// dsge-widgets: sliders = gamma theta sigma
// dsge-widgets: log_discount_factor = log(beta) - gamma*(c(+1) - c)
// dsge-widgets: utility = V
// dsge-widgets: utility_slope = 1 + (1 - gamma)*V

var
    c    $c$   (long_name='consumption', unit='log')
    y    $y$   (long_name='home endowment', unit='log')
    V    $V$   (long_name='lifetime utility', unit='utils')
    drag $d$   (long_name='mean of a log endowment', unit='log')
    z    $z$   (long_name='home luck', unit='log')
    zf   $z^*$ (long_name='foreign luck', unit='log');
varexo
    e  $\varepsilon$   (long_name='home shock')
    ef $\varepsilon^*$ (long_name='foreign shock');
parameters
    beta  $\beta$  (long_name='discount factor', range='0.9 0.99')
    gamma $\gamma$ (long_name='risk aversion', range='0 20')
    theta $\theta$ (long_name='share that is pooled', range='0 1')
    sigma $\sigma$ (long_name='shock s.d.', range='0 0.1');

beta = 0.95; gamma = 2; theta = 0; sigma = 0.032;

model;
[name='utility']
V = (1 - beta)*c*exprel((1 - gamma)*c) + beta*V(+1);
[name='consumption']
exp(c) = (1 - theta/2)*exp(y) + theta/2*exp(drag + zf);
[name='home endowment']
y = drag + z;
[name='mean endowment']
1 = exp(drag + z(+1));
[name='home luck']
z = sigma*e;
[name='foreign luck']
zf = sigma*ef;
end;

steady_state_model;
c = 0; y = 0; V = 0; drag = 0; z = 0; zf = 0;
end;

shocks; var e; stderr 1; var ef; stderr 1; end;
