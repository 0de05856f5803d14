// Brock and Mirman (1972): log utility and full depreciation, in levels. Quarterly.
//
// dsge-widgets: title = Brock–Mirman
// dsge-widgets: periods_per_year = 4
// dsge-widgets: show = K C
// dsge-widgets: sliders = alpha rho sigma
// dsge-widgets: log_discount_factor = log(beta*C/C(+1))
// dsge-widgets: log_return = log(alpha) + z(+1) + (alpha - 1)*log(K)
// dsge-widgets: exact.z = rho*z(-1) + sigma*e_z
// dsge-widgets: exact.K = alpha*beta*exp(z)*K(-1)^alpha
// dsge-widgets: exact.C = (1 - alpha*beta)*exp(z)*K(-1)^alpha

var
    C $C$ (long_name='consumption', unit='goods')
    K $K$ (long_name='capital', unit='goods')
    z $z$ (long_name='productivity', unit='log');
varexo
    e_z $\varepsilon^z$ (long_name='productivity shock');
parameters
    alpha $\alpha$ (long_name='capital share', range='0.1 0.6')
    beta  $\beta$  (long_name='discount factor', range='0.9 0.999')
    rho   $\rho$   (long_name='productivity persistence', range='0 0.999')
    sigma $\sigma$ (long_name='shock s.d.', range='0 0.25');

alpha = 0.36; beta = 1/1.01; rho = 0.95; sigma = 0.00712;

model;
[name='resources']
C + K = exp(z)*K(-1)^alpha;
[name='Euler equation']
1 = beta*(C/C(+1))*alpha*exp(z(+1))*K^(alpha - 1);
[name='productivity']
z = rho*z(-1) + sigma*e_z;
end;

steady_state_model;
z = 0;
K = (alpha*beta)^(1/(1 - alpha));
C = K^alpha - K;
end;

shocks; var e_z; stderr 1; end;
