@#for region in regions
var y_@{region} (long_name='output of the @{region}');
varexo e_@{region};
@#endfor
var total;
parameters spill;
spill = 0.2;
