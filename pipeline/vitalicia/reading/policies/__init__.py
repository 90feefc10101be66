"""Policy files: their fields and units, and what casts doubt on them."""
