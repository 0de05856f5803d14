/* A file in the manner of a replication archive: the calibration passes through MATLAB code.
   "Quotes", semicolons; and keywords such as end; or model; in comments mean nothing. */
close all; clc;
var y c k n a g;
var r $r^{k}$ (long_name='rental rate // per quarter', sector='firms');
varexo e_a, e_g spending;
varexo_det tax;
parameters alpha beta delta chi rho rho_g share scale;
parameters beta;
model_local_variable wage $w$;

regime = 2;  % it's the second regime; see below
moments = [0.36, 0.025 -0.5 ...
           1.01];
setup.hours = 1/3;
alpha = moments(1);
delta = moments(2);
beta = 1/moments(4);
if regime == 1
    rho = 0.5;
elseif regime == 2 && ~(alpha > 0.9)
    rho = 0.9;
else
    rho = 0.99;
end
total = 0;
for j = 1:4, total = total + 2^-j^2; end
rho_g = 0.1;
set_param_value('rho_g', total + 0.4)
share = 0.2;
M_.params(7) = get_param_by_name('share')/2 + sum(moments.^2)/100;
hours = setup.hours; rho = 0.1;
scale = hours;
verbatim;
bump = round(10*pi)/1000;
disp('var x; 100% verbatim')
end;

model;
# wage = (1 - alpha)*y/n;
y = exp(a)*k(-1)^alpha*n^(1 - alpha);
c + k + g*y = y + (1 - delta)*k(-1);
chi*c = (1 - tax)*wage*(1 - n);
1/c = beta/c(+1)*(r(+1) + 1 - delta);
r = alpha*y/k(-1);
a = rho*a(-1) + e_a;
g = (1 - rho_g)*share*spending(-1)^2 + rho_g*g(-1) + e_g;
end;

steady_state_model;
a = 0;
g = share*spending^2;
r = 1/beta - 1 + delta;
n = scale;
ratio = (r/alpha)^(1/(alpha - 1));
k = ratio*n;
y = ratio^alpha*n;
c = (1 - g)*y - delta*k;
chi = (1 - tax)*(1 - alpha)*y/n*(1 - n)/c;
end;

initval; spending = 1.2; tax = 0.25; end;
shocks; var spending; stderr 5; var e_g; stderr 5; end;
steady;
shocks(overwrite);
corr e_a, e_g = -0.4;
var e_a; stderr 0.01*chi;
var e_g; stderr bump*y/5;
end;
shocks; var spending = 0.02^2; end;
set_shock_stderr_value('e_a', 0.02);
options_.nograph = 1;
varobs y;

rhos = 0.7:0.1:0.9;
stoch_simul(order=2, irf=20, graph_format=(eps, pdf)) y, c;
for i = 1:length(rhos)
    rho = rhos(i);
    stoch_simul(order=1);
end
