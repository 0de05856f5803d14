// A real business cycle model with habits. Change anything, then press Run.

var y (long_name='output', unit='log')
    c (long_name='consumption', unit='log')
    n (long_name='hours', unit='log')
    k (long_name='capital', unit='log')
    a (long_name='productivity', unit='log');
varexo e (long_name='productivity shock');
parameters h   (long_name='habit', range='0 0.9')
           rho (long_name='persistence')
           eta (long_name='curvature in hours')
           alpha beta delta sigma;

h = 0.5;  rho = 0.95;  eta = 1;
alpha = 0.36;  beta = 0.99;  delta = 0.025;  sigma = 0.01;

model;
# mu      = 1/(exp(c) - h*exp(c(-1)));  // marginal utility
# mu_next = 1/(exp(c(+1)) - h*exp(c));
mu = beta*mu_next*(alpha*exp(y(+1) - k) + 1 - delta);
exp(eta*n) = mu*(1 - alpha)*exp(y - n);
y = a + alpha*k(-1) + (1 - alpha)*n;
exp(c) + exp(k) = exp(y) + (1 - delta)*exp(k(-1));
a = rho*a(-1) + e;
end;

// Rough guesses: the steady state is found from here.
initval;  y = 1.5;  c = 1;  k = 4;  end;

shocks;  var e;  stderr sigma;  end;

stoch_simul(order=2, irf=40) y c n k;
