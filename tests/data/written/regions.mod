// --+ options: -Dlags=2 +--
@#define regions = ["north", "south", "east"] - ["east"]
@#define pairs = [(a, b) for (a, b) in regions^2 when a != b]
@#define weight(i) = 1/(2^i + length(regions))
@#ifndef persistence
    @#define persistence = 0.6
@#endif
@#include "regions_" + "names.inc"

model;
@#for (home, abroad) in pairs
    y_@{home} = e_@{home} + spill*(exp(y_@{abroad}(+1)) - 1)
    @#for lag in 1:lags
        + @{persistence*weight(lag)}*y_@{home}(-@{lag})
    @#endfor
    ;
@#endfor
@#if "east" in regions || defined(closed)
    total = 0;
@#elseif !isempty(pairs) && regions[2] == "south"  // the usual case
    total = @{(string) 2 + ".5"}*y_@{regions[1]} + y_south^2;
@#else
    @#error "no regions"
@#endif
end;

shocks;
@#for i in 1:length(regions) when mod(i, 1) == 0
var e_@{regions[i]}; stderr @{i/30};
@#endfor
end;
