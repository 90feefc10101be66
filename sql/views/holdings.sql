-- Each holding, or each lot of it, with its market value, spread and duration, and the kept columns.
-- run_id: as in runs
-- bond_id [text]: The holding's id in the file. Its lots share it.
-- maturity_years [years]: The time from the valuation date to redemption. 0 for cash, shares, funds and property.
-- coupon_rate [decimal a year]: The coupon, as a share of the nominal.
-- frequency [count a year]: The number of coupons.
-- redemption [money for 100 of nominal]: What is repaid at maturity.
-- nominal [money]: The nominal held, negative if short. For a kind without coupons, its market value.
-- price [money for 100 of nominal]: The price on the valuation date, with accrued interest and a linker's index ratio.
-- market_value [money]: What the holding is worth at that price.
-- spread [decimal a year]: What must be added to the basic spot rates to give the price.
-- duration, modified_duration: as in results
-- position [number]: The holding's place among those of the run, from 0.
-- kind [text]: bond, linker, floater, cash, equity, fund or property.
-- issuer [text]: As the file names it. Null where it does not, and then the holding is an issuer by itself.
-- issuer_kind [text]: corporate, covered, government or other_government. Null where not given, and taken as corporate.
-- rating [text]: The ratings, as the file has them.
-- credit_step [number]: 0 to 6, for AAA, AA, A, BBB, BB, B and below. Null if unrated.
-- maturity_date [date]: The day of redemption, where the file gives dates.
-- day_count [text]: The rule by which interest accrues.
-- segment_name [text]: The segment to which the holding is assigned, if any.
-- accrued_interest [money]: The part of the market value that is interest since the last coupon.
-- index_ratio [ratio]: By which a linker's payments have grown so far. 1 for any other kind.
-- inflation [decimal a year]: By which a linker's payments are taken to grow from now on.
-- book_yield [decimal a year]: The yield at which the holding was bought.
-- spread_duration [years]: The modified duration; for a floater, that of a fixed bond to its maturity.
SELECT * REPLACE (coalesce(kind, if(maturity_years = 0, 'cash', 'bond')) AS kind)
FROM stored('holdings')
LEFT JOIN stored('holding_labels', by_name := true) USING (run_id, position)
