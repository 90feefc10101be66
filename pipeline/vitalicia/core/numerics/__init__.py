"""Arrays, dates and sums in a fixed order, and what kernels are compiled with. Nothing here is actuarial."""
