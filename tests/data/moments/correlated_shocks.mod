// A growth model with three shocks, two of them correlated, and a price level with a unit root.
var c k y z g infl p;
varexo e_z e_g e_p;
parameters alpha beta delta;
alpha = 0.33; beta = 0.99; delta = 0.025;

model;
1/c = beta/c(+1)*(alpha*y(+1)/k + 1 - delta);
y = exp(z)*k(-1)^alpha;
c + k + 0.5*exp(g) = y + (1 - delta)*k(-1);
z = 0.95*z(-1) + e_z;
g = 1.2*g(-1) - 0.4*g(-2) + e_g;
infl = 0.5*infl(-1) + 0.4*infl(+1) - 0.1*z + 0.02*g + e_p;
p = p(-1) + infl;
end;

steady_state_model;
z = 0; g = 0; infl = 0; p = 0;
k = ((1/beta - 1 + delta)/alpha)^(1/(alpha - 1));
y = k^alpha;
c = y - delta*k - 0.5;
end;

shocks;
var e_z; stderr 0.007;
var e_g; stderr 0.02;
var e_p; stderr 0.002;
corr e_z, e_g = -0.4;
end;
