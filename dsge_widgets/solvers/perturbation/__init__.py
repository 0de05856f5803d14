"""Taylor rules around the deterministic steady state.

The model is E_t f(x_{t-1}, y_t, y_{t+1}, e_t) = 0, where the states x are the variables that appear
with a lag. We look for a rule y_t = g(x_{t-1}, e_t, σ), whose rows for the states are
x_t = h(x_{t-1}, e_t, σ). Next period's shock is σ e_{t+1}, so σ = 0 is a world without risk and
σ = 1 is the model. With the rule put in for y_t and y_{t+1},

    E_t f(x, g(x, e, σ), g(h(x, e, σ), σ e_{t+1}, σ), e) = 0   for all x, e and σ.             (1)

So each Taylor coefficient of the left side is zero, and those of degree k fix g's of degree k.
Read in this order:

    linearisation   the slopes of f, in units that `scaling` chooses
    roots           the stable subspace of the linear model
    first_order     degree 1 of (1)
    higher_orders   degrees 2 and up; `perturb` is the whole method
    residuals       the rule is put back into (1), to check it

`stability` starts the first three, or says why a model has no rule,
and `limits` says whether it is too large.

The formulas are written for column vectors, as in the lessons. A rule's arrays are the transposes,
with a row a term and a column a variable, so in the code products run the other way.
"""
