"""One kernel for each open page: how it is started, and when it is given up."""
