// Every function and operator, with Dynare's precedence and its disregard for case.
VAR x in E I pi lambda kinks tests;
VarExo e;
PARAMETERS gamma beta a;
gamma = -2^2 + 2^-1*3 + 4.5;
beta = 1/2/2*3 - -1 - 1.E-1 + .5e+0;
a = (1 < 2 == 1) + (3 > 2 > 1) + Max(gamma, beta)/10 + normcdf(0.3, 0.1, 2) + LN(2);

MODEL(cutoff=1e-15);
x = 0.1 + 0.7*x(-1) + e;
in = EXP(x) + Log(x) + ln(1 + x) + log10(x) + Sqrt(x) + cbrt(x(-1));
E = sin(x) + cos(x(+1)) + tan(x) + asin(x) + acos(x/2) + atan(x(1));
I = normcdf(x) + normcdf(x(+1), a, 2) + normpdf(x) + normpdf(x, 0.1, beta) + erf(x);
pi = -x^2 + x^-gamma*2 + 2^x + x^x(-1) - -x + +x/beta/a(+1);
lambda - beta*(x(0) + 1)^(-gamma);
kinks = abs(-x) + sign(x)*x + max(x, 0.1)^2 + min(x^2, 1) + max(-1, -x);
tests = (x > 0)*x + (x <= 0) + (x != 1)*x^2 + (x == 1) + (1 + x >= 2*x)*x^3;
END;

INITVAL; x = 0.3; End;
Shocks; VAR e; STDERR 0.01; end;
Steady(tolf=1e-14);
