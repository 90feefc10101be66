"""Compiles the kernels afresh, and counts the vector arithmetic in their machine code. For x86-64."""

import os
import re
import sys
from datetime import date
from tempfile import TemporaryDirectory

import polars as pl

import processor

_ARITHMETIC = r"^\s+v?(?:add|sub|mul|div|fn?m(?:add|sub)\d+)"

if "--avx2" in sys.argv:
    processor.confine_to_avx2()
with TemporaryDirectory() as folder:
    os.environ["NUMBA_CACHE_DIR"] = folder  # numba cannot show code that it loaded from its cache

    import vitalicia as vt
    from vitalicia.core.engine import projection as projector
    from vitalicia.core.engine.kernel import pay_streams
    from vitalicia.core.engine.shortcuts.family_kernel import pay_families
    from vitalicia.core.engine.shortcuts.kinks import pay_at_kinks

    book = pl.DataFrame({"birth_date": "1970-01-01", "sex": "F", "amount": 1, "product": "endowment", "term_years": 10})
    vt.value(book, valuation_date="2020-12-31", rate=0.02, table="GK95", store=f"{folder}/store")
    projector.LARGE_BOOK = 1
    births = pl.date_range(date(1945, 1, 1), date(1960, 1, 1), eager=True)
    many = pl.DataFrame({"birth_date": births, "sex": "F", "amount": 1, "frequency": 12})
    many = many.with_columns(mortality_multiplier=pl.max_horizontal(1, pl.int_range(pl.len()) / 5000))  # some alone
    vt.value(many, valuation_date="2020-12-31", rate=0.02, table="GK95", store=f"{folder}/store")
    for kernel in (pay_families, pay_at_kinks, pay_streams):
        code = kernel.inspect_asm(kernel.signatures[0])
        packed = re.findall(_ARITHMETIC + r"pd\s.*%([xyz]mm)\d+$", code, re.MULTILINE)
        scalar = re.findall(_ARITHMETIC + r"sd\s", code, re.MULTILINE)
        widths = {f"{bits}-bit": packed.count(name) for name, bits in (("zmm", 512), ("ymm", 256), ("xmm", 128))}
        print(f"{kernel.__name__}: {widths}, scalar {len(scalar)}")
